"""Take the better parts of two networks.

The edges that only one of them has fall into clusters that share no point. So each cluster can come from
either network with a known gain and without breaking a sector, and only connectivity has to be checked.
"""

import numpy as np

from alphamst_cli.arrays import BoolArray, FloatArray, IntArray, sums_by
from alphamst_cli.compiled import kernel
from alphamst_cli.geometry.edges import lengths_of
from alphamst_cli.geometry.spanning import merged_roots
from alphamst_cli.graphs.union_find import components, unite
from alphamst_cli.heuristics.parameters import DEFAULTS, Parameters
from alphamst_cli.heuristics.state.forest import required_forest
from alphamst_cli.heuristics.state.masts import bare_masts
from alphamst_cli.problem.problem import Problem


def crossover(
    problem: Problem, first: IntArray, second: IntArray, parameters: Parameters = DEFAULTS
) -> IntArray:
    """A network that costs no more than either."""
    n = problem.n
    both = np.vstack((first, second))
    keys = both.min(axis=1) * n + both.max(axis=1)
    _, kinds, counts = np.unique(keys, return_inverse=True, return_counts=True)
    is_shared = counts[kinds] == 2
    shared = first[is_shared[: len(first)]]
    edges = both[~is_shared]
    in_second = np.flatnonzero(~is_shared) >= len(first)

    leaders = components(n, edges)
    cluster_leaders, clusters = np.unique(leaders[edges[:, 0]], return_inverse=True)
    merged = merged_roots(problem, first) if problem.has_equipment else np.arange(n)
    joints = np.unique(components(n, merged[shared])[merged], return_inverse=True)[1][edges]

    # What each cluster's antennas cost more in the first network than in the second.
    savings = sums_by(leaders, _antenna_savings(problem, first, second), n)[cluster_leaders]
    lengths = lengths_of(problem.points, edges)
    in_pairs = len(savings) <= parameters.most_paired_clusters

    children = []
    for in_donor, sign in ((in_second, 1), (~in_second, -1)):
        gains = sums_by(clusters, np.where(in_donor, -lengths, lengths), len(savings)) + sign * savings
        order = np.argsort(-gains, kind="stable")
        swapped = _swap_clusters(joints, clusters, in_donor, gains, order, in_pairs)
        is_taken = swapped[clusters] == in_donor
        is_from_second = swapped if sign > 0 else ~swapped
        children.append((lengths[is_taken].sum() - savings[is_from_second].sum(), is_taken))

    _, is_taken = min(children, key=lambda child: child[0])
    return np.vstack((shared, edges[is_taken]))


def _antenna_savings(problem: Problem, first: IntArray, second: IntArray) -> FloatArray:
    """Give, for each site, how much less its antennas cost in the second network."""
    savings = np.zeros(problem.n)
    for network, sign in ((first, 1), (second, -1)):
        masts = bare_masts(problem, network)
        if masts is not None:
            required_forest(problem.points, problem.alpha, network, masts)
            savings += sign * masts.antenna_cost * (masts.sites["antennas"] - 1)
    return savings


@kernel
def _swap_clusters(
    joints: IntArray,
    clusters: IntArray,
    in_donor: BoolArray,
    gains: FloatArray,
    order: IntArray,
    in_pairs: bool,
) -> BoolArray:
    """Greedily swap each cluster that gains, alone or with one more that keeps the tree connected."""
    swapped = np.zeros(len(gains), np.bool_)
    for place, cluster in enumerate(order):
        for partner in order[place : len(order) if in_pairs else place + 1]:
            if swapped[cluster] or gains[cluster] + gains[partner] <= 0:
                break
            if not swapped[partner]:
                swapped[cluster] = swapped[partner] = True
                if not _is_tree(joints, clusters, in_donor, swapped):
                    swapped[cluster] = swapped[partner] = False
    return swapped


@kernel
def _is_tree(joints: IntArray, clusters: IntArray, in_donor: BoolArray, swapped: BoolArray) -> bool:
    """`joints` are the edges' ends once the shared edges are contracted."""
    needed = len(joints) // 2
    leaders = np.arange(needed + 1)
    for edge in range(len(joints)):
        if swapped[clusters[edge]] == in_donor[edge]:
            if not unite(leaders, joints[edge, 0], joints[edge, 1]):
                return False
            needed -= 1
    return needed == 0
