"""From rows of cells to points."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from alphamst_cli.arrays import FloatArray
from alphamst_cli.problem.errors import InputError
from alphamst_cli.readers.cells.degrees import is_shape
from alphamst_cli.readers.cells.headings import length_unit
from alphamst_cli.readers.cells.numbers import Dialect
from alphamst_cli.readers.census import Census
from alphamst_cli.readers.earth.projection import fits_degrees
from alphamst_cli.readers.grid import MOST_COLUMNS, WHITESPACE, Block, Grid, Row, commonest
from alphamst_cli.readers.guess.candidates import find_candidates
from alphamst_cli.readers.guess.choice import ColumnChoice
from alphamst_cli.readers.guess.coordinates import find_notation
from alphamst_cli.readers.guess.header import may_be_point, usual_width
from alphamst_cli.readers.guess.ids import is_distinct
from alphamst_cli.readers.guess.notation import Notation
from alphamst_cli.readers.guess.positions import CoordinateReader, lacks_position
from alphamst_cli.readers.points import MOST_OTHER_IDS, FilePoints
from alphamst_cli.readers.source.name import Reading
from alphamst_cli.readers.source.origin import Doubt, Skipped, quoted
from alphamst_cli.readers.table import Layout, Table
from alphamst_cli.text import counted

_SUMMARY_LABELS = ("total", "totals", "grand total", "sum", "summe", "gesamt", "mean", "average")
_SEVERAL_SETS = "it holds several point sets; put each in a file of its own"


def points_of_rows(table: Table, choice: ColumnChoice, reading: Reading, census: Census) -> FilePoints:
    grid = table.grid
    if not table.sample:
        has_header = table.header is not None and grid.header is None
        raise grid.origin.error(
            "there are no points below the header" if has_header else "it is empty", table.line
        )
    grid.origin.check_point_count(grid.row_count() - table.top.start)
    try:
        layout = table.chosen_layout(has_system=reading.crs is not None or grid.system is not None)
        notation = find_notation(layout, _completed(choice, table, layout))
        grid.origin.warn_of(Doubt(doubt, layout.line) for doubt in notation.doubts)
        points = _SiteRows(table, layout, notation, reading).read(choice, census)
    except InputError:
        if line := grid.header is None and _second_set(table):
            raise grid.origin.error(_SEVERAL_SETS, line) from None
        raise
    if grid.standard:
        return replace(points, sources=f"ids and coordinates as in {grid.standard}")

    _check_for_totals(points)
    if layout.header is None and notation.id is None and grid.is_file:
        _doubt_count_lines(points)
    # A graph declares the system of its x and y, and GeoPandas that of its geometry.
    is_declared = notation.in_one_cell or (grid.is_file and not notation.geographic and not choice.axes)
    return replace(points, system=grid.system) if grid.system and is_declared else points


def _completed(choice: ColumnChoice, table: Table, layout: Layout) -> ColumnChoice:
    """Add what the format itself says about the columns."""
    grid = table.grid
    if grid.standard and choice != ColumnChoice():
        raise grid.origin.error(f"--columns is for tables, and this is a {grid.standard} file")
    if grid.standard:
        return ColumnChoice.parse("id=1,x=2,y=3")
    if grid.has_own_ids and choice.id is None:
        return replace(choice, id="1")
    if grid.is_pair and not choice.coordinates and not find_candidates(layout):
        return replace(choice, coordinates=("1", "2"))
    return choice


class _SiteRows:
    """Makes one pass over the rows. Points without ids have the number of their row, whatever is left out."""

    def __init__(self, table: Table, layout: Layout, notation: Notation, reading: Reading) -> None:
        self._table = table
        self._layout = layout
        self._notation = notation
        self._reading = reading
        self._first_number = 1 if table.grid.is_file else 0

        header = layout.header
        self._fewest_cells = header.width if header else usual_width(layout.sample)
        usual = (
            len(header.cells) if header else commonest(len(r.cells) for r in layout.sample if may_be_point(r))
        )
        self._most_cells = max(
            usual, self._fewest_cells, len(layout.top.units.cells) if layout.top.units else 0
        )

        self._coordinates = CoordinateReader(layout, notation)
        self._skipped = Skipped(table.origin, "row", "without a position")
        self._lines: list[int] = []
        self._labels: list[str] = []
        self._left_out: list[str] = []
        self._shape_count = 0
        self._first_short_line: int | None = None

    def read(self, choice: ColumnChoice, census: Census) -> FilePoints:
        table, layout, notation = self._table, self._layout, self._notation
        id_columns = [] if notation.id is None else [notation.id]
        census.used.update(notation.columns, id_columns)
        other_names: dict[int, set[str]] = {column: set() for column in self._other_id_columns()}
        for block, is_chosen in table.marked_blocks():
            table.check_calculated(block.where(is_chosen), census.used)
            taken = block.where(list(self._take(block, is_chosen)))
            census.add(taken)
            for column, names in other_names.items():
                names.update(taken.column(column))

        if table.second_header:
            raise table.origin.error(_SEVERAL_SETS, table.second_header)
        if not self._lines:
            raise table.origin.error("no row has a position")

        coordinates = self._coordinates.coordinates(Dialect(table.grid.separator == ";", notation.geographic))
        self._warn()
        ids = (
            f"numbered from {self._first_number}"
            if notation.id is None
            else f"ids from {layout.name(notation.id)}"
        )
        return FilePoints(
            table.origin,
            self._lines,
            self._labels,
            coordinates,
            notation.geographic,
            system=self._system(),
            sources=f"{ids}, {notation.sources(layout)}",
            id_advice=_other_ids(layout, notation),
            other_axes=_other_axes(layout, notation, coordinates),
            left_out=self._left_out,
            other_ids={
                self._id_option(column, choice): frozenset(names) for column, names in other_names.items()
            },
            headings=(
                "" if notation.id is None else layout.headed(notation.id),
                *filter(None, map(layout.headed, sorted(notation.columns))),
            ),
            unit=length_unit(layout.heading(notation.x.column))
            or length_unit(layout.heading(notation.y.column)),
            if_x_is_north=_if_x_is_north(layout, notation, choice),
        )

    def _take(self, block: Block, is_chosen: list[bool]) -> Iterator[bool]:
        """Read the rows, and tell for each whether it gave a point."""
        notation = self._notation
        for row, chosen in zip(block, is_chosen, strict=True):
            if notation.in_one_cell and is_shape(row.cell(notation.x.column)):
                self._shape_count += chosen
                yield False
                continue

            if self._repeats_merged_site(row):
                yield False
                continue

            number = self._first_number + len(self._labels) + len(self._left_out)
            label = str(number if notation.id is None else row.cell(notation.id))
            if chosen and (lacks_position(row, notation) or self._is_null_island(row)):
                self._skip(row, label)
            elif chosen:
                self._add(row, label)
                yield True
                continue
            self._left_out.append(label)
            yield False

    def _repeats_merged_site(self, row: Row) -> bool:
        """Merged cells may show one site beside several rows, as of its sectors."""
        covered = self._table.grid.covered.get(row.line)
        if not covered or not self._lines:
            return False
        columns = [*self._notation.columns, *([] if self._notation.id is None else [self._notation.id])]
        return all(column in covered and covered[column][0] <= self._lines[-1] for column in columns)

    def _is_null_island(self, row: Row) -> bool:
        """Databases write 0°N 0°E for an unknown place."""
        is_possible = self._reading.skip_missing and self._notation.geographic
        return is_possible and not any(row.cell(column).strip("0., ") for column in self._notation.columns)

    def _add(self, row: Row, label: str) -> None:
        grid = self._table.grid
        _check_width(row, self._most_cells, grid)
        if self._notation.id is not None and not label:
            cause = f"the id is missing from column {self._notation.id + 1}"
            raise grid.origin.error(cause + _other_ids(self._layout, self._notation), row.line)

        self._coordinates.add(row)
        self._labels.append(label)
        self._lines.append(row.line)
        if grid.separator and len(row.cells) < self._fewest_cells:
            self._first_short_line = self._first_short_line or row.line

    def _skip(self, row: Row, label: str) -> None:
        """Skip or refuse a row without a position. One with a separator too many only seems to lack it."""
        if row.width > self._most_cells:
            _check_width(row, self._most_cells, self._table.grid)
        if self._reading.skip_missing:
            self._skipped.add(quoted(label) if label and self._notation.id is not None else "", row.line)
            return

        try:
            _check_width(row, self._most_cells, self._table.grid)
            alone = CoordinateReader(self._layout, self._notation)
            alone.add(row)
            alone.coordinates(Dialect(degrees=True))
        except InputError as error:
            raise InputError(f"{error}; --skip-missing skips rows without a position") from None

    def _warn(self) -> None:
        origin = self._table.origin
        self._skipped.warn()
        if self._first_short_line:
            origin.warn(
                "this row has too few cells; the missing ones are taken to be its last",
                self._first_short_line,
            )
        if self._shape_count:
            origin.warn(
                f"only points are read: skipped {counted(self._shape_count, 'row')} of lines or areas"
            )
        for doubt, line in self._coordinates.doubts.items():
            origin.warn(doubt, line)

    def _system(self) -> str | None:
        systems = self._coordinates.systems
        if len(systems) > 1:
            raise self._table.origin.error("the points differ in their SRID", list(systems.values())[1])
        srid = next(iter(systems), None)
        return f"EPSG:{srid}" if srid and int(srid) else None

    def _other_id_columns(self) -> list[int]:
        layout, notation = self._layout, self._notation
        free = (i for i in layout.columns[:MOST_COLUMNS] if i != notation.id and i not in notation.columns)
        keys = (i for i in free if not layout.is_numeric(i) or layout.heading(i).has("id", "name"))
        return [i for i in keys if is_distinct(layout, i)][:MOST_OTHER_IDS]

    def _id_option(self, column: int, choice: ColumnChoice) -> str:
        if choice.coordinates:
            return replace(self._notation, id=column).option(self._layout)
        return f"--columns id={self._layout.reference(column)}"


def _check_width(row: Row, width: int, grid: Grid) -> None:
    """A separator too many or too few would move numbers into the wrong column."""
    if grid.separator == WHITESPACE and len(row.cells) != width:
        hint = "a cell is missing" if len(row.cells) < width else "put a name with spaces in quotation marks"
        raise grid.origin.error(f"expected {width} cells but found {len(row.cells)}: {hint}", row.line)
    if grid.separator and row.width > width:
        hint = "; put a cell with a comma in quotation marks" if grid.separator == "," else ""
        raise grid.origin.error(f"expected {width} cells but found {row.width}{hint}", row.line)


def _other_ids(layout: Layout, notation: Notation) -> str:
    """Give the way out, should the ids be missing or repeated."""
    numbered = replace(notation, id=None).option(layout).replace(" ", " id=,", 1)
    for column in layout.columns:
        is_free = column != notation.id and column not in notation.columns
        is_named = is_free and layout.heading(column).has("id", "name", "site")
        if is_named and (is_distinct(layout, column) or _keeps_to_one_place(layout, column, notation)):
            return f"; use {replace(notation, id=column).option(layout)}, or {numbered} to number the points"
    return f"; {numbered} numbers the points instead"


def _keeps_to_one_place(layout: Layout, column: int, notation: Notation) -> bool:
    places = {(row.cell(column), *map(row.cell, notation.columns)) for row in layout.sample}
    return len(places) == len(set(layout.values(column)))


def _if_x_is_north(layout: Layout, notation: Notation, choice: ColumnChoice) -> str:
    """Give the way out, should the system call its northing X. There is none if the file leaves no doubt."""
    heading = layout.heading(notation.x.column)
    is_bare = not heading.text or (heading.has("x") and not set(heading.words) & {"east", "easting", "e"})
    if choice.coordinates or notation.in_one_cell or notation.geographic or not is_bare:
        return ""
    other_order = notation.swapped.option(layout)
    return f"if the file's does too, use {other_order}; {notation.option(layout)} confirms the easting"


def _other_axes(layout: Layout, notation: Notation, coordinates: FloatArray) -> str:
    """Give the way out, should the degrees be out of range."""
    if fits_degrees(coordinates) or len(notation.columns) > 2:
        return ""
    if fits_degrees(coordinates[:, ::-1]):
        return f" If they are swapped, use {notation.swapped.option(layout)}"
    if (coordinates % 1 == 0).all() and np.abs(coordinates).max() > 2e7 and fits_degrees(coordinates / 1e7):
        factors = "1e6 or 1e7" if fits_degrees(coordinates / 1e6) else "1e7"
        return f" Some devices write degrees as whole numbers: if so, divide them by {factors}"
    return f" If they are lengths in a plane, use {notation.option(layout, geographic=False)}"


def _check_for_totals(points: FilePoints) -> None:
    """A spreadsheet's closing row of sums looks like one more point."""
    label, line = points.labels[-1], points.lines[-1]
    if label.casefold().rstrip(":") in _SUMMARY_LABELS:
        raise points.origin.error(
            f"the row {quoted(label)} looks like a summary, not a point; delete it", line
        )
    others, last = points.coordinates[:-1], points.coordinates[-1]
    if len(others) >= 3 and last.all() and np.allclose(others.sum(axis=0), last, rtol=1e-9, atol=0):
        points.origin.warn("this row is the sum of those above it, but is read as a point", line)


