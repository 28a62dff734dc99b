"""The columns that may hold a table's coordinates, by their headings or by the look of their cells."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from alphamst_cli.readers.cells.degrees import count_coordinates, parse_degrees, parse_pair
from alphamst_cli.readers.cells.headings import EARTH, PLANE, QUALIFIED, USUAL, Heading
from alphamst_cli.readers.cells.numbers import is_number
from alphamst_cli.readers.guess.neighbours import fraction_columns, holds_hemispheres
from alphamst_cli.readers.table import Layout

BY_CELLS = QUALIFIED + 1  # the rank of columns that no heading names


class Candidate(NamedTuple):
    rank: int
    x: int  # or longitude
    y: int  # or latitude; the same column if each cell holds both
    geographic: bool = False  # whether that is already known


def find_candidates(layout: Layout) -> list[Candidate]:
    """The best first. Of two that share their columns, the one on the Earth stays."""
    found = [*_by_headings(layout, EARTH), *_by_headings(layout, PLANE)]
    found += [*_by_letters(layout), *_by_letter_columns(layout), *_in_one_cell(layout)]
    by_columns: dict[frozenset[int], Candidate] = {}
    for candidate in found:
        first = by_columns.setdefault(key := frozenset(candidate[1:3]), candidate)
        by_columns[key] = first._replace(rank=min(first.rank, candidate.rank))
    return sorted(by_columns.values(), key=lambda candidate: candidate.rank)


def axis_by_letters(layout: Layout, column: int) -> str | None:
    """lon or lat, if the cells say so themselves, as 59.91N does."""
    angles = [parse_degrees(value) for value in layout.values(column) if not is_number(value)]
    axes = [angle.axis for angle in angles if angle and angle.is_evident]
    return next((axis for axis in EARTH if 2 * axes.count(axis) > len(layout.values(column))), None)


def _by_headings(layout: Layout, pair: tuple[str, str]) -> Iterator[Candidate]:
    """Headings pair up with their like, and those left over with each other."""
    xs, ys = (_named_columns(layout, axis) for axis in pair)
    ranks = {i: layout.heading(i).rank(axis) for side, axis in zip((xs, ys), pair, strict=True) for i in side}
    # `e` and `n` may be anything, so they count for little, and only side by side.
    weak = {i for i in ranks if pair == PLANE and _is_compass_letter(layout.heading(i))}
    kinds = {i: (layout.heading(i).stem, rank, i in weak) for i, rank in ranks.items()}
    couples: list[tuple[int, int]] = []
    for kind in dict.fromkeys(kinds.values()):
        own_xs, own_ys = ([i for i in side if kinds[i] == kind] for side in (xs, ys))
        couples += zip(own_xs, own_ys, strict=True) if len(own_xs) == len(own_ys) else product(own_xs, own_ys)
    singles = [
        [i for i in side if not any(i in couple for couple in couples) and _is_sure(layout, i, axis)]
        for side, axis in zip((xs, ys), pair, strict=True)
    ]
    for x, y in [*couples, *product(*singles)]:
        is_weak = x in weak or y in weak
        if x != y and (not is_weak or abs(x - y) == 1):
            yield Candidate(BY_CELLS if is_weak else max(ranks[x], ranks[y]), x, y, pair == EARTH)


def _is_compass_letter(heading: Heading) -> bool:
    return not heading.has(*PLANE, rank=USUAL) and any(word in ("n", "e", "s", "w") for word in heading.outer)


def _named_columns(layout: Layout, axis: str) -> list[int]:
    named = [i for i in layout.columns if layout.heading(i).names(axis)]
    usable = [i for i in named if layout.mostly(i, _may_be_coordinate)]
    # A column plainly headed `lat` stays in spite of its cells, so that the first bad one is named.
    usable = usable or [i for i in named if layout.heading(i).rank(axis) == USUAL]
    fractions = {i for column in usable for i in fraction_columns(layout, column)} if axis in EARTH else set()
    return [i for i in usable if i not in fractions]


def _may_be_coordinate(cell: str) -> bool:
    return is_number(cell) or parse_degrees(cell) is not None


def _is_sure(layout: Layout, column: int, axis: str) -> bool:
    heading = layout.heading(column)
    is_plain = heading.rank(axis) < QUALIFIED
    return is_plain or (not heading.is_glued and (axis in EARTH or heading.has(axis, rank=USUAL)))


def _by_letters(layout: Layout) -> Iterator[Candidate]:
    axes = [axis_by_letters(layout, column) for column in layout.columns]
    xs, ys = ([i for i in layout.columns if axes[i] == axis] for axis in EARTH)
    for x, y in zip(xs, ys, strict=False):
        yield Candidate(BY_CELLS, x, y, True)


def _by_letter_columns(layout: Layout) -> Iterator[Candidate]:
    """`44 12 36 N 93 37 12 W`: as many numbers belong to each letter as stand between the two."""
    xs, ys = ([i for i in layout.columns if holds_hemispheres(layout, i, axis)] for axis in EARTH)
    for x, y in product(xs, ys):
        count = abs(x - y) - 1
        for shift in (-count, 1) if 1 <= count <= 3 else ():
            numbers = [letter + shift + i for letter in (x, y) for i in range(count)]
            is_numeric = min(numbers) >= 0 and all(
                layout.mostly(i, lambda c: c[0].isdigit()) for i in numbers
            )
            if is_numeric and (count > 1 or all(layout.mostly(i, _is_precise) for i in numbers)):
                yield Candidate(BY_CELLS, x + shift, y + shift, True)


def _is_precise(cell: str) -> bool:
    return not cell.isdecimal()


def _in_one_cell(layout: Layout) -> Iterator[Candidate]:
    """Beside two columns of numbers, a pair such as `1.5/2.5` needs a telling heading or spelling."""
    numeric = [column for column in layout.columns if layout.is_numeric(column)]
    for column in (i for i in layout.columns if i not in numeric and layout.mostly(i, parse_pair)):
        heading = layout.heading(column)
        is_named = len(heading.axes) == 2 or heading.has("place")
        is_evident = layout.mostly(column, lambda cell: count_coordinates(cell) == 2)
        is_told = layout.mostly(column, lambda cell: (pair := parse_pair(cell)) and pair.first_axis)
        if is_told or is_named + is_evident + (len(numeric) < 2) >= 2:
            yield Candidate(BY_CELLS + (not is_named), column, column)
