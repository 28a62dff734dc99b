"""From `Rules`, with links as pairs of ids or in files, to the same in row numbers."""

import csv
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from itertools import islice
from operator import not_
from os import PathLike

import numpy as np

from alphamst_cli.arrays import IntArray
from alphamst_cli.problem.errors import InputError
from alphamst_cli.problem.instance import Instance
from alphamst_cli.problem.limits import parse_range
from alphamst_cli.problem.rules import RowRules, Rules, no_links
from alphamst_cli.readers.census import Census
from alphamst_cli.readers.formats.frame import is_frame
from alphamst_cli.readers.grid import SAMPLE_ROWS, Block, Grid, Row, in_blocks
from alphamst_cli.readers.guess.header import search_for_links
from alphamst_cli.readers.guess.link_ends import Ends, find_ends, names_sites, with_site_ids
from alphamst_cli.readers.guess.link_layouts import (
    ONE_ROW_EACH,
    check_beyond,
    lists_own_antennas,
    other_layout,
    refuse_matrix,
)
from alphamst_cli.readers.link_list import LinkList
from alphamst_cli.readers.opening import Readable, open_table, tell
from alphamst_cli.readers.site_ids import SiteIds
from alphamst_cli.readers.source.name import PLAIN_READING, Reading, Source, within_memory
from alphamst_cli.readers.source.origin import Origin
from alphamst_cli.readers.source.selectors import Selection, spelled
from alphamst_cli.readers.table import Table
from alphamst_cli.text import counted

_START = "start from"


def read_rules(rules: Rules, instance: Instance, reading: Reading = PLAIN_READING) -> RowRules:
    if not isinstance(rules, Rules):
        raise InputError(f"rules must be a Rules, as in Rules(max_range=800); got a {type(rules).__name__}")
    max_range = parse_range(rules.max_range, instance.geography is not None)
    if rules.forbid is None and rules.require is None and rules.allow is None:
        return RowRules(max_range)

    with within_memory(Origin("the list of links")):
        ids = SiteIds(instance)
        forbidden = _LinkReader(ids, "forbid", reading).read(rules.forbid)
        required = _LinkReader(ids, "require", reading).read(rules.require)
        allowed = None if rules.allow is None else _LinkReader(ids, "allow", reading).read(rules.allow)
        return RowRules(max_range, forbidden, required, allowed)


def read_start_links(path: str | PathLike[str], instance: Instance, reading: Reading) -> IntArray:
    """Read any file of links, or the table of antennas that an export writes."""
    return _LinkReader(SiteIds(instance), _START, reading).read(path)


