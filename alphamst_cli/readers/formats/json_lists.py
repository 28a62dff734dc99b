"""Plain JSON: a list of objects is a table, whose headings are the objects' keys, as in `location.lat`."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from alphamst_cli.readers.cells.numbers import StoredNumber
from alphamst_cli.readers.formats.geojson import NotGeoJsonError, as_text, geojson_grid
from alphamst_cli.readers.formats.json_stream import JsonStream
from alphamst_cli.readers.formats.parts import choose_table
from alphamst_cli.readers.grid import EQUIPMENT, LINKS, MOST_COLUMNS, SITES, Grid, Row, Wanted
from alphamst_cli.readers.source.content import Content
from alphamst_cli.readers.source.origin import Origin, quoted

_EXAMPLE_KEYS = {SITES: "name, lat and lon", LINKS: "from and to", EQUIPMENT: "id and antennas"}


class _List:
    def __init__(self, origin: Origin) -> None:
        self.origin = origin
        self.columns: dict[str, int] = {}
        self.rows: list[Row] = []

    def add(self, item: Any) -> None:
        if not isinstance(item, dict):
            raise self.origin.error("it is not an object, as the first is", len(self.rows) + 1)
        values = dict(_flattened(item))
        for key in values:
            if len(self.columns) < MOST_COLUMNS:
                self.columns.setdefault(key, len(self.columns))
        self.rows.append(Row(len(self.rows) + 1, [values.get(key, "") for key in self.columns]))
        self.origin.check_point_count(len(self.rows), "objects in a list")

    def grid(self) -> Grid:
        return Grid.of_rows(self.origin, list(self.columns), self.rows)


def json_grid(content: Content, wanted: Wanted) -> Grid:
    try:
        return geojson_grid(content, wanted)
    except NotGeoJsonError:
        lists = {name: found.grid() for name, found in _lists_in(content).items()}
    if not lists:
        advice = f"give a list of objects, or CSV, with keys such as {_EXAMPLE_KEYS[wanted.purpose]}"
        raise content.origin.error(f"it is JSON, but not GeoJSON and has no list of objects; {advice}")

    grid = choose_table(lists, content, wanted, "list")
    others = [other for other in lists.values() if other.origin != grid.origin]
    return replace(grid, nodes=others[0] if len(others) == 1 else lists.get("nodes"))


def _lists_in(content: Content) -> dict[str, _List]:
    """Find each list of objects by its key. Several objects in a row, as in JSON Lines, are a list too."""
    name = content.origin.name
    stream = JsonStream(content.text.whole(), content.origin)
    lists: dict[str, _List] = {}

    def search(path: tuple[str, ...]) -> None:
        if stream.peek() == "{":
            for key in stream.keys():  # noqa: SIM118 (it is no dict)
                search((*path, as_text(key)))
        elif stream.peek() == "[":
            key = "" if not path else ".".join(path) if path[-1] in lists else path[-1]
            for _ in stream.items():
                item = stream.value()
                if key not in lists and isinstance(item, dict):
                    lists[key] = _List(Origin(f"{name}, list {quoted(key)}" if key else name, "object"))
                if key in lists:
                    lists[key].add(item)
        else:
            stream.value()

    search(())
    if not stream.peek():
        return lists
    stream = JsonStream(content.text.whole(), content.origin)
    sequence = _List(Origin(name, "object"))
    while stream.peek():
        sequence.add(stream.value())
    return {"": sequence}


def _flattened(item: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in item.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{key}.")
        elif isinstance(value, list):
            texts = (as_text(each) if isinstance(each, str | bool) else "…" for each in value[:MOST_COLUMNS])
            yield as_text(prefix + key), f"[{', '.join(texts)}]" if value else ""
        else:
            yield as_text(prefix + key), "" if value is None else _trimmed(as_text(value))


def _trimmed(text: str) -> str:
    return text if isinstance(text, StoredNumber) else text.strip()
