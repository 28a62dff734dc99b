"""GraphML: its nodes and its edges, each as the rows of a table."""

from dataclasses import replace
from typing import NamedTuple

from alphamst_cli.readers.earth.systems import known_code
from alphamst_cli.readers.formats.xml import XmlReader
from alphamst_cli.readers.grid import LINKS, MOST_COLUMNS, SITES, Grid, Row, Wanted
from alphamst_cli.readers.source.content import Content
from alphamst_cli.readers.source.selectors import fold
from alphamst_cli.text import counted

_OWN_COLUMNS = {"node": ["id"], "edge": ["source", "target"]}


class _Table(NamedTuple):
    """The nodes or the edges, with their data."""

    headings: list[str]
    defaults: list[str]
    columns: dict[str, int]  # by the id of a key
    rows: list[Row]


def graphml_grid(content: Content, wanted: Wanted) -> Grid:
    graph = _Reader(content, ["node", "edge"] if wanted.purpose == LINKS else ["node"])
    grids = {kind: Grid.of_rows(content.origin, own.headings, own.rows) for kind, own in graph.tables.items()}
    nodes = replace(grids["node"], has_own_ids=True)
    if wanted.purpose == LINKS:
        return replace(grids["edge"], selectors=content.selectors, nodes=nodes)
    if not nodes.row_count():
        raise content.origin.error("this graph has no nodes")
    if len(graph.tables["node"].headings) == 1 and wanted.purpose == SITES:
        raise content.origin.error(
            "its nodes have no coordinates; give them data such as lat and lon, or x and y"
        )

    edges = f"{counted(graph.edge_count, 'edge')} (give the file to --allow for those)"
    unused = [edges] * bool(graph.edge_count)
    system = known_code(graph.system)
    unused += ["the graph's crs"] * bool(graph.system and not system)
    return replace(nodes, selectors=content.selectors, system=system, unused=unused)


class _Reader(XmlReader):
    def __init__(self, content: Content, wanted: list[str]) -> None:
        super().__init__(content)
        self.tables = {
            kind: _Table([*_OWN_COLUMNS[kind]], [""] * len(_OWN_COLUMNS[kind]), {}, []) for kind in wanted
        }
        self.edge_count = 0
        self.system = ""
        self._system_key: str | None = None
        self._graph_count = 0
        self._key = ""
        self._open: list[tuple[_Table, Row] | None] = []  # nodes may hold graphs

        for kind in wanted:  # counting tags takes a hundredth of the time of parsing them
            self.origin.check_point_count(content.data.count(f"<{kind} ".encode()), f"{kind}s")
        self.read()

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "key":
            self._add_key(attributes)
        elif tag == "data":
            self._key = attributes.get("key", "")
        elif tag in _OWN_COLUMNS:
            self._add_row(tag, attributes)
        elif tag == "hyperedge" and "edge" in self.tables:
            raise self.origin.error("a hyperedge is no link between two sites", self.line)
        elif tag == "graph" and len(self.tags) == 1:
            self._graph_count += 1
            if self._graph_count == 2:
                self.origin.warn("a second graph begins here, and counts together with the first", self.line)

    def end(self, tag: str, text: str) -> None:
        if tag in _OWN_COLUMNS:
            self._open.pop()
        elif tag == "default":
            for table in self.tables.values():
                if self._key in table.columns:
                    table.defaults[table.columns[self._key]] = text
        elif tag == "data" and self.tags[-1] == "graph" and self._key == self._system_key:
            self.system = text
        elif tag == "data" and self.tags[-1] in _OWN_COLUMNS and (owner := self._open[-1]):
            table, row = owner
            if table.columns.get(self._key, len(row.cells)) < len(row.cells):
                row.cells[table.columns[self._key]] = text

    def _add_key(self, attributes: dict[str, str]) -> None:
        self._key = attributes.get("id", "")
        name = attributes.get("attr.name") or self._key
        if name == "crs" and attributes.get("for") == "graph":
            self._system_key = self._key
        for kind, table in self.tables.items():
            is_for_it = attributes.get("for", "all") in (kind, "all") and "yfiles.type" not in attributes
            if not is_for_it or len(table.headings) == MOST_COLUMNS:
                continue
            heading = f"data {name}" if fold(name) in _OWN_COLUMNS[kind] else name
            if heading not in table.headings:  # some writers give whole numbers and fractions a key each
                table.headings.append(heading)
                table.defaults.append("")
            table.columns[self._key] = table.headings.index(heading)

    def _add_row(self, kind: str, attributes: dict[str, str]) -> None:
        self.edge_count += kind == "edge"
        table = self.tables.get(kind)
        if table is None:
            self._open.append(None)
            return

        own = [attributes.get(name, "").strip() for name in _OWN_COLUMNS[kind]]
        row = Row(self.line, own + table.defaults[len(own) :])
        table.rows.append(row)
        self.origin.check_point_count(len(table.rows), f"{kind}s")
        self._open.append((table, row))
