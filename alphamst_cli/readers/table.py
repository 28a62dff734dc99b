"""The one table that sites, links and equipment are read from: its header, its columns and its rows."""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import cached_property
from itertools import chain, islice
from typing import NamedTuple

from alphamst_cli.problem.errors import InputError, did_you_mean
from alphamst_cli.readers.cells.degrees import is_shape
from alphamst_cli.readers.cells.headings import Heading, read_heading
from alphamst_cli.readers.cells.numbers import Quantities, is_number
from alphamst_cli.readers.conditions import RowTest, pass_all
from alphamst_cli.readers.grid import SAMPLE_ROWS, WHITESPACE, Block, Grid, Row, Uncalculated, in_blocks
from alphamst_cli.readers.source.origin import Doubt, Origin, listed, quoted
from alphamst_cli.readers.source.selectors import Selection, column_number, fold, letters_of, spelled

_FIT_FOR_A_SELECTOR = re.compile(r"[^=<>!,#]{1,60}")
_FIT_FOR_AN_OPTION = re.compile(r"[^\W\d]\w{0,29}")
_MOST_HEADINGS_SHOWN = 30


class Top(NamedTuple):
    """The header of a table, and whatever else stands above its rows."""

    header: Row | None
    start: int = 0  # the number of rows in all that
    units: Row | None = None  # a second row of the header
    title: Sequence[Row] = ()
    doubts: Sequence[Doubt] = ()
    is_guess: bool = False  # only its place says that the header is one


class Layout:
    """A header and the first rows below it, from which the columns are worked out. Columns count from 0."""

    def __init__(self, origin: Origin, top: Top, sample: Sequence[Row], has_system: bool = False) -> None:
        self.origin = origin
        self.top = top
        self.header = top.header
        self.sample = sample
        self.has_system = has_system  # the file or `--crs` says what the numbers mean
        self.width = max((row.width for row in [*sample, *filter(None, [top.header])]), default=0)
        self.columns = range(max(len(top.header.cells) if top.header else 0, self.width))

    @property
    def line(self) -> int | None:
        """The line that a message about the columns points to. A data frame's header has none."""
        first = self.header or next(iter(self.sample), None)
        return first.line or None if first else None

    def headed(self, column: int) -> str:
        return self.header.cell(column) if self.header else ""

    def heading(self, column: int) -> Heading:
        text = self.headed(column)
        unit = self.top.units.cell(column).strip("()[]") if self.top.units else ""
        return read_heading(f"{text} ({unit})" if text and unit else text or unit)

    def values(self, column: int) -> list[str]:
        """List the column's filled cells in the first rows."""
        return self._values[column] if column in self.columns else []

    @cached_property
    def _values(self) -> list[list[str]]:
        return [[cell for row in self.sample if (cell := row.cell(column))] for column in self.columns]

    def mostly(self, column: int, test: Callable[[str], object]) -> bool:
        """Tell whether most cells pass. Lines and areas do not count, since their rows are skipped."""
        values = [value for value in self.values(column) if not is_shape(value)]
        return 2 * sum(bool(test(value)) for value in values) > len(values)

    def is_numeric(self, column: int) -> bool:
        return self.mostly(column, is_number)

    def has_fractions(self, column: int) -> bool:
        return any(is_number(value) and not value.isdecimal() for value in self.values(column))

    def name(self, column: int) -> str:
        """Name a column in a message."""
        return quoted(self.headed(column)) if self.headed(column) else f"column {column + 1}"

    def reference(self, column: int) -> str:
        """Name a column in an option: by its heading, if that needs no quotes in a shell."""
        return self._heading_or_number(column, _FIT_FOR_AN_OPTION)

    def in_selector(self, column: int) -> str:
        """Name a column in a selector: by its heading, if that can mean nothing else."""
        return self._heading_or_number(column, _FIT_FOR_A_SELECTOR)

    def _heading_or_number(self, column: int, form: re.Pattern[str]) -> str:
        text = self.headed(column)
        is_unique = [fold(self.headed(other)) for other in self.columns].count(fold(text)) == 1
        is_fit = form.fullmatch(text) and column_number(text) is None and fold(text).isprintable()
        return text if is_unique and is_fit else str(column + 1)

    def has_heading(self, reference: str) -> bool:
        return self.header is not None and fold(reference) in map(fold, self.header.cells)

    def locate(self, reference: str) -> int:
        """Find the column that an option or a selector names, by its number from 1 or by its heading."""
        number = column_number(reference)
        if number is not None and 1 <= number <= len(self.columns):
            return number - 1

        cells = self.header.cells if self.header else []
        for form in (str, fold, letters_of):
            matches = [column for column, cell in enumerate(cells) if form(cell) == form(reference)]
            if len(matches) > 1:
                numbers = listed((str(column + 1) for column in matches), "or")
                raise self.error(f"several columns are headed {quoted(reference)}; write {numbers} for it")
            if matches:
                return matches[0]
        hint = did_you_mean(reference, filter(None, cells))
        advice = f"{hint} " if hint.endswith("?") else ""
        raise self.error(f"there is no column {quoted(reference)}; {advice}{self.describe_columns()}")

    def describe_columns(self) -> str:
        if self.header is None:
            return f"the table has no header, so its columns are called 1 to {self.width}"
        headings = [quoted(cell) for cell in self.header.cells if cell]
        return f"the columns are {listed(headings, most=_MOST_HEADINGS_SHOWN)}" if headings else "it has none"

    def error(self, cause: str) -> InputError:
        return self.origin.error(cause, self.line)


