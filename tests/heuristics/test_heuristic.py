import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from alphamst_cli import Instance, load_instance, solve
from alphamst_cli.heuristics.building.hubs import hub_tree
from alphamst_cli.heuristics.improving.crossover import crossover
from alphamst_cli.heuristics.state.forest import edges_of, fits, plant, required_forest, unlink
from alphamst_cli.heuristics.tree_search import TreeSearch
from alphamst_cli.problem.check import network_faults
from alphamst_cli.problem.problem import Problem
from alphamst_cli.problem.rules import NO_RULES
from tests.support.brute_force import feasible_trees, optimum, weights, width
from tests.support.point_sets import ANGLES, KINDS, point_set
from tests.support.runs import spanning_weight

SIXTY = math.pi / 3
coordinates = st.one_of(st.integers(-4, 4).map(float), st.floats(-1e6, 1e6).map(lambda x: round(x, 6)))
lattices = st.sampled_from([((1, 0), (0, 1)), ((1, 0), (0.5, math.sqrt(3) / 2)), ((1, 0), (0, 1e-7))])


@settings(max_examples=400, derandomize=True, deadline=None, database=None)
@given(st.lists(st.tuples(coordinates, coordinates), min_size=3, max_size=25, unique=True), lattices)
def test_every_point_set_has_an_answer_at_sixty_degrees(cells, lattice):
    points = np.unique(np.array(cells) @ np.array(lattice) + 0.0, axis=0)
    if len(points) > 2:
        assert network_faults(Problem(Instance(points), SIXTY), hub_tree(points, SIXTY).tolist()) == []
    result = solve(points, SIXTY, "heuristic", time_limit=0.002)
    assert network_faults(result.problem, result.tree) == []


@pytest.mark.parametrize("n", [*range(3, 26), 600])
def test_hubs_serve_regular_polygons(n):
    corners = np.arange(n) * math.tau / n
    points = np.column_stack((np.cos(corners), np.sin(corners)))
    assert network_faults(Problem(Instance(points), SIXTY), hub_tree(points, SIXTY).tolist()) == []


@pytest.mark.parametrize("kind", KINDS)
def test_many_points_get_a_light_tree_and_the_exact_spanning_bound(kind):
    points = point_set(kind, 700, 0)
    result = solve(points, SIXTY, "heuristic", time_limit=0.2)
    assert network_faults(result.problem, result.tree) == []
    assert result.lower_bound == pytest.approx(spanning_weight(points), rel=1e-12)
    assert result.upper_bound < 2.6 * result.lower_bound  # a zigzag along a line weighs twice the line


def test_far_clusters_are_joined_by_the_short_way():
    rng = np.random.default_rng(0)
    points = rng.random((900, 2)) + 1e5 * rng.random((6, 2))[np.arange(900) % 6]
    assert solve(points, SIXTY, "heuristic", time_limit=0.2).gap < 0.01


def test_rows_far_apart_are_bridged_without_hubs():
    points = np.array([(x, 150 * y) for x in range(100) for y in range(6)], float)
    forest = TreeSearch(Problem(Instance(points), SIXTY), 0, lambda: False).first_forest()
    assert network_faults(Problem(Instance(points), SIXTY), edges_of(forest).tolist()) == []
    assert weights(points, edges_of(forest)) < 3 * spanning_weight(points)


@pytest.mark.parametrize("kind", ["random", "grid"])
@pytest.mark.parametrize("degrees", [60, 90, 144, 200])
def test_finds_the_optimum_of_a_few_points(kind, degrees):
    points, alpha = point_set(kind, 7, degrees), math.radians(degrees)
    assert solve(points, alpha, "heuristic").upper_bound == pytest.approx(optimum(points, alpha))


def test_without_a_limit_the_seed_decides_the_tree():
    instance = load_instance("eil51", 30)
    first, second = (solve(instance, SIXTY, "heuristic", seed=5) for _ in range(2))
    assert (first.tree, first.status, first.time_limit) == (second.tree, "feasible", None)


def test_finding_no_tree_is_no_claim_that_none_exists():
    result = solve([(0, 0), (2, 0), (1, math.sqrt(3))], "50deg", "heuristic")
    assert (result.status, result.upper_bound) == ("time_limit", None)


@pytest.mark.parametrize("alpha", ANGLES)
def test_a_forest_knows_what_fits_as_edges_come_and_go(alpha):
    rng, points = np.random.default_rng(1), point_set("grid", 24, 0)
    forest, held = required_forest(points, alpha, NO_RULES.required), []
    for other in rng.integers(1, 24, 300).tolist():
        if other in held:
            unlink(forest, int(np.flatnonzero(forest.far_end == other)[0]) // 2)
            held.remove(other)
            continue
        expected = width(points[0], points[[*held, other]]) <= alpha + 1e-9
        assert fits(forest, 0, math.atan2(*(points[other] - points[0])[::-1])) == expected
        if expected and len(held) < 5:
            plant(forest, points, np.array([(0, other)]))
            held.append(other)


def test_crossover_is_feasible_and_can_beat_both_parents():
    points, rng = point_set("random", 8, 3), np.random.default_rng(0)
    trees = feasible_trees(points, math.pi / 2)
    light, gains = trees[np.argsort(weights(points, trees))[:60]], []
    for first, second in light[rng.integers(60, size=(300, 2))]:
        child = crossover(Problem(Instance(points), math.pi / 2), first, second)
        assert network_faults(Problem(Instance(points), math.pi / 2), child.tolist()) == []
        gains.append(min(weights(points, first), weights(points, second)) - weights(points, child))
    assert min(gains) > -1e-12
    assert max(gains) > 1e-6
