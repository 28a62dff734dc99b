"""Match the ids in links and equipment to the sites."""

import re
import unicodedata
from collections.abc import Sequence
from difflib import get_close_matches
from heapq import nsmallest

import numpy as np

from alphamst_cli.arrays import IntArray
from alphamst_cli.problem.instance import Instance
from alphamst_cli.readers.source.origin import quoted
from alphamst_cli.text import guarded_forms

UNKNOWN = -1

_MOST_COMPARED = 5000  # ids, with an unknown one
_MOST_SPELLINGS = 100_000  # remembered beside the ids themselves
_WHOLE_NUMBER = re.compile(r"-?[0-9]{1,15}")
_ZERO_DECIMALS = re.compile(r"(?<=[0-9])[.,]0{1,2}$")  # three zeros may be thousands
_EXPONENT_FORM = re.compile(r"[0-9](?:\.[0-9]+)?[eE]\+0[0-5]")  # as NumPy saves; Excel rounds larger ones


class SiteIds:
    """An id's *index* is its place in `names`: first the instance's points, then those that were left out."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.names = [*map(str, instance.ids), *instance.left_out]
        self._indices = _Indices(self.names)

        # For each index the row of its point, or of the one that it was merged into; else -1.
        kept = [UNKNOWN if name is None else self.index(name) for name in instance.left_out.values()]
        self.rows = np.array([*range(instance.n), *kept], np.int64)
        self.rows[self.rows >= instance.n] = -1

    def index(self, cell: str) -> int:
        return self._indices[cell]

    def indices(self, cells: Sequence[str]) -> IntArray:
        return np.fromiter(map(self._indices.__getitem__, cells), np.int64, len(cells))

    def is_id(self, cell: str) -> bool:
        return self._indices[cell] != UNKNOWN

    def resembles_id(self, cell: str) -> bool:
        return bool(cell) and bool(_WHOLE_NUMBER.fullmatch(cell) or self._nearest(cell, 0.7))

    def other_column(self, cell: str) -> str | None:
        """The `--columns` with which the cell would be an id."""
        return next((option for option, names in self.instance.other_ids.items() if cell in names), None)

    def why_unknown(self, cell: str) -> str:
        cause = f"no point has the id {quoted(cell)}"
        if option := self.other_column(cell):
            return f"{cause}, but another column of the sites has it; take their ids from there with {option}"
        return f"{cause}; the nearest id is {quoted(self._nearest(cell, 0.0)[0])}"

    def _nearest(self, cell: str, least_likeness: float) -> list[str]:
        """One id, or none."""
        if _WHOLE_NUMBER.fullmatch(cell) and (numbers := list(filter(_WHOLE_NUMBER.fullmatch, self.names))):
            return [min(numbers, key=lambda name: abs(int(name) - int(cell)))]

        wanted = cell.casefold()[:200]
        letters = set(wanted)
        likely = nsmallest(_MOST_COMPARED, self.names, key=lambda name: len(letters ^ set(name.casefold())))
        names = {name.casefold(): name for name in likely}
        return [names[name] for name in get_close_matches(wanted, names, 1, least_likeness)]


class _Indices(dict[str, int]):
    """Learns other spellings as they come, since a survey repeats each a thousand times."""

    def __init__(self, names: list[str]) -> None:
        super().__init__((name, index) for index, name in enumerate(names))
        for form, name in guarded_forms(names).items():
            self.setdefault(form, self[name])
        self._room = len(names) + _MOST_SPELLINGS
        self._by_plain_form: dict[str, int] = {}
        for index, form in enumerate(map(_plain_form, names)):
            self._by_plain_form[form] = UNKNOWN if form in self._by_plain_form else index

    def __missing__(self, cell: str) -> int:
        index = self._by_plain_form.get(_plain_form(cell), UNKNOWN)
        if len(self) < self._room:
            self[cell] = index
        return index


def _plain_form(name: str) -> str:
    """Strip a name of the differences that programs make and nobody means: 7.0 for 7, and ways to encode
    text.
    """
    name = " ".join(unicodedata.normalize("NFKC", name).split())
    if _EXPONENT_FORM.fullmatch(name):
        return repr(float(name)).removesuffix(".0")
    return _ZERO_DECIMALS.sub("", name)
