import math

import numpy as np
import pytest

from alphamst_cli import bound, load_instance, solve
from alphamst_cli.solvers.layered import algorithm
from alphamst_cli.solvers.layered.parameters import Parameters
from tests.support.brute_force import optimum
from tests.support.point_sets import ANGLES, KINDS, point_set
from tests.support.runs import NEARSIGHTED, assert_proves, check_its_proof, execute, layered, spanning_weight

# From a second model, with columns for all arcs of the complete graph.
BOUNDS = [
    ("eil76", 25, math.radians(90), 338.785466),
    ("eil51", 30, math.radians(60), 405.182812),
    ("kroA100", 35, math.radians(120), 15214.518031),
]


def assert_proves_in_every_way(points, alpha, expected):
    assert_proves(solve(points, alpha, proof=True), expected)
    assert_proves(layered(points, alpha), expected)
    assert_proves(layered(points, alpha, poor_tree=True, **NEARSIGHTED), expected)
    assert_proves(layered(points, alpha, heuristic=True, **NEARSIGHTED), expected)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("alpha", ANGLES)
@pytest.mark.parametrize("n", [3, 5, 7, pytest.param(8, marks=pytest.mark.long)])
def test_agrees_with_brute_force(kind, alpha, n):
    points = point_set(kind, n, round(alpha * 10))
    expected = optimum(points, alpha)
    assert_proves_in_every_way(points, alpha, expected)
    root = bound(points, alpha, "layered")
    assert expected is None or spanning_weight(points) - 1e-9 <= root.lower_bound <= expected + 1e-9


@pytest.mark.parametrize(
    "seed", [*range(12), *(pytest.param(s, marks=pytest.mark.long) for s in range(12, 240))]
)
def test_agrees_with_bcfxy_star(seed):
    rng = np.random.default_rng(seed)
    points = point_set(
        ("random", "clustered", "grid")[seed % 3], rng.integers(10, 15 if seed < 12 else 21), seed
    )
    alpha = math.radians(rng.choice([50, 60, 60, 72, 90, 108, 120, 144, 185]))
    other = solve(points, alpha, "bcfxy*")
    assert other.status in ("optimal", "infeasible")
    assert_proves_in_every_way(points, alpha, other.upper_bound)


def test_branching_keeps_the_optimum():
    branched = 0
    for seed in range(12):
        points, alpha = point_set("random", 13, seed), math.radians(45)
        best = solve(points, alpha)
        result = layered(points, alpha)
        assert_proves(result, best.upper_bound)
        branched += result.nodes > 1 and best.status == "optimal"
    assert branched >= 3


@pytest.mark.parametrize(
    ("name", "n", "alpha", "expected"),
    [
        ("eil51", 51, math.pi / 2, 499.189),
        pytest.param("eil51", 51, math.pi / 3, 582.117, marks=pytest.mark.long),
        pytest.param("berlin52", 52, math.pi / 3, 9721.673, marks=pytest.mark.long),
        pytest.param("kroA100", 100, math.pi / 2, 25771.223, marks=pytest.mark.long),
    ],
)
def test_a_benchmark_optimum_is_found_from_short_lists_and_a_poor_tree(name, n, alpha, expected):
    result = layered(load_instance(name, n).points, alpha, poor_tree=True, neighbours=6, horizon=8)
    assert (result.status, result.upper_bound) == ("optimal", pytest.approx(expected, abs=5e-4))
    check_its_proof(result)


@pytest.mark.parametrize("kind", ["random", "grid"])
@pytest.mark.parametrize("scale", [1e-3, 1, 1e6])
def test_the_optimum_survives_rotating_scaling_shifting_and_reordering(kind, scale):
    points, rng = point_set(kind, 24, 0), np.random.default_rng(1)
    rotation = np.array([(math.cos(0.7), math.sin(0.7)), (-math.sin(0.7), math.cos(0.7))])
    moved = (rng.permutation(points) @ rotation + (300, -70)) * scale
    assert_proves(solve(moved, "pi/2"), solve(points, "pi/2").upper_bound * scale)


def test_the_same_seed_gives_the_same_search_with_or_without_a_proof():
    first, second = (solve(load_instance("eil51", 40), "pi/3", seed=3, proof=p) for p in (False, True))
    assert (first.tree, first.nodes, first.root_bound) == (second.tree, second.nodes, second.root_bound)
    assert [cut.count for cut in first.cuts.values()] == [cut.count for cut in second.cuts.values()]


def test_a_feasible_minimum_spanning_tree_needs_no_search():
    points = point_set("random", 300, 0)
    result = solve(points, "300deg", proof=True)
    assert_proves(result, spanning_weight(points))
    assert (result.nodes, result.cuts) == (0, {})


def test_the_root_bound_of_pr76_is_its_optimum():
    result = bound(load_instance("pr76", 50), "pi/3", "layered")
    assert (result.status, result.tree) == ("optimal", ())
    assert result.lower_bound == pytest.approx(83009.544, abs=0.01)


@pytest.mark.parametrize(("name", "n", "alpha", "expected"), BOUNDS)
def test_the_bound_does_not_depend_on_which_arcs_are_listed_first(name, n, alpha, expected):
    parameters = Parameters(**NEARSIGHTED)
    result = execute(load_instance(name, n).points, alpha, lambda run: algorithm.bound(run, parameters))
    assert (result.status, result.lower_bound) == ("optimal", pytest.approx(expected, rel=1e-6))


def test_without_room_for_the_last_edges_a_run_stays_open_and_proves_its_bound():
    def stop_soon(run):
        run.time_limit, run.wants_proof = 1.0, True
        algorithm.solve_tuned(run, Parameters(most_columns=10))

    result = execute(load_instance("eil51").points, math.pi / 2, stop_soon)
    assert (result.status, result.nodes) == ("time_limit", 1)
    assert result.lower_bound < 499.189 < result.upper_bound + 1e-3
    check_its_proof(result)