class _LinkReader:
    """Reads the links of one rule."""

    def __init__(self, ids: SiteIds, rule: str, reading: Reading) -> None:
        self._ids = ids
        self._rule = rule
        self._reading = reading

    def read(self, links: object) -> IntArray:
        if links is None:
            return no_links()
        if isinstance(links, str | PathLike) or is_frame(links):
            return self._read_table(links)
        if not isinstance(links, Iterable):
            raise InputError(
                f"{self._rule} takes pairs of ids, or the path of a table of them; got {links!r}"
            )

        items = list(links)
        if items and all(isinstance(item, PathLike) for item in items):
            return np.vstack([self._read_table(path) for path in items])
        return self._read_pairs(items)

    def _read_pairs(self, items: list[object]) -> IntArray:
        origin = Origin(self._rule, "pair")
        sides: list[list[str]] = [[], []]
        for number, item in enumerate(items):
            ends = list(item) if isinstance(item, Iterable) and not isinstance(item, str | bytes) else []
            if len(ends) != 2:
                raise origin.error(
                    f"expected a list of pairs of ids, like [(1, 2)], and found {item!r}", number
                )
            sides[0].append(str(ends[0]))
            sides[1].append(str(ends[1]))

        links = self._new_list(origin)
        links.add(range(len(items)), sides)
        return links.finish()

    def _read_table(self, source: Readable) -> IntArray:
        selectors = Source.parse(source).selectors if isinstance(source, str | PathLike) else ()
        search = search_for_links(self._ids, selectors)._replace(prepared=self._prepared)
        with open_table(source, search, f"the data frame of {self._rule}") as table:
            links = self._new_list(table.origin)
            found = None
            if not names_sites(table, self._ids):
                from alphamst_cli.readers.lines import add_lines  # late, since it loads SciPy and PROJ

                found = add_lines(table, links, self._ids, self._rule, self._reading)
            census, how = found or self._add_pairs(table, links)
            rows = links.finish()

        table.origin.warn_of(census.doubts())
        if table.grid.is_file:
            tell(table.origin, f"{counted(len(rows), 'link')} to {self._rule}; {how}{census.unused()}")
        return rows

    def _prepared(self, grid: Grid) -> Grid:
        """Refuse a table that is no list of links, and name the ends as the sites are named."""
        if grid.map or Selection.parse(grid.selectors).ends:
            return with_site_ids(grid, self._ids)
        sample = list(islice(grid.rows(), SAMPLE_ROWS))
        if not lists_own_antennas(sample):
            refuse_matrix([*filter(None, [grid.header]), *sample], self._ids, grid.origin)
            return with_site_ids(grid, self._ids)
        if self._rule != _START:
            cause = "it lists a plan's antennas with their neighbours, as an adjacency list does"
            raise grid.origin.error(
                f"{cause}; export the plan as .xlsx, .kml or .geojson, and give that file"
            )

        header, *antennas = grid.rows()
        column = header.cells.index("neighbours")
        rows = [
            Row(row.line, [row.cell(0), neighbour])
            for row in antennas
            for neighbour in next(csv.reader([row.cell(column)], delimiter=";"))
        ]
        return replace(grid, blocks=lambda: in_blocks(rows), header=Row(0, ["from", "to"]), separator=None)

    def _add_pairs(self, table: Table, links: LinkList) -> tuple[Census, str]:
        """Add the links of a table of ids, and say which columns gave their ends."""
        origin = table.origin
        ends = find_ends(table, self._ids)
        origin.warn_of(ends.doubts)
        excused = table.columns if table.is_export else ends.related
        census = Census(table, set(ends.columns), excused, wary=table.header is not None)
        total = 0
        last_line = 0
        weights_line = None

        for block, is_chosen in table.marked_blocks():
            total += len(block.rows)
            last_line = block.lines[-1]
            if ends.width is not None:
                weights_line = weights_line or check_beyond(table, block, ends.width, self._ids)
            else:  # the other table of two may be longer
                cells = zip(is_chosen, *map(block.column, ends.columns), strict=True)
                is_chosen = [chosen and bool(first or second) for chosen, first, second in cells]

            chosen = block.where(is_chosen)
            census.add(chosen)
            sides = [chosen.column(column) for column in ends.columns]
            links.add(chosen.lines, sides, partial(self._explain, table, ends, chosen))
            if table.selection.conditions:
                rejected = block.where(list(map(not_, is_chosen)))
                links.reject([rejected.column(column) for column in ends.columns])

        if not total:
            origin.warn("it holds no link")
        if weights_line:
            cause = (
                "the numbers after the two ends have no heading and are ignored, although they are ids too"
            )
            origin.warn(f"{cause}; if it is an adjacency list, {ONE_ROW_EACH}", weights_line)
        _doubt_second_table(table, last_line)

        share = f", in {census.count:,} of {counted(total, 'row')}" if census.count < total else ""
        return census, f"ends from {' and '.join(map(table.name, ends.columns))}{share}"

    def _explain(self, table: Table, ends: Ends, block: Block, at: int) -> str:
        """Refuse a row that is no link at all, even where unknown ids are skipped. Else give any advice."""
        row = Row(block.lines[at], block.rows[at])
        cells = [row.cell(column) for column in ends.columns]
        is_first = table.header is None and row.line == table.sample[0].line
        for suspect in table.sample[:2] if is_first else [row]:  # the first may be an unknown header
            if cause := other_layout(table, suspect, list(map(suspect.cell, ends.columns)), self._ids):
                raise table.origin.error(cause, suspect.line)

        if table.second_header and row.width == 1 and 0 < table.second_header - row.line <= 3:
            cause = "a second table begins here; put each in a file or a sheet of its own"
            raise table.origin.error(cause, table.second_header)

        has_links = any(self._ids.is_id(other.cell(ends.columns[0])) for other in table.sample)
        are_words = all(cell and not self._ids.is_id(cell) and not cell.isdecimal() for cell in cells)
        if is_first and has_links and are_words and table.grid.is_file:
            return f"; if this row is a header, add {spelled(','.join(cells))} to the file's name"
        return ""

    def _new_list(self, origin: Origin) -> LinkList:
        return LinkList(self._ids, origin, self._rule, self._reading.skip_missing)


def _doubt_second_table(table: Table, last_line: int) -> None:
    """The blocked links may stand below the clear ones."""
    advice = "and the links below it count too; put a second table in a file or a sheet of its own"
    if table.second_header:
        table.origin.warn(f"the header is repeated here, {advice}", table.second_header)
    elif table.sample:
        between = (line for line in table.grid.captions() if table.sample[0].line < line < last_line)
        if line := next(between, None):
            table.origin.warn(f"this comment may head a second table, {advice}", line)
