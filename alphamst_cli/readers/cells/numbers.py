"""Coordinates as people write them: a decimal point or comma, and digits in groups."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from alphamst_cli.arrays import FloatArray
from alphamst_cli.problem.limits import MAX_COORDINATE
from alphamst_cli.readers.source.origin import Origin, quoted


class StoredNumber(str):
    """A number that a program stored as one, so that its decimal mark is a point in every country."""


class Dialect(NamedTuple):
    """What is known about the numbers besides their own text."""

    semicolons: bool = False  # the sign of a country that writes decimal commas
    degrees: bool = False  # too small for groups of thousands


_GROUP_MARKS = " '’\u00a0\u2009\u202f"
_OTHER_MARK = {".": ",", ",": "."}


def _number_form(mark: str) -> re.Pattern[str]:
    grouped = rf"[1-9][0-9]{{0,2}}(?:[{_OTHER_MARK[mark]}{_GROUP_MARKS}][0-9]{{3}})+"
    plain = rf"(?:[0-9]+(?:[{mark}][0-9]*)?|[{mark}][0-9]+)(?:[eE][-+−]?[0-9]+)?"
    return re.compile(rf"[-+−]?(?:{plain}|{grouped}(?:[{mark}][0-9]+)?)")


_FORMS = {mark: _number_form(mark) for mark in ".,"}
_TO_PLAIN = {
    mark: str.maketrans(mark + "−", ".-", other + _GROUP_MARKS) for mark, other in _OTHER_MARK.items()
}
_NOT_FINITE = re.compile(r"[-+−]?(?:nan|inf|infinity|∞)", re.IGNORECASE)
_WITH_UNIT = re.compile(r"(.*[0-9])\s*([^\W\d_]{1,4}|[%°])")
_LONGEST_QUANTITY = 40


def is_number(cell: str) -> bool:
    """`nan` and `inf` count, so that their row is refused and not skipped as a title."""
    return bool(_FORMS["."].fullmatch(cell) or _FORMS[","].fullmatch(cell) or _NOT_FINITE.fullmatch(cell))


def count_numbers(cells: Sequence[str]) -> int:
    return sum(map(is_number, cells))


def split_unit(cell: str) -> tuple[str, str] | None:
    """The number and the unit, which may be empty, of a cell such as `-3.5 dB`."""
    if len(cell) > _LONGEST_QUANTITY:
        return None
    match = _WITH_UNIT.fullmatch(cell)
    number, unit = (match[1], match[2]) if match else (cell, "")
    return (number, unit) if any(form.fullmatch(number) for form in _FORMS.values()) else None


class Quantities:
    """Reads the numbers of one column, with the decimal mark and the unit that its first cells have."""

    def __init__(self, sample: Sequence[str], semicolons: bool = False, unit: str | None = None) -> None:
        parts = list(filter(None, map(split_unit, sample)))
        units = Counter(part[1] for part in parts).most_common(1)
        self.unit = (units[0][0] if units else "") if unit is None else unit

        proven = {
            mark
            for number, _ in parts
            for mark, other in _OTHER_MARK.items()
            if not _FORMS[other].fullmatch(number)
        }
        # The marks that may be the decimal one in a cell such as `1,250`.
        self._marks = proven if len(proven) == 1 else set(_FORMS)
        self._has_points = self._marks == {"."} or (len(self._marks) == 2 and not semicolons)

    def plain_readings(self, cells: Sequence[str]) -> FloatArray | None:
        """Read many cells at once, if each is a plain number."""
        text = "\n".join(cells)
        if self._marks == {","} and "." not in text:
            cells = text.replace(",", ".").split("\n") if text.count("\n") < len(cells) else cells
        elif not self._has_points and ("." in text or "," in text):
            return None
        try:
            numbers = np.fromiter(map(float, cells), float, len(cells))
        except ValueError:
            return None
        return None if np.isnan(numbers).any() else numbers

    def readings(self, cell: str) -> list[float]:
        """No number, one, or the two that an ambiguous cell may mean."""
        try:
            if self._has_points or isinstance(cell, StoredNumber):
                number = float(cell)
                return [] if math.isnan(number) else [number]
            if self._marks == {","} and "." not in cell and cell[-1:].isdigit():
                return [float(cell.replace(",", "."))]
        except ValueError:
            pass

        text, unit = split_unit(cell) or ("", "")
        if unit not in ("", self.unit):
            return []
        marks = {mark for mark, form in _FORMS.items() if form.fullmatch(text)}
        if len(marks) == 2:
            marks = {"."} if self._has_points and "," not in text else self._marks
        return sorted({float(text.translate(_TO_PLAIN[mark])) for mark in marks})


def plain_numbers(cells: Sequence[str], lines: Sequence[int], origin: Origin, dialect: Dialect) -> list[str]:
    """Rewrite x0, y0, x1, ... as `float` reads them. `lines` has one entry for each point."""
    to_plain = _TO_PLAIN[_decimal_mark(cells, lines, origin, dialect)]
    numbers = [cell if isinstance(cell, StoredNumber) else cell.translate(to_plain) for cell in cells]
    for i, number in enumerate(numbers):
        if not abs(float(number)) <= MAX_COORDINATE:
            raise origin.error(
                f"{quoted(cells[i])} is beyond the limit of ±{MAX_COORDINATE:g}", lines[i // 2]
            )
    return numbers


def _decimal_mark(cells: Sequence[str], lines: Sequence[int], origin: Origin, dialect: Dialect) -> str:
    """One mark holds for the whole file, so `12,5` on any line settles what `1,250` means."""
    proofs: dict[str, int] = {}  # for each mark, the first cell that can be read with it alone
    doubts: dict[str, int] = {}  # for each mark, the first cell in which it may also group thousands
    for i, cell in enumerate(cells):
        if isinstance(cell, StoredNumber):
            continue
        with_point, with_comma = _FORMS["."].fullmatch(cell), _FORMS[","].fullmatch(cell)
        if not (with_point or with_comma):
            raise origin.error(_why_no_number(cell), lines[i // 2])
        if not (with_point and with_comma):
            proofs.setdefault("." if with_point else ",", i)
        elif "." in cell or "," in cell:
            (proofs if dialect.degrees else doubts).setdefault("." if "." in cell else ",", i)
    if not (marks := proofs or doubts):
        return "."
    if len(marks) == 2:
        first, second = sorted(marks.values())
        raise origin.error(
            f"{quoted(cells[second])} and {quoted(cells[first])} in {origin.unit} {lines[first // 2]} "
            "use different decimal marks; use one throughout",
            lines[second // 2],
        )
    [(mark, i)] = marks.items()
    if proofs or (mark == "." and not dialect.semicolons):
        return mark
    decimal, whole = cells[i].replace(mark, "."), cells[i].replace(mark, "")
    if dialect.semicolons and (mark == "," or all(mark in cell for cell in cells)):
        origin.warn(f"{quoted(cells[i])} is read as a decimal fraction, not as {whole}", lines[i // 2])
        return mark
    raise origin.error(
        f"{quoted(cells[i])} may be a decimal fraction or thousands; write {decimal}0 or {whole}, "
        "and likewise in the other rows",
        lines[i // 2],
    )


def _why_no_number(cell: str) -> str:
    if _NOT_FINITE.fullmatch(cell):
        return f"the coordinate {quoted(cell)} is not a finite number"
    if cell.startswith("="):
        return f"the formula {quoted(cell)} has no saved value; open the file in a spreadsheet and save it"
    return f"the coordinate {quoted(cell)} is not a number"
