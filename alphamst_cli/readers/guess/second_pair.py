"""A second pair of coordinates in a row, such as that of a hub, which may be a site that has no row."""

from collections.abc import Iterator, Sequence
from itertools import islice, product

import numpy as np

from alphamst_cli.arrays import FloatArray
from alphamst_cli.readers.cells.numbers import Quantities
from alphamst_cli.readers.grid import MOST_COLUMNS
from alphamst_cli.readers.guess.candidates import Candidate
from alphamst_cli.readers.guess.notation import Axis, Notation
from alphamst_cli.readers.guess.positions import agree, try_reading
from alphamst_cli.readers.table import Layout

_MOST_PAIRS = 8


def doubting_second_pair(layout: Layout, notation: Notation, candidates: Sequence[Candidate]) -> Notation:
    """Find the pair by its headings, or in any language by numbers that lie among those of the first."""
    places = try_reading(layout, notation)
    if places is None or notation.doubts:
        return notation

    near = [set(_columns_near(layout, notation, axis, places)) for axis in (0, 1)]
    pairs = [
        (candidate.x, candidate.y)
        for candidate in candidates
        if (candidate.geographic and notation.geographic)
        or (candidate.x in near[0] and candidate.y in near[1])
    ]
    if (np.abs(np.median(places, axis=0)) > 5 * _reach(places)).any():  # or any small number would do
        pairs += islice(((x, y) for x, y in product(*map(sorted, near)) if x != y), _MOST_PAIRS)

    others = [Notation(Axis(x), Axis(y), notation.geographic) for x, y in pairs]
    for column in (candidate.x for candidate in candidates if candidate.x == candidate.y):
        orders = (Notation(Axis(column), Axis(column), notation.geographic, first) for first in (False, True))
        others += [other for other in orders if _lies_near(try_reading(layout, other), places)][:1]

    for other in others:
        if other.columns & notation.columns or try_reading(layout, other) is None:
            continue
        if not agree(layout, notation, other) and not _is_rough_copy(layout, other, places):
            names = " and ".join(map(layout.name, sorted(other.columns)))
            cause = f"the second pair of coordinates, in {names}, is ignored"
            advice = f"give any site in it a row of its own; {notation.option(layout)} confirms the first"
            return notation.doubting(f"{cause}; {advice}")
    return notation


def _columns_near(layout: Layout, notation: Notation, axis: int, places: FloatArray) -> Iterator[int]:
    middle = np.median(places[:, axis])
    for column in layout.columns[:MOST_COLUMNS]:
        is_free = column not in notation.columns and layout.is_numeric(column)
        if is_free and (layout.has_fractions(column) or not notation.geographic):
            quantities = Quantities(layout.values(column))
            numbers = [number for cell in layout.values(column) for number in quantities.readings(cell)[:1]]
            if numbers and abs(np.median(numbers) - middle) <= _reach(places):
                yield column


def _lies_near(others: FloatArray | None, places: FloatArray) -> bool:
    return others is not None and np.abs(np.median(others, 0) - np.median(places, 0)).max() <= _reach(places)


def _reach(places: FloatArray) -> float:
    return float(max(2 * np.ptp(places, axis=0).max(), 1e-3 * np.abs(places).min()))


def _is_rough_copy(layout: Layout, other: Notation, places: FloatArray) -> bool:
    """Whole degrees whose minutes stand in further columns are a rough copy, and so are rounded metres."""
    copy = try_reading(layout, other)
    if copy is None or copy.shape != places.shape:
        return False
    return bool((copy % 1 == 0).all() and (np.abs(np.abs(copy) - np.abs(places)) < 1).all())
