"""Tight rules on more points than a tile holds. They are built round a tree, so one is known to exist."""

import itertools
import math

import numpy as np
import pytest
from scipy.spatial import KDTree

from alphamst_cli import Rules, solve
from alphamst_cli.heuristics.improving.local_search import LocalSearch
from alphamst_cli.heuristics.state.forest import edges_of, required_forest
from tests.support.brute_force import obey
from tests.support.point_sets import point_set


@pytest.mark.parametrize("kind", ["sparse", "blocked and short", "half built"])
def test_a_tree_is_found_and_obeys(kind):
    points, rng = point_set("random", 330, 0), np.random.default_rng(0)
    tree = solve(points, "pi/3", "heuristic", 1e-6, seed=1).tree
    near = [
        (i, j) for i, row in enumerate(KDTree(points).query(points, 11)[1].tolist()) for j in row if i < j
    ]
    some = [link for link in near if link not in tree and rng.random() < 0.3]
    rules = {
        "sparse": Rules(allow=[*tree, *some]),
        "blocked and short": Rules(
            forbid=some, max_range=max(math.dist(*points[list(link)]) for link in tree)
        ),
        "half built": Rules(require=tree[::2]),
    }[kind]
    looks = itertools.count()  # a short run, without a clock
    result = solve(points, "pi/3", "heuristic", rules=rules, should_stop=lambda: next(looks) > 60)
    assert len(result.tree) == 329
    assert obey(points, np.array(result.tree), rules)


@pytest.mark.parametrize("seed", range(2, 6))
def test_a_dead_end_is_left(seed):
    """At this range a tree barely exists, and with these seeds the moves alone get stuck."""
    points, rules = point_set("random", 40, 5), Rules(max_range=0.3427)
    result = solve(points, "pi/3", "heuristic", seed=seed, rules=rules, gap=0.9)
    assert len(result.tree) == 39
    assert obey(points, np.array(result.tree), rules)


def test_local_search_keeps_to_its_edges_even_if_a_point_has_none():
    points, edges = point_set("random", 5, 0), np.array([(1, 2), (2, 3)])
    forest = required_forest(points, math.tau, np.array([(0, 1)]))
    LocalSearch(points, edges, np.random.default_rng(0), lambda: False).cool(forest, [0.0, 1.0], 1.0)
    assert sorted(np.sort(edges_of(forest)).tolist()) == [[0, 1], [1, 2], [2, 3]]
