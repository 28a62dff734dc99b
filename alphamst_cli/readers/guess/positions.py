"""From the cells of rows to coordinates, once their notation is known."""

import re

import numpy as np

from alphamst_cli.arrays import FloatArray
from alphamst_cli.problem.errors import InputError
from alphamst_cli.readers.cells.degrees import (
    EAST_OR_WEST,
    LETTERS,
    hemisphere_in,
    is_shape,
    parse_degrees,
    parse_pair,
)
from alphamst_cli.readers.cells.numbers import Dialect, StoredNumber, is_number, plain_numbers
from alphamst_cli.readers.grid import Row
from alphamst_cli.readers.guess.notation import NAMES, Axis, Notation
from alphamst_cli.readers.source.origin import quoted
from alphamst_cli.readers.table import Layout

_DIGIT = re.compile(r"\d")
_SAME_PLACE = 1e-3  # degrees, by which two spellings of a place may differ
# The letter O is settled by the language of the heading.
_MEANING_OF_O = {
    **dict.fromkeys(("länge", "laenge", "längengrad", "laengengrad", "lengte", "lengtegraad"), "E"),
    **dict.fromkeys(("longitud", "longitudine"), "W"),
}


class CoordinateReader:
    """Collects the coordinates row by row, since one decimal mark has to hold for all."""

    def __init__(self, layout: Layout, notation: Notation) -> None:
        self._layout, self._notation, self._origin = layout, notation, layout.origin
        self._roles = ("lon", "lat") if notation.geographic else ("x", "y")
        self._cells: list[str] = []
        self._lines: list[int] = []
        self._negated: list[int] = []  # positions in `_cells`
        self._unlettered: dict[str, list[int]] = {role: [] for role in self._roles}  # rows, from 0
        self.doubts: dict[str, int] = {}  # each with its first line
        self.systems: dict[str | None, int] = {}  # the SRIDs of WKT, each with its first line

    def add(self, row: Row) -> None:
        axes = self._notation.x, self._notation.y
        for role, axis in zip(self._roles, axes, strict=True):
            for column in axis.columns:
                if not row.cell(column):
                    part = "" if column == axis.column else "a part of "
                    cause = f"{part}the {NAMES[role]} is missing from column {column + 1}"
                    raise self._origin.error(cause, row.line)
        cells = self._halves(row) if self._notation.in_one_cell else [row.cells[a.column] for a in axes]
        self._lines.append(row.line)
        for role, axis, cell in zip(self._roles, axes, cells, strict=True):
            self._cells.append(self._degrees(cell, role, axis, row) if self._notation.geographic else cell)

    def coordinates(self, dialect: Dialect) -> FloatArray:
        numbers = plain_numbers(self._cells, self._lines, self._origin, dialect)
        values = np.array([float(number) for number in numbers])
        values[self._negated] = -np.abs(values[self._negated])
        values = values.reshape(-1, 2)
        for role, axis, column in zip(
            self._roles, (self._notation.x, self._notation.y), values.T, strict=True
        ):
            self._apply_heading(role, axis, column)
        return values

    def _halves(self, row: Row) -> list[str]:
        cell = row.cells[self._notation.x.column]
        if (pair := parse_pair(cell)) is None:
            raise self._origin.error(
                f"cannot read {quoted(cell)} as the two coordinates of a point", row.line
            )
        self.systems.setdefault(pair.srid, row.line)
        is_told = pair.first_axis and not pair.is_geometry
        y_first = pair.first_axis == "lat" if is_told else self._notation.y_first
        return [pair.second, pair.first] if y_first else [pair.first, pair.second]

    def _degrees(self, cell: str, role: str, axis: Axis, row: Row) -> str:
        """The cell as a number. A hemisphere that the row itself gives is noted for later."""
        letter = ""
        if axis.letters is not None and not (letter := hemisphere_in(row.cells[axis.letters], role) or ""):
            cause = f"{quoted(row.cells[axis.letters])} is no hemisphere of a {NAMES[role]}"
            raise self._origin.error(f"{cause}; write {' or '.join(LETTERS[role][:2])}", row.line)
        may_be_packed = bool(letter) and len(cell) > 3 and cell[:4].isdecimal()
        if axis.fractions or may_be_packed or not is_number(cell):
            cell, letter = self._sexagesimal(cell, letter, role, axis, row)
        if letter == EAST_OR_WEST:
            letter = self._meaning_of_o(axis, row.line)
        is_negative = cell.startswith(("-", "−"))
        if not letter:
            self._unlettered[role].append(len(self._lines) - 1)
        elif letter in "SW":
            self._negated.append(len(self._cells))
        if letter and is_negative:
            cause = (
                f"a {NAMES[role]} has both a minus sign and the hemisphere {letter}, and is read as negative"
            )
            self.doubts.setdefault(cause, row.line)
        return cell

    def _sexagesimal(self, cell: str, letter: str, role: str, axis: Axis, row: Row) -> tuple[str, str]:
        parts = [_without_exponent(row.cells[column]) for column in axis.fractions]
        # Some lists repeat the minus sign on each part, which alone can tell -0°30' from 0°30'.
        is_negative = any(part.startswith("-") for part in parts) and cell.strip("-0°") == ""
        text = " ".join([cell, *parts])
        angle = parse_degrees(f"{text} {letter}") or parse_degrees(text)
        if angle is None:
            if (text == cell and not any(map(str.isdigit, cell))) or cell.startswith("="):
                return cell, letter  # refused with the other cells that are no numbers
            cause = f"cannot read the {NAMES[role]} {quoted(text)}; write it like -59.91 or 59°54'36\"S"
            raise self._origin.error(cause, row.line)
        if angle.axis not in (None, role) or (letter and angle.hemisphere not in ("", letter)):
            swap = f"; for the other order, use {self._notation.swapped.option(self._layout)}"
            cause = f"the hemisphere of {quoted(text)} does not fit this {NAMES[role]}"
            raise self._origin.error(cause + (swap if angle.axis != role else ""), row.line)
        size = -angle.size if angle.is_negative or is_negative else angle.size
        return StoredNumber(repr(size)), angle.hemisphere or letter

    def _meaning_of_o(self, axis: Axis, line: int | None) -> str:
        for word in self._layout.heading(axis.column).words:
            if word in _MEANING_OF_O:
                return _MEANING_OF_O[word]
        cause = "the hemisphere O is east in German and west in French or Spanish; write E or W"
        raise self._origin.error(cause, line)

    def _apply_heading(self, role: str, axis: Axis, values: FloatArray) -> None:
        """Give the values the sign that their heading asks for.

        Under `Longitude (°W)` west is positive, unless the list writes it as negative throughout.
        """
        rows, hemisphere = self._unlettered[role], axis.hemisphere
        if hemisphere in ("", "N", "E") or not rows:
            return
        has_positive = bool((values[rows] > 0).any())
        if hemisphere == EAST_OR_WEST:
            hemisphere = self._meaning_of_o(axis, self._layout.line) if has_positive else "E"
        if hemisphere == "E":
            return
        if negative := [row for row in rows if values[row] < 0]:
            meaning = LETTERS[role][0] if has_positive else hemisphere
            cause = f"a {NAMES[role]} in degrees {hemisphere} is negative, and is read as {meaning}"
            self.doubts.setdefault(cause, self._lines[negative[0]])
        if has_positive:
            values[rows] *= -1


