"""Points at one place: exactly, or but for rounding noise."""

from itertools import product
from typing import NamedTuple

import numpy as np

from alphamst_cli.arrays import FloatArray

_NOISE_DEGREES = 6e-8  # under a centimetre, and more than rounding to seven decimals changes
_NOISE_OF_SPREAD = 1e-9
_NOISE_OF_SIZE = 1e-13  # spreadsheets keep 15 digits


class Repeat(NamedTuple):
    row: int
    first: int  # the earlier row at that place
    is_exact: bool


def find_repeats(places: FloatArray, noise: float) -> list[Repeat]:
    """List the points that repeat an earlier one, in the order of their rows.

    A point within `noise` of an earlier one in both coordinates repeats it.
    """
    first_rows: dict[tuple[float, float], int] = {}
    cells: dict[
        tuple[float, float], tuple[int, float, float]
    ] = {}  # a square of side `noise` holds one point
    repeats = []
    for row in _crowded_rows(places, noise):
        x, y = places[row].tolist()
        if (first := first_rows.setdefault((x, y), row)) != row:
            repeats.append(Repeat(row, first, True))
        elif noise:
            i, j = x // noise, y // noise
            around = filter(None, map(cells.get, product((i - 1, i, i + 1), (j - 1, j, j + 1))))
            if near := [first for first, u, v in around if abs(u - x) <= noise and abs(v - y) <= noise]:
                repeats.append(Repeat(row, min(near), False))
            else:
                cells[i, j] = row, x, y
    return repeats


def rounding_noise(places: FloatArray, geographic: bool) -> float:
    """Estimate how far rounding may move a point.

    In a plane that follows the bulk of the points, so that one far away does not blur the others.
    """
    if geographic:
        return _NOISE_DEGREES
    middle = np.sort(places, axis=0)[len(places) // 2]
    spread = np.sort(np.abs(places - middle).max(axis=1))[len(places) // 2]
    return float(max(_NOISE_OF_SPREAD * spread, _NOISE_OF_SIZE * np.abs(middle).max()))


def _crowded_rows(places: FloatArray, noise: float) -> list[int]:
    """Rows with a close neighbour along one slanted line, which spares a look at all the others."""
    along = places[:, 0] * 0.618034 + places[:, 1]
    order = np.argsort(along)
    close = np.flatnonzero(np.diff(along[order]) <= 2 * noise)
    return sorted({*order[close].tolist(), *order[close + 1].tolist()})
