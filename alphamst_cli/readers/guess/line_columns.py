"""The columns of a table that draw lines: both ends' coordinates, or one column of WKT."""

import re
from collections.abc import Callable
from typing import NamedTuple

from alphamst_cli.readers.cells.degrees import is_shape
from alphamst_cli.readers.cells.numbers import Dialect, StoredNumber
from alphamst_cli.readers.grid import Block, Feature
from alphamst_cli.readers.guess.candidates import find_candidates
from alphamst_cli.readers.guess.evidence import weigh
from alphamst_cli.readers.guess.notation import Axis, Notation
from alphamst_cli.readers.guess.positions import CoordinateReader, lacks_position
from alphamst_cli.readers.source.origin import listed
from alphamst_cli.readers.table import Table

_WKT_LINE = re.compile(r"(?:SRID=(\d+);\s*)?(?:MULTI)?LINESTRING", re.IGNORECASE)
_WKT_PATH = re.compile(r"\(([^()]*)\)")


class LineColumns(NamedTuple):
    columns: set[int]
    features: Callable[[Block], list[Feature]]  # one for each row; without a path if its cells draw none
    sources: str  # the columns, in words
    is_on_earth: bool  # by the headings; else the sites decide
    system: str | None = None
    doubts: tuple[str, ...] = ()


def find_line_columns(table: Table) -> LineColumns | None:
    for column in table.columns:
        if starts := list(filter(None, map(_WKT_LINE.match, table.values(column)))):
            system = f"EPSG:{starts[0][1]}" if starts[0][1] and int(starts[0][1]) else None
            return LineColumns({column}, _wkt_reader(column), table.name(column), False, system)

    pairs = [Notation(Axis(each.x), Axis(each.y), each.geographic) for each in find_candidates(table)[:4]]
    ends = [weigh(table, pair) for pair in pairs]
    ends = [end for end in ends if end.geographic] or ends
    if len(ends) > 2:
        names = listed(table.name(column) for end in ends for column in sorted(end.columns))
        raise table.error(f"a link has two ends, but {names} hold {len(ends)} places; delete the others")
    if len(ends) < 2 or ends[0].columns & ends[1].columns:
        return None
    columns = ends[0].columns | ends[1].columns
    sources = listed(map(table.name, sorted(columns)))
    doubts = tuple(doubt.partition("; ")[0] for end in ends for doubt in end.doubts if end.geographic)
    return LineColumns(columns, _ends_reader(table, ends), sources, ends[0].geographic, doubts=doubts)


def _wkt_reader(column: int) -> Callable[[Block], list[Feature]]:
    def feature(line: int, cell: str) -> Feature:
        if not _WKT_LINE.match(cell):
            return Feature(line, {}, shapes=["area" if is_shape(cell) else "row without a line"])
        paths = [[[*corner.split(), ""] for corner in path.split(",")] for path in _WKT_PATH.findall(cell)]
        return Feature(line, {}, paths=[[(x, y) for x, y, *_ in filter(all_given, path)] for path in paths])

    def all_given(corner: list[str]) -> bool:
        return len(corner) > 1

    return lambda block: list(map(feature, block.lines, block.column(column)))


def _ends_reader(table: Table, ends: list[Notation]) -> Callable[[Block], list[Feature]]:
    def features(block: Block) -> list[Feature]:
        table.check_width(block)
        found = [Feature(line, {}, shapes=["row without a position"]) for line in block.lines]
        whole = [
            (at, row) for at, row in enumerate(block) if not any(lacks_position(row, end) for end in ends)
        ]
        places = []
        for end in ends:
            reader = CoordinateReader(table, end)
            for _, row in whole:
                reader.add(row)
            coordinates = reader.coordinates(Dialect(table.grid.separator == ";", end.geographic))
            places.append([(StoredNumber(x), StoredNumber(y)) for x, y in coordinates.tolist()])
        for (at, row), path in zip(whole, zip(*places, strict=True), strict=True):
            found[at] = Feature(row.line, {}, paths=[path])
        return found

    return features
