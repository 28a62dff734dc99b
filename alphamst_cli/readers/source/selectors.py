"""What follows a file's name after `#`: a sheet or folder, conditions on rows, or the ends of links."""

import re
import shlex
import unicodedata
from collections.abc import Collection, Sequence
from itertools import pairwise
from typing import NamedTuple

from alphamst_cli.readers.source.origin import Origin, listed, quoted

_CONDITION = re.compile(r"(.+?)(!=|>=|<=|=|>|<)(.*)", re.DOTALL)


class Condition(NamedTuple):
    column: str  # a heading, or a number from 1
    operator: str
    value: str

    def __str__(self) -> str:
        return spelled("".join(self))


class Selection(NamedTuple):
    parts: list[str]  # sheets or folders
    conditions: list[Condition]
    ends: list[tuple[str, str]]

    @classmethod
    def parse(cls, selectors: Sequence[str]) -> "Selection":
        selection = cls([], [], [])
        for text in selectors:
            first, _, second = map(str.strip, text.partition(","))
            if match := _CONDITION.fullmatch(text):
                selection.conditions.append(Condition(*map(str.strip, match.groups())))
            elif first and second:
                selection.ends.append((first, second))
            else:
                selection.parts.append(text)
        return selection

    @property
    def columns(self) -> list[str]:
        return [
            *(condition.column for condition in self.conditions),
            *(c for pair in self.ends for c in pair),
        ]


def choose_parts(
    selectors: Sequence[str], names: Collection[str], origin: Origin, noun: str
) -> tuple[list[str], list[str]]:
    """Give the parts of a file that are asked for, and the other selectors. A real name wins, even `a=b`."""
    by_key = {_key(name): name for name in names}
    texts = list(selectors)
    for at, (first, second) in reversed(list(enumerate(pairwise(selectors)))):
        if _key(f"{first}#{second}") in by_key:  # as in `Survey #2`
            texts[at : at + 2] = [f"{first}#{second}"]

    chosen = [text if text in names else by_key[_key(text)] for text in texts if _key(text) in by_key]
    others = [text for text in texts if _key(text) not in by_key]
    for text in Selection.parse(others).parts:
        choices = f"it has {listed(map(quoted, names))}" if names else f"it has no {noun}s"
        raise origin.error(f"there is no {noun} {quoted(text)}; {choices}")
    return chosen, others


def column_number(reference: str) -> int | None:
    return int(reference) if re.fullmatch(r"[0-9]{1,6}", reference) else None


def spelled(selector: str) -> str:
    """Spell a selector for a message, ready to be pasted after the file's name in a shell."""
    return shlex.quote("#" + " ".join(selector.split()).replace("#", "##"))


def fold(text: str) -> str:
    """Take away the differences of letter case, spacing and encoding."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def letters_of(heading: str) -> str:
    """Keep only letters and digits, so that `clearance_m` and `Clearance (m)` are the same."""
    return "".join(filter(str.isalnum, fold(heading))) or heading


def _key(name: str) -> str:
    return fold(name.replace("#", " # "))