def _without_exponent(cell: str) -> str:
    """Programs write a rest of seconds as 3.6e-12, or as .5."""
    return f"{float(cell):.12f}" if re.fullmatch(r"-?(?:\.\d+|\d*\.?\d+[eE][-+]?\d{1,2})", cell) else cell


def lacks_position(row: Row, notation: Notation) -> bool:
    """Tell whether a coordinate is empty, or a word such as `tbd`. One with a digit is a slip, not a gap."""
    cells = row.cell(notation.x.column), row.cell(notation.y.column)
    return not (_DIGIT.search(cells[0]) and _DIGIT.search(cells[1]))


def agree(layout: Layout, one: Notation, other: Notation) -> bool:
    """Tell whether two readings give the first points the same places."""
    first, second = try_reading(layout, one), try_reading(layout, other)
    if first is None or second is None or first.shape != second.shape:
        return False
    orders = [first] if one.geographic == other.geographic else [first, first[:, ::-1]]
    tolerance = _SAME_PLACE if one.geographic or other.geographic else 0
    return any(np.allclose(order, second, rtol=0, atol=tolerance) for order in orders)


def try_reading(layout: Layout, notation: Notation) -> FloatArray | None:
    """The first points by this notation, if they can be read so. Bad rows are refused later."""
    is_usable = bool if notation.geographic or notation.in_one_cell else is_number
    reader = CoordinateReader(layout, notation)
    try:
        for row in layout.sample:
            is_point = all(is_usable(row.cell(i)) and not is_shape(row.cell(i)) for i in notation.columns)
            if is_point and not lacks_position(row, notation):
                reader.add(row)
        values = reader.coordinates(Dialect(degrees=True))  # which warns of nothing
    except InputError:
        return None
    return values if len(values) else None
