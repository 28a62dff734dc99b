"""What makes the search short. A fault here costs time and never an optimum, so no other test sees it."""

import math

import numpy as np
import pytest
from scipy.optimize import linprog
from scipy.sparse import csr_array

from alphamst_cli import load_instance, solve
from alphamst_cli.solvers.layered.first_order import FirstOrder
from alphamst_cli.solvers.layered.relaxation import Stopped
from alphamst_cli.solvers.layered.search import Search
from tests.support.runs import spanning_weight


def solve_root(monkeypatch, points, alpha):
    """The result without branching, and the root's last LP with its solution."""
    lps = []

    def stop(search, node):
        lps.append(search.relaxation.rough_problem(node))
        raise Stopped

    monkeypatch.setattr(Search, "_branch", stop)
    return solve(points, alpha, time_limit=60), lps


def lp_optimum(problem):
    starts, indices, entries, lower = problem.matrix
    size = len(problem.costs)
    cuts = csr_array((entries, indices.astype(int), starts.astype(int)), (len(lower), size))
    choices = csr_array((np.ones(size), np.arange(size), problem.first.astype(int)))
    return linprog(problem.costs, -cuts, -lower, choices, np.ones(choices.shape[0])).fun


def test_the_root_bound_rises_between_far_clusters(monkeypatch):
    cluster = np.array([(x, y) for x in range(4) for y in range(8)])
    noise = 0.15 * np.random.default_rng(0).normal(size=(64, 2))
    points = np.vstack((cluster, np.add(cluster, (40, 0)))) + noise
    result, _ = solve_root(monkeypatch, points, math.pi / 2)
    assert spanning_weight(points) < 0.9 * result.upper_bound
    assert result.root_bound > 0.98 * result.upper_bound


def test_the_forecast_of_a_split_is_nearer_its_lp_optimum_than_the_bound_is(monkeypatch):
    _, [(problem, start)] = solve_root(monkeypatch, load_instance("eil51"), math.pi / 3)
    errors = []
    for column in np.argsort(abs(start.values - 0.5))[:5]:
        side = problem.without(np.arange(len(problem.costs)) == column)
        estimate, optimum = FirstOrder(lambda: None).improve(side, start, 2, math.inf), lp_optimum(side)
        assert estimate.bound < optimum or estimate.bound == pytest.approx(optimum)
        errors.append((abs(estimate.forecast - optimum), optimum - estimate.bound))
    forecast_error, bound_error = np.mean(errors, axis=0)
    assert forecast_error < bound_error / 2
