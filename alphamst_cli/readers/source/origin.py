"""Messages that say where in a file the trouble is."""

import warnings
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from alphamst_cli.problem.errors import InputError
from alphamst_cli.problem.instance import MAX_POINTS
from alphamst_cli.text import counted

MOST_LISTED = 10
MAX_DEPTH = 100  # of nested elements, objects and arrays
TOO_DEEP = f"it is nested deeper than the limit of {MAX_DEPTH} levels"
CONVERT_MAP = "convert it with GDAL: ogr2ogr -f GeoJSON -t_srs EPSG:4326 sites.geojson FILE"

_LONGEST_QUOTE = 40


class Doubt(NamedTuple):
    """A warning that is not given yet."""

    cause: str
    line: int | None = None


@dataclass(frozen=True)
class Origin:
    """A file, or one of its sheets, layers or lists."""

    name: str
    unit: str = "line"

    def error(self, cause: str, line: int | None = None) -> InputError:
        return InputError(self._message(cause, line))

    def warn(self, cause: str, line: int | None = None) -> None:
        warnings.warn(self._message(cause, line), stacklevel=2)

    def warn_of(self, doubts: Iterable[Doubt]) -> None:
        for doubt in doubts:
            self.warn(*doubt)

    def check_point_count(self, count: int, what: str = "points") -> None:
        if count > MAX_POINTS:
            raise self.error(f"it has more than the limit of {MAX_POINTS:,} {what}")

    def _message(self, cause: str, line: int | None) -> str:
        return f"{self.name}: {cause}" if line is None else f"{self.name}, {self.unit} {line}: {cause}"


class Skipped:
    """Counts the rows of one file that are skipped for one reason, and names the first in a warning."""

    def __init__(self, origin: Origin, noun: str, reason: str) -> None:
        self._origin = origin
        self._noun = noun
        self._reason = reason
        self._first: list[str] = []
        self.count = 0

    @property
    def has_room(self) -> bool:
        return len(self._first) < MOST_LISTED

    def add(self, name: str, line: int | None) -> None:
        if self.has_room:
            place = "" if line is None else f"{self._origin.unit} {line}"
            self._first.append(" in ".join(filter(None, (name, place))))
        self.count += 1

    def warn(self) -> None:
        if self.count:
            which = listed(self._first, total=self.count)
            self._origin.warn(f"skipped {counted(self.count, self._noun)} {self._reason}: {which}")


def tallied(nouns: Iterable[str]) -> str:
    """Count the nouns, as in `2 lines and 1 area`. The plural is that of a noun's words before `with`."""
    phrases = []
    for noun, count in Counter(nouns).items():
        head, word, rest = noun.partition(" with")
        phrases.append(f"{counted(count, head)}{word}{rest}")
    return " and ".join(phrases)


def listed(items: Iterable[str], word: str = "and", most: int = MOST_LISTED, total: int = 0) -> str:
    """Write a list as in `a, b and 3 more`. `total` counts the items that are not given too."""
    texts = list(items)
    more = max(total, len(texts)) - min(most, len(texts))
    texts = [*texts[:most], f"{more:,} more"] if more else texts
    return f"{', '.join(texts[:-1])} {word} {texts[-1]}" if len(texts) > 1 else "".join(texts)


def quoted(text: str) -> str:
    """Quote a user's text, short enough for a message."""
    return repr(text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "…")
