"""The heuristic for plans against a model on CP-SAT, and against all forests of a few sites."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

from alphamst_cli import Equipment, Instance, Rules, solve
from alphamst_cli.heuristics.rooted.search import PlanSearch
from alphamst_cli.heuristics.rooted.snapshots import cross, snapshot_of
from alphamst_cli.problem.plan_check import cost_of, faults_of
from tests.support.plan_cases import Case, mixed_case, optimum, reference_cases
from tests.support.runs import problem_of

TOWN = {
    **{"sectors": 3, "capacity": 12, "max_hops": 3, "choose_gateways": True, "length_cost": 0.05},
    **{"site_cost": 30, "relay_cost": 90, "gateway_cost": 900, "antenna_cost": 12, "unserved_cost": 250},
}


def town(n=150, seed=0):
    return np.random.default_rng(seed).random((n, 2)) * 2000


def until(target, looks=3000):
    """End a run at this cost or after so many looks at the clock, whatever the machine's speed."""
    asked = itertools.count()
    costs = []
    return {
        "time_limit": 600,
        "on_progress": lambda result: costs.append(result.upper_bound or math.inf),
        "should_stop": lambda: next(asked) > looks or min(costs, default=math.inf) <= target,
    }


@pytest.mark.parametrize(("case", "best"), reference_cases())
def test_the_reference_cases(case, best):
    if best is None:
        assert case.solve().upper_bound is None
        return
    result = case.solve(**until(1.01 * best, looks=20_000))
    assert best * (1 - 1e-8) <= result.upper_bound <= 1.01 * best
    assert result.lower_bound <= best * (1 + 1e-8)


@pytest.mark.parametrize("first", [0, *(pytest.param(k, marks=pytest.mark.long) for k in (500, 1000))])
def test_mixed_cases_against_all_forests(first):
    feasible = found = best_found = 0
    for seed in range(first, first + 500):
        case = mixed_case(seed, sizes=(1, 2, 3, 4, 5, 5, 5) if first == 0 else (5, 6))
        best = optimum(case)
        result = case.solve(**until(-1, looks=150))
        if best is None:
            assert result.upper_bound is None, seed
            continue

        assert result.status != "infeasible", seed
        assert result.lower_bound <= best + 1e-7, seed
        feasible += 1
        if result.upper_bound is not None:
            assert result.upper_bound >= best - 1e-7, seed
            found += 1
            best_found += result.upper_bound <= best + 1e-7
    assert 300 < feasible < 480
    assert found >= 0.99 * feasible and best_found >= 0.97 * feasible


@pytest.mark.parametrize("changes", [{}, {"sectors": None, "capacity": None, "antennas": 2}])
def test_moves_and_crossing_keep_the_rules_and_the_cost(changes):
    problem = problem_of(town(), math.pi / 3, Rules(max_range=450), Equipment(**TOWN | changes))
    search = PlanSearch(problem, np.zeros(problem.n, bool), None, 0, lambda: False)
    constant = problem.n * TOWN["unserved_cost"]

    def checked_cost():
        assert faults_of(problem, search.network()) == []
        assert cost_of(problem, search.network()) == pytest.approx(search.score.cost + constant)
        return search.score.cost

    search.build()
    gains = []
    for _ in range(12):
        before, cost_before = snapshot_of(search.state), checked_cost()
        search.cool_for(3, search.wanted, 40, 20)
        cost_after = checked_cost()
        cross(search.state, before)
        gains.append(min(cost_before, cost_after) - checked_cost())
        search.kick_gateways(100)
    assert min(gains) > -1e-6 and max(gains) > 1


def test_a_run_without_a_time_limit_repeats_and_its_seed_counts():
    runs = [
        solve(town(40), "60deg", "heuristic", seed=seed, equipment=Equipment(**TOWN)) for seed in (1, 1, 2)
    ]
    assert runs[0].network == runs[1].network
    assert [point.upper_bound for point in runs[0].trace] != [point.upper_bound for point in runs[2].trace]


def test_a_valid_start_is_never_lost_and_another_is_repaired(caplog):
    equipment = Equipment(**TOWN)
    first = solve(town(60), "60deg", "heuristic", equipment=equipment)
    again = solve(town(60), "60deg", "heuristic", equipment=equipment, start=first, should_stop=lambda: True)
    assert again.upper_bound <= first.upper_bound

    with caplog.at_level("INFO", "alphamst"):
        tighter = replace(equipment, max_hops=1, capacity=3)
        repaired = solve(town(60), "60deg", "heuristic", 0.1, equipment=tighter, start=first)
    assert "the start is repaired" in caplog.text
    assert max(repaired.plan.hops.values()) == 1


def test_a_tree_starts_a_plan_and_a_plan_a_tree():
    tree = solve(town(30), "90deg", "heuristic")
    plan = solve(town(30), "90deg", "heuristic", equipment=Equipment(**TOWN), start=tree)
    assert plan.roots
    assert len(solve(town(30), "90deg", "heuristic", start=plan).tree) == 29


def test_prices_alone_give_the_tree_of_the_lengths():
    points = town(9)
    shortest = solve(points, "60deg", equipment=Equipment(antennas=2, antenna_cost=200))
    prices = Equipment(antennas=2, antenna_cost=2, length_cost=0.01, site_cost=7)
    plan = solve(points, "60deg", "heuristic", equipment=prices)
    assert plan.upper_bound == pytest.approx(0.01 * shortest.upper_bound + 9 * 7)


def test_the_gap_ends_a_run():
    result = solve(town(), "60deg", "heuristic", 600, equipment=Equipment(**TOWN), gap="70%")
    assert result.status == "gap_limit" and result.gap <= 0.7


@pytest.mark.parametrize(
    "equipment",
    [
        Equipment(gateways=[1], relay_cost=5),
        Equipment(gateways=[1], max_hops=3, antennas=4),
        Equipment(gateways=[1], max_hops=3, sectors=2),
        Equipment(gateways=[1, 2], max_hops=4, sectors=6, capacity=60),
        Equipment(gateways=[1], max_hops=6, max_links=4, antennas=3),
    ],
)
def test_hundreds_of_sites_that_must_all_be_served(equipment):
    result = solve(town(400), "60deg", "heuristic", 10, equipment=equipment, gap="99.9%")
    assert result.plan.served == (400, 400)


def test_a_plan_may_cost_nothing_and_have_no_link():
    result = Case(town(5), 60, {"choose_gateways": True, "gateway_cost": 9, "unserved_cost": 0}).solve()
    assert (result.status, result.upper_bound, result.edges, result.roots) == ("optimal", 0, [], [])


def test_fractions_of_demand_fill_a_capacity():
    line = Instance([(0, 0), (1, 0), (2, 0), (3, 0)])
    equipment = Equipment(gateways=[1], sectors=1, capacity=0.3, demand=0.1, unserved_cost=1000)
    assert solve(line, "60deg", "heuristic", equipment=equipment).plan.served == (4, 4)