class Table(Layout):
    """The rows below a header, and which of them the selectors choose. The sample ignores the selectors."""

    def __init__(self, grid: Grid, top: Top) -> None:
        self.grid = grid
        self.top = top
        self.second_header: int | None = None  # the first line that repeats the header, once it is passed
        super().__init__(grid.origin, top, list(islice(chain.from_iterable(self.blocks()), SAMPLE_ROWS)))

        self.selection = Selection.parse(grid.selectors)
        if grid.selectors and not self.sample:
            raise self.origin.error("it has no rows below its header" if self.header else "it is empty")
        for part in self.selection.parts:
            example = spelled(f"{self.in_selector(max(self.width - 1, 0))}=VALUE")
            cause = f"{spelled(part)} names a sheet or a folder, and this file has none"
            raise self.origin.error(f"{cause}; pick rows as in {example}: {self.describe_columns()}")
        self._tests = self._new_tests()

    def _new_tests(self) -> list[RowTest]:
        tests = []
        for condition in self.selection.conditions:
            column = self.locate(condition.column)
            quantities = Quantities([row.cell(column) for row in self.sample], self.grid.separator == ";")
            tests.append(RowTest(condition, column, quantities, self.origin))
        return tests

    @property
    def tested_columns(self) -> set[int]:
        return {test.column for test in self._tests}

    def chosen_layout(self, has_system: bool) -> Layout:
        """Sample the chosen rows alone, since the others have no say in what the columns mean."""
        rows = chain.from_iterable(self.chosen_blocks())
        sample = list(islice(rows, SAMPLE_ROWS)) if self._tests else self.sample
        return Layout(self.origin, self.top, sample, has_system)

    def blocks(self) -> Iterator[Block]:
        """Yield the rows, chosen or not, without the repeats of the header."""
        header = self.top.header
        above = self.top.start
        first_line = 0
        for block in self.grid.blocks():
            rest = Block(block.lines[above:], block.rows[above:]) if above else block
            above = max(above - len(block.rows), 0)
            if header and self.grid.header is None and header.cells in rest.rows:
                self.second_header = self.second_header or rest.lines[rest.rows.index(header.cells)]
                rest = rest.where([cells != header.cells for cells in rest.rows])
            if rest.rows:
                first_line = first_line or rest.lines[0]
                yield self._with_merged_cells(rest, first_line) if self.grid.covered else rest

    def _with_merged_cells(self, block: Block, first_line: int) -> Block:
        """A merged cell counts in all the cells that it covers, unless it is part of the header."""
        rows = []
        for line, cells, _ in block:
            covered = self.grid.covered.get(line, {})
            filled = cells + [""] * (max(covered, default=0) + 1 - len(cells))
            for column, (source_line, text) in covered.items():
                filled[column] = text if source_line >= first_line else ""
            rows.append(filled)
        return Block(block.lines, rows)

    def marked_blocks(self) -> Iterator[tuple[Block, list[bool]]]:
        """Yield each block, and whether each of its rows is chosen. Refuse conditions that no row meets."""
        has_chosen = not self._tests
        for block in self.blocks():
            if self._tests:
                self.check_width(block)
                self.check_calculated(block, self.tested_columns)
            is_chosen = pass_all(self._tests, block)
            has_chosen = has_chosen or any(is_chosen)
            yield block, is_chosen

        if not has_chosen:
            conditions = listed(str(test.condition) for test in self._tests)
            by_column = {test.column: test for test in self._tests}
            values = "; ".join(test.describe_values(self.blocks()) for test in by_column.values())
            raise self.origin.error(f"nothing matches {conditions}; {values}")

    def chosen_blocks(self) -> Iterator[Block]:
        return (block.where(is_chosen) for block, is_chosen in self.marked_blocks())

    def chosen_others(self) -> list[Row]:
        """List those of a map's features of other kinds that the selectors would choose."""
        tests = self._new_tests()
        blocks = in_blocks(self.grid.map.others if self.grid.map else ())
        return [row for block in blocks for row in block.where(pass_all(tests, block))]

    def doubts_of_conditions(self) -> Iterator[Doubt]:
        """Yield the doubts that a whole pass has raised about the selectors."""
        for test in self._tests:
            yield from test.doubts(self.blocks())

    def check_calculated(self, block: Block, columns: Collection[int]) -> None:
        """Refuse a formula without a value in these columns."""
        for row in block if self.grid.has_formulas else ():
            for cell in (cell for cell in map(row.cell, columns) if isinstance(cell, Uncalculated)):
                cause = f"the formula {quoted(cell)} has no saved value"
                raise self.origin.error(f"{cause}; open the file in a spreadsheet and save it", row.line)

    def check_width(self, block: Block) -> None:
        """A separator too many, such as a decimal comma, would move values into the wrong column."""
        if self.header is None or self.grid.separator is None:
            return
        width = len(self.header.cells)
        is_spaced = self.grid.separator == WHITESPACE
        lengths = set(map(len, block.rows))
        if max(lengths) <= width and not (is_spaced and min(lengths) < width - 1):
            return

        for row in block:
            if row.width > width or (is_spaced and row.width < width - 1):
                hint = "; put a cell that holds the separator in quotation marks" if row.width > width else ""
                raise self.origin.error(f"expected {width} cells but found {row.width}{hint}", row.line)

    def refuse_ends(self) -> None:
        """Refuse a selector of two columns, where the table is read for anything but pairs of ids."""
        for pair in self.selection.ends:
            if self.grid.map:
                raise self.origin.error(
                    f"{spelled(','.join(pair))} picks two columns of a table, and this is a map"
                )
            cause = (
                f"{spelled(','.join(pair))} picks the two ends of links, and this file is not read as links"
            )
            raise self.origin.error(f"{cause}; --columns picks the coordinates of sites")

    @property
    def is_export(self) -> bool:
        """Tell whether it has the headings of a plan's antennas, links or trees, as our own exports do."""
        headings = set(self.header.cells if self.header else ())
        return any(marks <= headings for marks in _MARKS_OF_EXPORTS)


_MARKS_OF_EXPORTS = (
    {"id", "spread_deg", "neighbours"},
    {"id", "sites_behind"},
    {"from", "to", "length", "direction_deg", "back_direction_deg"},
    {"tree", "gateway", "root", "hops"},
)
