"""Exact algorithms with their heuristics off, since a good first tree hides an invalid cut."""

import numpy as np
import pytest
from scipy.sparse.csgraph import minimum_spanning_tree

from alphamst_cli import Instance, Result, Status
from alphamst_cli.heuristics.hubs import hub_tree
from alphamst_cli.solvers.catalogue import find_algorithm
from alphamst_cli.solvers.clock import Clock
from alphamst_cli.solvers.layered.debug import CheckedSearch
from alphamst_cli.solvers.layered.model import geometry_of
from alphamst_cli.solvers.layered.search import Search
from alphamst_cli.solvers.run import Run

VARIANTS = ("bcfx", "bcfxy", "bcfxy*", "bcfx++")


def spanning_weight(points):
    return minimum_spanning_tree(np.linalg.norm(points[:, None] - points, axis=2)).sum()


def execute(points, alpha, algorithm):
    with Clock() as clock:
        run = Run(Result(Instance(points), alpha, Status.INTERRUPTED, time_limit=300), clock)
        algorithm(run)
        return run.outcome(exact=True)


def variant_without_heuristic(name, points, alpha):
    return execute(points, alpha, lambda run: find_algorithm(name).load()(run, use_heuristic=False))


def layered_without_heuristic(points, alpha, poor_tree=False, watched=None):
    def algorithm(run):
        run.raise_bound(spanning_weight(points))
        if poor_tree and (tree := hub_tree(run.points, alpha)) is not None:
            run.offer_tree(tree)
        geometry = geometry_of(run.points, alpha, run.lower_bound)
        if watched is None:
            Search(run, geometry, None).solve()
        else:
            CheckedSearch(run, geometry, None, np.array(watched)).solve()

    return execute(points, alpha, algorithm)


def assert_proves(result, optimum):
    """`optimum` is None where no tree exists."""
    assert result.status == ("infeasible" if optimum is None else "optimal")
    if optimum is None:
        assert (result.upper_bound, result.lower_bound, result.tree) == (None, None, ())
    else:
        assert result.upper_bound == pytest.approx(optimum, rel=1e-7)
        assert optimum * (1 - 2e-7) <= result.lower_bound <= optimum * (1 + 1e-9)
