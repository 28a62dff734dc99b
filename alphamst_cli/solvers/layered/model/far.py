"""Far columns, which stand for all the parents whose arcs are not listed.

A point has one for each cone in which its sector may start, and for each of its clusters that the parent
may lie outside. It costs the distance to the nearest unlisted point that such a sector could hold.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from alphamst_cli.arrays import FloatArray, IntArray, ranges
from alphamst_cli.geometry.cones import FIRST_RAY, ConeSearch
from alphamst_cli.solvers.layered.model.arcs import Arcs, arcs_of
from alphamst_cli.solvers.layered.model.columns import COLUMN, FAR
from alphamst_cli.solvers.layered.model.geometry import Geometry

CONES = 23  # no usual angle is a multiple of their width, and so none reaches one more cone by a tie
_WIDTH = math.tau / CONES
_SLACK = 1e-6  # radians; far above the problem's tolerance and all rounding
_LEAST_GAP = 0.5  # of the distance to a point's unlisted neighbours; a nearer cluster's gap is free anyway
_QUERIES_AT_ONCE = 10_000


class FarColumns(NamedTuple):
    table: np.ndarray  # COLUMN, sorted by point
    parents: IntArray  # for each, the point whose distance it costs


def far_columns(
    geometry: Geometry, arcs: Arcs, radii: FloatArray, checkpoint: Callable[[], None]
) -> FarColumns:
    """`radii` says how far each point's nearest listed neighbours reach."""
    points, spans, skipped = _levels(geometry, radii)
    search = _search_among_unlisted(geometry, arcs)
    parts = []

    for begin in range(0, len(points), _QUERIES_AT_ONCE):
        checkpoint()
        part = slice(begin, begin + _QUERIES_AT_ONCE)
        nearest = search(points[part], skipped[part])
        parts.append(_nearest_in_sectors(geometry, points[part], nearest))

    distances, parents = map(np.concatenate, zip(*parts, strict=True))
    is_needed = np.isfinite(distances) & (distances <= geometry.rules.reach)
    # At the same cost, a parent outside one more cluster is in more cuts.
    is_needed[:-1] &= (points[:-1] != points[1:])[:, None] | (distances[:-1] < distances[1:])

    levels, cones = np.nonzero(is_needed)
    table = np.zeros(len(levels), COLUMN)
    table["point"] = points[levels]
    table["span"] = spans[levels]
    table["arc"] = FAR - cones
    table["cost"] = geometry.costs(distances[is_needed])
    table["start"], table["length"] = _runs(arcs, points[levels], cones, geometry.angles[points[levels]])
    return FarColumns(table, parents[is_needed])


def cones_of(directions: FloatArray) -> IntArray:
    return ((directions - FIRST_RAY) // _WIDTH).astype(np.int64) % CONES


def cones_in_sectors(angles: FloatArray) -> IntArray:
    """How many cones a sector of each angle can meet, from the one where it starts."""
    return np.minimum(np.ceil((angles + _SLACK) / _WIDTH).astype(np.int64) + 1, CONES)


def _search_among_unlisted(geometry: Geometry, arcs: Arcs) -> Callable[[IntArray, IntArray], IntArray]:
    """Make a search for the nearest unlisted possible parent in each cone.

    It takes points, and the ranges that they skip.
    """
    points = geometry.points
    rules = geometry.rules

    if rules.allowed is None:
        barred = arcs
        if len(rules.forbidden):
            barred = arcs_of(geometry, np.vstack((arcs.edges(), rules.forbidden)))

        parents = np.flatnonzero(geometry.most_children)
        return partial(ConeSearch(points, CONES, parents).nearest, first=barred.first, barred=barred.head)

    edges = rules.permitted(points, rules.allowed)
    unlisted = arcs_of(geometry, edges[~arcs.lists(edges)])

    def search(apexes: IntArray, skipped: IntArray) -> IntArray:
        degrees = np.diff(unlisted.first)[apexes]
        rows = np.repeat(np.arange(len(apexes)), degrees)
        out = ranges(unlisted.first[apexes], degrees)
        others = unlisted.head[out]
        order = np.argsort(np.hypot(*(points[others] - points[apexes[rows]]).T))
        is_outside = (others < skipped[rows, 0]) | (others >= skipped[rows, 1])
        order = order[(is_outside & (geometry.most_children[others] > 0))[order]]
        keys = rows * CONES + cones_of(unlisted.direction[out])
        places, firsts = np.unique(keys[order], return_index=True)
        nearest = np.full(len(apexes) * CONES, -1)
        nearest[places] = others[order[firsts]]
        return nearest.reshape(-1, CONES)

    return search


def _levels(geometry: Geometry, radii: FloatArray) -> tuple[IntArray, IntArray, IntArray]:
    """List each point and then its clusters, as three arrays: the point, the size of the next cluster, and
    the range.
    """
    n = len(radii)
    clusters = geometry.clusters
    points = ranges(clusters.begin[:-1], clusters.size[:-1])
    cluster = np.repeat(np.arange(len(clusters.size) - 1), clusters.size[:-1])
    matters = clusters.gap[cluster] > _LEAST_GAP * radii[points]

    others = np.flatnonzero(~geometry.is_root)
    begins = np.append(others, clusters.begin[cluster[matters]])
    sizes = np.append(np.ones_like(others), clusters.size[cluster[matters]])
    points = np.append(others, points[matters])
    order = np.argsort(points, kind="stable")
    points = points[order]
    begins = begins[order]
    sizes = sizes[order]
    spans = np.where(np.diff(points, append=n) == 0, np.roll(sizes, -1), n)
    return points, spans, np.column_stack((begins, begins + sizes))


def _nearest_in_sectors(
    geometry: Geometry, points: IntArray, nearest: IntArray
) -> tuple[FloatArray, IntArray]:
    """Turn the nearest point in each cone into the nearest in all cones that a sector from that one meets."""
    steps = geometry.points[nearest] - geometry.points[points, None]
    in_cone = np.where(nearest >= 0, np.hypot(steps[..., 0], steps[..., 1]), np.inf)
    distances = in_cone
    parents = nearest

    cones_met = cones_in_sectors(geometry.angles[points])
    for shift in range(1, cones_met.max()):
        shifted = np.where(shift < cones_met[:, None], np.roll(in_cone, -shift, axis=1), np.inf)
        parents = np.where(shifted < distances, np.roll(nearest, -shift, axis=1), parents)
        distances = np.minimum(distances, shifted)

    return distances, parents


def _runs(arcs: Arcs, points: IntArray, cones: IntArray, angles: FloatArray) -> tuple[IntArray, IntArray]:
    """The start and the length of the run of listed arcs that a sector from each cone could hold."""
    keys = 8.0 * arcs.tail + arcs.direction
    begin = arcs.first[points]
    degree = np.diff(arcs.first)[points]

    def arcs_before(directions: FloatArray) -> IntArray:
        laps, rest = np.divmod(directions + math.pi, math.tau)
        return laps.astype(np.int64) * degree + np.searchsorted(keys, 8.0 * points + rest - math.pi) - begin

    rays = FIRST_RAY + _WIDTH * cones
    start = arcs_before(rays - _SLACK)
    end = arcs_before(rays + _WIDTH + angles + _SLACK)
    return start % degree, np.minimum(end - start, degree)
