"""The sheet of an .xlsx workbook that holds the table."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cache
from itertools import islice
from typing import Any

from alphamst_cli.problem.errors import InputError
from alphamst_cli.readers.cells.numbers import StoredNumber
from alphamst_cli.readers.formats.parts import choose_table
from alphamst_cli.readers.grid import (
    LINKS,
    MOST_COLUMNS,
    SAMPLE_ROWS,
    SITES,
    Block,
    Grid,
    Row,
    Uncalculated,
    Wanted,
    in_blocks,
)
from alphamst_cli.readers.source.content import Content
from alphamst_cli.readers.source.origin import Origin, quoted
from alphamst_cli.readers.source.text import CHUNK_BYTES, MAX_LINES

_SHEET_PATH = re.compile(r"xl/worksheets/[^/]+\.xml")
_FORMULA = re.compile(rb"[<:]f[ >]")
_HIDDEN_ROW = re.compile(
    rb"""<(?:\w+:)?row(?=[^<>]{0,400}\shidden=["'](?:1|true))[^<>]{0,400}?\sr=["'](\d{1,9})"""
)
_HIDDEN_COLUMNS = re.compile(rb"""<(?:\w+:)?col\s(?=[^<>]{0,400}hidden=["'](?:1|true))[^<>]{0,400}""")
_MERGED = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref=["']([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})""")
_CALCULATED = re.compile(rb"""\sr=["']([A-Z]{1,3})\d+["'][^<>]*><f[^<>]*(?:/>|>[^<]*</f>)<v>(?!0?<)""")
_ESCAPE = re.compile("_x((?![dD][89a-fA-F])[0-9a-fA-F]{4})_")  # of a character, as _x0020_ is of a space
_MOST_CELLS = 20_000_000  # in a sheet, with the empty ones to the left of a filled one
_OWN_SHEETS = {SITES: ("antennas", ["id", "x", "y"]), LINKS: ("links", ["from", "to", "length"])}


@dataclass
class _Survey:
    """What a sheet's raw XML tells, far faster than openpyxl can, or where that does not look."""

    row_count: int = 0
    has_formulas: bool = False
    asks_for_calculation: bool = False  # a workbook does, whose writer stores 0 for each formula
    escapes_underscores: bool = False
    calculated_columns: set[str] = field(default_factory=set)  # some formula there has another value
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merged: set[str] = field(default_factory=set)


def sheet_grid(content: Content, wanted: Wanted) -> Grid:
    """Read the sheet that a selector names, or else the likeliest visible one."""
    with _refusing_damage(content.origin):
        workbook = _Workbook(content)
    grids = {title: workbook.grid(title) for title in workbook.surveys}
    likely = workbook.visible
    # An export has several sheets with ids, and we know which is meant.
    if all(title in likely and _begins(grids[title], start) for title, start in _OWN_SHEETS.values()):
        likely = [_OWN_SHEETS.get(wanted.purpose, _OWN_SHEETS[SITES])[0]]
    return choose_table(grids, content, wanted, "sheet", likely)


def _begins(grid: Grid, headings: list[str]) -> bool:
    return any(row.cells[: len(headings)] == headings for row in islice(grid.rows(), 1))


@contextmanager
def _refusing_damage(origin: Origin) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which do not change a value
            yield
    except (InputError, MemoryError, ImportError):
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML parsers raise
        raise origin.error(f"the workbook is damaged: {str(error)[:200] or type(error).__name__}") from None


class _Workbook:
    def __init__(self, content: Content) -> None:
        from openpyxl import load_workbook

        origin = self._origin = content.origin
        archive = content.archive
        # Before openpyxl, which takes many seconds just to open a workbook with too many rows.
        surveys = {path: _survey(content, path) for path in archive.namelist()}
        for path in filter(_SHEET_PATH.fullmatch, surveys):
            rows_below_header = surveys[path].row_count - 1
            origin.check_point_count(rows_below_header, "points or links in a sheet")

        self._values = load_workbook(
            io.BytesIO(content.data), read_only=True, data_only=True, keep_links=False
        )
        sheets = self._values.worksheets
        self.visible = [sheet.title for sheet in sheets if sheet.sheet_state == "visible"]
        self.surveys = {sheet.title: surveys[sheet._worksheet_path] for sheet in sheets}
        self._stores_zeros = any(survey.asks_for_calculation for survey in surveys.values())
        # In shared strings, openpyxl itself undoes the escape of an underscore, though no other.
        self._is_unescaped = any(
            survey.escapes_underscores for path, survey in surveys.items() if not _SHEET_PATH.fullmatch(path)
        )
        self._formulas = None
        if any(survey.has_formulas for survey in self.surveys.values()):
            self._formulas = load_workbook(io.BytesIO(content.data), read_only=True, keep_links=False)

    def grid(self, title: str) -> Grid:
        """The sheet is read only when its rows are asked for, and beyond the first ones only if they are."""
        covered: dict[int, dict[int, tuple[int, str]]] = {}

        @cache
        def first_rows(count: int | None) -> list[Row]:
            with _refusing_damage(self._origin):
                return list(islice(self._rows(title, covered), count))

        def blocks() -> Iterator[Block]:
            yield from in_blocks(first_rows(SAMPLE_ROWS))
            if len(first_rows(SAMPLE_ROWS)) == SAMPLE_ROWS:
                yield from in_blocks(islice(first_rows(None), SAMPLE_ROWS, None))

        survey = self.surveys[title]
        return Grid(
            Origin(f"{self._origin.name}, sheet {quoted(title)}", "row"),
            blocks,
            lambda: survey.row_count,
            hidden_rows=frozenset(survey.hidden_rows),
            hidden_columns=frozenset(survey.hidden_columns),
            covered=covered,
            has_formulas=survey.has_formulas,
        )

    def _rows(self, title: str, covered: dict[int, dict[int, tuple[int, str]]]) -> Iterator[Row]:
        """Yield the filled rows, and note in `covered` the cells of theirs that a merged cell covers."""
        from openpyxl.cell.read_only import EMPTY_CELL
        from openpyxl.utils import range_boundaries

        survey = self.surveys[title]
        formula_rows = None if self._formulas is None else _cells(self._formulas[title])
        starting: dict[int, list[tuple[int, int, int]]] = {}
        for left, top, right, bottom in map(range_boundaries, survey.merged):
            starting.setdefault(top, []).append((left - 1, min(right, MOST_COLUMNS), bottom))
        merged: dict[int, tuple[int, str, int]] = {}  # by column: the first row, the text, the last row
        room = _MOST_CELLS

        for number, cells in enumerate(_cells(self._values[title]), start=1):
            room -= len(cells) + len(merged)
            if number > MAX_LINES or room < 0:
                raise self._origin.error(
                    f"it has more than the limit of {MAX_LINES:,} rows or {_MOST_CELLS:,} cells"
                )

            formulas = cells if formula_rows is None else next(formula_rows)
            pairs = zip(cells, formulas, strict=True)
            row = Row(
                number,
                ["" if other is EMPTY_CELL else self._text(cell, other, survey) for cell, other in pairs],
            )
            merged = {column: cell for column, cell in merged.items() if cell[2] >= number}
            for left, right, bottom in starting.get(number, ()):
                merged |= dict.fromkeys(range(left, right), (number, row.cell(left), bottom))
            if any(row.cells):
                if merged:
                    covered[number] = {column: cell[:2] for column, cell in merged.items()}
                yield row

    def _text(self, cell: Any, formula: Any, survey: _Survey) -> str:
        """Give the cell as its author saw it."""
        value = cell.value
        if formula.data_type == "f" and cell.data_type == "n":
            is_stand_in = (
                value == 0 and self._stores_zeros and cell.column_letter not in survey.calculated_columns
            )
            if value is None or is_stand_in:
                return Uncalculated(formula.value if isinstance(formula.value, str) else "=…")
        if isinstance(value, str) and "_x" in value and not self._is_unescaped:
            value = _ESCAPE.sub(lambda found: chr(int(found[1], 16)), value)
        if isinstance(value, bool) or not isinstance(value, int | float):
            return "" if value is None else str(value).strip()

        pattern = cell.number_format or ""
        if "%" in pattern and "%" in re.sub(r'"[^"]*"|[\\_*].', "", pattern):  # a quoted sign is mere text
            return f"{Decimal(f'{value:.15g}').scaleb(2):f}%"
        digits = repr(value).removesuffix(".0")
        # The format 000 shows the id 7 as 007.
        return StoredNumber(
            digits.zfill(len(pattern)) if digits.isdecimal() and set(pattern) == {"0"} else digits
        )


def _cells(sheet: Any) -> Iterator[Any]:
    sheet.reset_dimensions()  # some writers declare a range that leaves rows out
    return sheet.iter_rows()


def _survey(content: Content, path: str) -> _Survey:
    """Every entry goes through this, because openpyxl would unpack one whole and obey its DOCTYPE."""
    survey = _Survey()
    rest = b""
    for chunk in content.unpack(path):
        text = rest[-CHUNK_BYTES:] + chunk
        if b"<!ATTLIST" in text:
            raise content.origin.error(f"the workbook is damaged: {quoted(path)} declares XML attributes")

        *rows, rest = text.split(b"row>")
        survey.row_count += sum(b"v></" in row or b"is></" in row for row in rows)
        survey.asks_for_calculation |= b'fullCalcOnLoad="1"' in text or b'fullCalcOnLoad="true"' in text
        survey.escapes_underscores |= b"_x005F_" in text
        if b"f>" in text and _FORMULA.search(text):
            survey.has_formulas = True
            survey.calculated_columns.update(map(bytes.decode, _CALCULATED.findall(text)))
        if b"mergeCell" in text:
            survey.merged.update(map(bytes.decode, _MERGED.findall(text)))
        if b"hidden=" in text:
            survey.hidden_rows.update(map(int, _HIDDEN_ROW.findall(text)))
            for tag in _HIDDEN_COLUMNS.findall(text):
                ends = sorted(map(int, re.findall(rb"\sm(?:in|ax)=.(\d{1,5})", tag))) or [0]
                survey.hidden_columns.update(range(ends[0] - 1, min(ends[-1], MOST_COLUMNS)))
    return survey
