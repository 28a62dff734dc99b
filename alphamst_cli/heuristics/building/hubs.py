"""A heavy tree that exists for every α ≥ π/3: a star, or three hubs with leaves.

Carmi, Katz, Lotker and Rosén proved that a tree exists. The cone in `_bases` is that of a lemma by Ackerman,
Gelander and Pinchasi (arXiv:1106.0855).
"""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from alphamst_cli.arrays import FloatArray, IntArray
from alphamst_cli.problem.sectors import TOLERANCE

ComplexArray = NDArray[np.complex128]

_SIXTY = math.pi / 3
_ROUNDING = TOLERANCE / 4


def hub_tree(points: FloatArray, alpha: float) -> IntArray | None:
    """Build a feasible tree of hubs and leaves. There may be none only below π/3."""
    places = points[:, 0] + 1j * points[:, 1]
    hull = _convex_hull(points)
    sides = np.angle(places[np.roll(hull, -1)] - places[hull])
    corners = np.abs(_wrapped(sides - np.roll(sides, 1) - math.pi))

    if corners.min() <= alpha + _ROUNDING:
        centre = hull[np.argmin(corners)]
        leaves = np.delete(np.arange(len(points)), centre)
        return np.column_stack((np.full(len(leaves), centre), leaves))

    if alpha < _SIXTY - _ROUNDING:
        return None
    for x, y in _bases(places, hull, sides):
        tree = _tree_on_base(places, x, y)
        if tree is not None:
            return tree
    return None


def _convex_hull(points: FloatArray) -> IntArray:
    """Anticlockwise, by monotone chains; Qhull refuses flat sets, which are common input here."""
    order = np.lexsort((points[:, 1], points[:, 0])).tolist()
    xs, ys = (points / np.ptp(points, axis=0).max()).T.tolist()
    hull: list[int] = []
    for walk in (order, order[::-1]):
        chain: list[int] = []
        for c in walk:
            while len(chain) > 1:
                a, b = chain[-2:]
                if (xs[b] - xs[a]) * (ys[c] - ys[b]) > (ys[b] - ys[a]) * (xs[c] - xs[b]):
                    break
                chain.pop()
            chain.append(c)
        hull += chain[:-1]
    return np.array(hull)


def _bases(places: ComplexArray, hull: IntArray, sides: FloatArray) -> Iterator[tuple[int, int]]:
    """Hull points X, Y, likeliest first, such that the cone of 60° that touches both is isosceles.

    The cone is rolled round the hull, so there are only two pairs to try for each side.
    """
    order = np.argsort(sides)
    events = np.sort(_wrapped(np.concatenate((sides + _SIXTY, sides - _SIXTY))))
    spans = np.diff(events, append=events[0] + math.tau)
    middles = events + spans / 2
    xs, ys = (
        hull[order[np.searchsorted(sides[order], _wrapped(middles + offset)) % len(hull)]]
        for offset in (-_SIXTY, _SIXTY)
    )
    misses = np.abs(_wrapped(np.angle(places[ys] - places[xs]) - middles)) - spans / 2
    for pair in np.argsort(misses):
        if xs[pair] != ys[pair] and misses[pair] < 1e-6:
            yield xs[pair], ys[pair]


def _tree_on_base(places: ComplexArray, x: int, y: int) -> IntArray | None:
    base = np.angle(places[y] - places[x])
    z = int(np.argmax(((places - places[x]) * np.exp(-1j * base)).imag))
    if z in (x, y):
        return None

    hubs = np.array([x, y, z])
    headings = _wrapped(np.angle(places - places[hubs, None]) - base)
    if headings[1, z] > 2 * _SIXTY:
        spine = [(x, y), (y, z)]
        first_rays = [300, 120, 300]
    elif headings[0, z] < _SIXTY:
        spine = [(x, y), (x, z)]
        first_rays = [0, 180, 180]
    else:
        spine = [(x, z), (y, z)]
        first_rays = [60, 60, 240]

    off_axis = np.abs(_wrapped(headings - np.radians(first_rays)[:, None] - _SIXTY / 2))
    reach = np.where(off_axis <= _SIXTY / 2 + _ROUNDING, np.abs(places - places[hubs, None]), np.inf)
    leaves = np.delete(np.arange(len(places)), hubs)
    row = {x: 0, y: 1, z: 2}
    spine_reach = [reach[row[a], b] + reach[row[b], a] for a, b in spine]
    if np.isinf(reach[:, leaves].min(axis=0)).any() or np.isinf(spine_reach).any():
        return None
    return np.vstack((spine, np.column_stack((hubs[reach[:, leaves].argmin(axis=0)], leaves))))


def _wrapped(angles: FloatArray) -> FloatArray:
    return (angles + math.pi) % math.tau - math.pi
