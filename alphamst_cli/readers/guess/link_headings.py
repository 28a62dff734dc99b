"""Headings that name the two ends of a link. They matter where ids are numbers, like other values."""

import re
from collections.abc import Sequence

from alphamst_cli.readers.site_ids import SiteIds

Sides = tuple[list[int], list[int]]  # for each end, the columns whose headings name it

# These name nothing but the ends. The others also head a pair of heights or channels.
_SURE_WORDS = (
    "from to",
    "source target",
    "source destination",
    "source dest",
    "src dst",
    "origin destination",
)
_END_WORDS = (
    *_SURE_WORDS,
    *("start end", "tail head", "first second", "near far", "parent child", "tx rx", "transmitter receiver"),
    *("observer target", "von nach", "fra til", "van naar", "a b", "a z", "i j", "u v", "1 2"),
)
_OTHER_WORDS = {"id", "name", "site", "node", "point", "mast", "tower", "station", "end", "vertex"}
_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|[^\W_]")
_LONGEST_HEADING = 100
_MOST_HEADINGS = 200


def headed_pairs(cells: Sequence[str], only_sure: bool = False) -> list[Sides]:
    """Find headings that pair up as `from_id,to_id` and `Site A,Site B` do, the surest first."""
    headings = [_words(cell) for cell in cells[:_MOST_HEADINGS]]
    pairs = []
    for ends in map(str.split, _SURE_WORDS if only_sure else _END_WORDS):
        first, second = (
            [i for i, words in enumerate(headings) if end in words and words - _OTHER_WORDS <= {end}]
            for end in ends
        )
        if first and second and first != second:
            pairs.append((first, second))
    return pairs


def names_ends(cells: Sequence[str], ids: SiteIds) -> bool:
    """`a,b` and `Mast 1,Mast 2` may well be a link, also where one of them is spelt otherwise as an id."""
    if sum(ids.is_id(cell) and not cell.isdecimal() for cell in cells[:_MOST_HEADINGS]) >= 2:
        return False

    for sides in headed_pairs(cells):
        headings = [cells[columns[0]] for columns in sides]
        if not any(map(str.isalpha, "".join(headings))) and sum(map(bool, cells)) > 2:
            continue  # two values of a row
        is_weak = any(len(word) == 1 for word in _words(headings[0]))
        if sum(map(ids.is_id, headings)) < (1 if is_weak else 2):
            return True
    return False


def may_be_headings(cells: Sequence[str]) -> bool:
    """Two ids may be headings if they are like `from,to`, `node1,node2` or `Site A,Site B`, but not `A,B`."""
    first, second = (cell.casefold() for cell in cells)
    is_lettered = first[:-1] == second[:-1] and first[-1] + second[-1] == "ab"
    return len(first) > 3 and (is_lettered or bool(headed_pairs(cells)))


def split_words(cell: str) -> list[str]:
    return [word for word in re.split(r"[\s,;|]+", cell) if word]


def _words(cell: str) -> set[str]:
    return {word.lower() for word in _WORD.findall(cell)} if len(cell) <= _LONGEST_HEADING else set()