def _doubt_count_lines(points: FilePoints) -> None:
    """`4 2` above four points may announce their number and dimension, and the next set may follow."""
    rows, starts, at = points.coordinates, [], 0
    while at < len(rows):
        count, other = rows[at][::-1] if rows[at][0] == 2 else rows[at]
        is_odd_one = other % 1 == 0 and (rows[at + 1 : at + 4] % 1).any(axis=1).all()
        if count < 2 or count % 1 or not (other == 2 or is_odd_one):
            return
        starts.append(at)
        at += int(count) + 1
    if at == len(rows):
        advice = f"{_SEVERAL_SETS}, without that row" if len(starts) > 1 else "delete it"
        cause = "this row is read as a point, but may be a count and a dimension"
        points.origin.warn(f"{cause}; if so, {advice}", points.lines[0])


def _second_set(layout: Table) -> int | None:
    """Find the line where a second set begins: with the header again, or with another count of points."""
    counts: list[int] = []
    announced, seen, line = -1, 0, 0
    for row in layout.grid.rows():
        if layout.header and row.line > layout.header.line and row.cells == layout.header.cells:
            return row.line
        if row.width == 1 and row.cells[0].isdecimal() and len(row.cells[0]) < 8:
            counts += [line] if seen == announced else []
            announced, seen, line = int(row.cells[0]), 0, row.line
        elif announced > 0:
            seen += may_be_point(row)
    counts += [line] if seen == announced else []
    return counts[1] if len(counts) > 1 else None
