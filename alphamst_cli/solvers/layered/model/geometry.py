"""The problem as the model numbers it, its roots, and the whole numbers that stand for costs."""

import math
from typing import NamedTuple

import numpy as np

from alphamst_cli.arrays import BoolArray, FloatArray, IntArray
from alphamst_cli.geometry.edges import lengths_of, unit_scale
from alphamst_cli.geometry.neighbours import nearest_among, nearest_points
from alphamst_cli.problem.problem import Problem
from alphamst_cli.problem.rules import RowRules
from alphamst_cli.solvers.layered.model.clusters import Clusters, nested_clusters
from alphamst_cli.solvers.layered.parameters import Parameters
from alphamst_cli.solvers.roots import roots_of

TREE_BITS = 44  # a network costs about 2^44, so sums of costs and multipliers are exact in doubles
_ROUNDED_DOWN = 1 - 2.0**-48  # further than a proof's checker rounds
_DEAREST = 2.0**50  # a column that is dearer counts as this, which no network below the cutoff can pay
_HEAVIEST = 2.0**62  # keeps single precision finite


class Geometry(NamedTuple):
    problem: Problem  # scaled to an extent near 1, and ordered so that each cluster is a range
    order: IntArray  # for each of its points, the row in the instance
    is_root: BoolArray
    most_children: IntArray  # 0 at a client that is no root
    extras: IntArray  # for each point, the most antennas after its first
    exponent: int  # a cost of 1 is a weight of 2^exponent
    stretch: float  # from a distance between `points` to a cost
    heaviest: float  # more than any network costs
    spanning_tree: IntArray  # the lightest forest
    clusters: Clusters
    spacing: FloatArray  # for each point, the mean cost of the edges to its three nearest possible parents

    @property
    def points(self) -> FloatArray:
        return self.problem.points

    @property
    def angles(self) -> FloatArray:
        return self.problem.equipment.angles

    @property
    def rules(self) -> RowRules:
        return self.problem.rules

    @property
    def usual_angle(self) -> float:
        """Return the median angle of the points that may be parents."""
        return float(np.median(self.angles[self.most_children > 0]))

    @property
    def antenna_cost(self) -> float:
        return float(self.costs(np.array(self.problem.equipment.antenna_cost)))

    @property
    def demands(self) -> FloatArray:
        """Give, for each choice, what its columns sum to."""
        mains = np.ones(len(self.extras))
        return np.append(mains, np.maximum(self.extras, 1)) if self.extras.any() else mains

    def costs(self, distances: FloatArray) -> FloatArray:
        return np.floor(np.minimum(distances * (self.stretch * _ROUNDED_DOWN), _DEAREST))

    def cost_of(self, weight: float) -> float:
        return math.ldexp(weight, -self.exponent)

    def weight_of(self, cost: float) -> float:
        return math.ldexp(cost, self.exponent)

    def numbered(self, edges: IntArray) -> IntArray:
        """Renumber edges from the instance's rows to the model's."""
        return np.argsort(self.order)[edges]


def geometry_of(
    problem: Problem, spanning_tree: IntArray, tree_weight: float, parameters: Parameters
) -> Geometry:
    """`spanning_tree` is the lightest forest. `tree_weight` is any network's cost, or infinite."""
    n = problem.n
    equipment = problem.equipment
    scale = unit_scale(problem.points)
    scaled = problem.points * scale

    extras = equipment.useful_antennas - 1
    heaviest = n * math.hypot(*np.ptp(problem.points, axis=0))
    heaviest += equipment.antenna_cost * (extras.sum() + extras.any())
    exponent = math.frexp(min(tree_weight, heaviest))[1] - TREE_BITS
    stretch = math.ldexp(1.0, 1 - exponent - math.frexp(scale)[1])

    is_root = np.zeros(n, bool)
    is_root[roots_of(problem, spanning_tree)] = True
    most_children = np.minimum(equipment.max_links, n) - ~is_root
    lengths = lengths_of(scaled, spanning_tree)
    order, clusters = nested_clusters(scaled, spanning_tree, lengths, is_root, parameters)

    spacing = _spacing(scaled, most_children)
    if (
        extras.any() and tree_weight < math.inf
    ):  # dear antennas can make the multipliers far larger than edges
        spacing = np.maximum(spacing, tree_weight * scale / n - 3 * lengths.mean())

    return Geometry(
        problem=problem.scaled(scale).reordered(order),
        order=order,
        is_root=is_root[order],
        most_children=most_children[order],
        extras=extras[order],
        exponent=exponent,
        stretch=stretch,
        heaviest=min(math.ldexp(heaviest, -exponent), _HEAVIEST),
        spanning_tree=np.argsort(order)[spanning_tree],
        clusters=clusters,
        spacing=np.clip(spacing[order] * stretch, 1.0, _DEAREST),
    )


def _spacing(points: FloatArray, most_children: IntArray) -> FloatArray:
    distances = nearest_parents(points, most_children, 4)[0]
    if distances.shape[1] == 1:  # a lone parent has no spacing of its own
        return np.maximum(distances[:, 0], distances.mean())
    return np.where(most_children > 0, distances[:, 1:].mean(axis=1), distances[:, :3].mean(axis=1))


def nearest_parents(points: FloatArray, most_children: IntArray, count: int) -> tuple[FloatArray, IntArray]:
    """Give, for each point, the distances and rows of at most `count` that may have children, itself
    included.
    """
    if most_children.all():
        return nearest_points(points, count)

    parents = np.flatnonzero(most_children)
    nearest = parents[nearest_among(points[parents], points, count)]
    return np.linalg.norm(points[nearest] - points[:, None], axis=2), nearest
