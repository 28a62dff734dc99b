"""A family of cuts: each edge of a tree on three points or more touches another edge.

The two must fit in one sector at the end that they share. So x_ij is at most the sum of x over the edges
that are within α of it, at i or at j. Run this file to see what that adds to the bound of Fx++.
"""

from collections.abc import Iterator

import numpy as np

from alphamst_cli import bound

Row = tuple[dict[tuple[int, int], float], float]


def separate(values: np.ndarray, points: np.ndarray, alpha: float) -> Iterator[Row]:
    places = points[:, 0] + 1j * points[:, 1]
    for i, j in np.argwhere(np.triu(values) > 1e-6).tolist():
        touching = _within_angle(places, i, j, alpha) + _within_angle(places, j, i, alpha)
        if values[i, j] > sum(values[edge] for edge in touching) + 1e-4:
            yield {(i, j): 1.0} | dict.fromkeys(touching, -1.0), 0.0


def _within_angle(places: np.ndarray, i: int, j: int, alpha: float) -> list[tuple[int, int]]:
    turns = np.abs(np.angle((places - places[i]) / (places[j] - places[i])))
    return [(i, k) for k in np.flatnonzero(turns <= alpha + 1e-8).tolist() if k not in (i, j)]


if __name__ == "__main__":
    for separators in ([], [separate]):
        result = bound("berlin52", "pi/3", "fx++", separators=separators)
        print(f"{len(separators)} separators: {result.lower_bound:.1f}")
