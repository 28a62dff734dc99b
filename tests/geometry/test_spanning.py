"""The lightest tree under rules is a bound that proofs rest on, so it has to be exact."""

import numpy as np
import pytest
from scipy.sparse.csgraph import minimum_spanning_tree

from alphamst_cli.geometry.spanning import spanning_forest
from alphamst_cli.heuristics.tree_search import TreeSearch
from alphamst_cli.problem.instance import Instance
from alphamst_cli.problem.problem import Problem
from alphamst_cli.problem.rules import RowRules
from tests.support.brute_force import weights
from tests.support.point_sets import KINDS, point_set

N = 320  # above the size at which all pairs are tried


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("blocked", ["few", "nearly all", "all near ones", "across a wall", "not allowed"])
def test_the_spanning_tree_under_rules_agrees_with_scipy_on_all_pairs(kind, blocked):
    points, rng = point_set(kind, N, 1), np.random.default_rng(2)
    lengths, draws = np.linalg.norm(points[:, None] - points, axis=2), rng.random((N, N))
    is_left, is_near = points[:, 0] < np.median(points[:, 0]), lengths < np.quantile(lengths, 0.3)
    is_blocked = {
        "few": is_near & (draws < 0.01),
        "nearly all": draws < 0.93,
        "all near ones": is_near,
        "across a wall": is_near & (is_left[:, None] != is_left),
        "not allowed": draws < 0.93,
    }[blocked]
    usable = np.argwhere(np.triu(~is_blocked, 1))
    required = usable[rng.choice(len(usable), 2, replace=False)]
    costs = np.triu(lengths * ~is_blocked, 1)
    costs[tuple(required.T)] = 1e-7
    expected = weights(points, np.column_stack(minimum_spanning_tree(costs).nonzero()))
    rules = RowRules(forbidden=np.argwhere(np.triu(is_blocked, 1)), required=required)
    if blocked == "not allowed":
        rules = RowRules(allowed=usable, required=required)
    problem = Problem(Instance(points), 2 * np.pi, rules)
    assert weights(points, spanning_forest(problem)) == pytest.approx(expected, rel=1e-12)
    search = TreeSearch(problem, 0, lambda: False)
    assert search.minimum_spanning_weight == pytest.approx(expected, rel=1e-12)
