import math

import numpy as np
import pytest

from alphamst_cli import bound, load_instance, solve
from alphamst_cli.solvers.layered import relaxation, search, separation
from alphamst_cli.solvers.layered.debug import LostTree
from tests.support.brute_force import optimum
from tests.support.point_sets import ANGLES, KINDS, point_set
from tests.support.runs import assert_proves, layered_without_heuristic, spanning_weight


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("alpha", ANGLES)
def test_agrees_with_brute_force(kind, alpha):
    for n in (3, 5, 8):
        points = point_set(kind, n, round(alpha * 10))
        expected = optimum(points, alpha)
        assert_proves(solve(points, alpha), expected)
        assert_proves(layered_without_heuristic(points, alpha), expected)
        assert_proves(layered_without_heuristic(points, alpha, poor_tree=True), expected)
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
    assert_proves(solve(points, alpha), other.upper_bound)
    for poor_tree in (False, True):
        assert_proves(
            layered_without_heuristic(points, alpha, poor_tree, other.tree or None), other.upper_bound
        )


def test_no_step_loses_the_optimum_while_branching():
    branched = 0
    for seed in range(12):
        points, alpha = point_set("random", 13, seed), math.radians(45)
        best = solve(points, alpha)
        result = layered_without_heuristic(points, alpha, watched=best.tree or None)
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
def test_no_step_loses_the_optimum_of_a_benchmark_instance(name, n, alpha, expected):
    points = load_instance(name, n).points
    result = layered_without_heuristic(points, alpha, poor_tree=True, watched=solve(points, alpha).tree)
    assert (result.status, result.upper_bound) == ("optimal", pytest.approx(expected, abs=5e-4))


def watch_berlin():
    points = load_instance("berlin52", 15).points
    return points, solve(points, math.pi / 3).tree


def test_the_debug_mode_notices_an_invalid_cut(monkeypatch):
    points, tree = watch_berlin()
    valid = separation.separate_turn_cuts

    def with_all_arcs(geometry, *arguments):
        cuts = valid(geometry, *arguments)
        cuts.arcs[:] = -1  # with the root's loop in T, no column counts
        return cuts

    monkeypatch.setattr(separation, "separate_turn_cuts", with_all_arcs)
    with pytest.raises(LostTree, match="a cut removed"):
        layered_without_heuristic(points, math.pi / 3, watched=tree)


def test_the_debug_mode_notices_an_invalid_fixing(monkeypatch):
    points, tree = watch_berlin()
    valid = relaxation.lagrangian

    def exaggerated(*arguments):
        prices = valid(*arguments)
        return prices._replace(extra=prices.extra * 1e4)

    monkeypatch.setattr(relaxation, "lagrangian", exaggerated)
    with pytest.raises(LostTree, match="fixing removed"):
        layered_without_heuristic(points, math.pi / 3, watched=tree)


@pytest.mark.parametrize("kind", ["random", "grid"])
@pytest.mark.parametrize("scale", [1e-3, 1, 1e6])
def test_the_optimum_survives_rotating_scaling_shifting_and_reordering(kind, scale):
    points, rng = point_set(kind, 24, 0), np.random.default_rng(1)
    rotation = np.array([(math.cos(0.7), math.sin(0.7)), (-math.sin(0.7), math.cos(0.7))])
    moved = (rng.permutation(points) @ rotation + (300, -70)) * scale
    assert_proves(solve(moved, "pi/2"), solve(points, "pi/2").upper_bound * scale)


def test_the_same_seed_gives_the_same_search():
    first, second = (solve(load_instance("eil51", 40), "pi/3", seed=3) for _ in range(2))
    assert (first.tree, first.nodes, first.root_bound) == (second.tree, second.nodes, second.root_bound)
    assert [cut.count for cut in first.cuts.values()] == [cut.count for cut in second.cuts.values()]


def test_a_feasible_minimum_spanning_tree_needs_no_search():
    points = point_set("random", 300, 0)
    result = solve(points, "300deg")
    assert_proves(result, spanning_weight(points))
    assert (result.nodes, result.cuts) == (0, {})


def test_the_root_bound_of_pr76_is_its_optimum():
    result = bound(load_instance("pr76", 50), "pi/3", "layered")
    assert (result.status, result.tree) == ("optimal", ())
    assert result.lower_bound == pytest.approx(83009.544, abs=0.01)


def test_too_many_sectors_leave_the_run_open(monkeypatch):
    monkeypatch.setattr(search, "_MOST_COLUMNS", 10)
    result = solve(load_instance("eil51"), "pi/2", time_limit=1.5)
    assert result.status == "time_limit"
    assert result.lower_bound < 499.189 < result.upper_bound + 1e-3
