"""The heuristic with equipment. The run puts each offered network through the independent check."""

import itertools
import math

import numpy as np
import pytest

from alphamst_cli import Equipment, Result, Rules, solve
from alphamst_cli.heuristics.improving.crossover import crossover
from alphamst_cli.heuristics.state.forest import edges_of, plant, required_forest, unlink, weight_of
from alphamst_cli.heuristics.state.masts import bare_masts, surcharge
from alphamst_cli.heuristics.tree_search import TreeSearch
from alphamst_cli.problem.check import network_cost, network_faults
from alphamst_cli.problem.rules import no_links
from alphamst_cli.solvers import heuristic
from alphamst_cli.solvers.clock import Clock
from alphamst_cli.solvers.run import RunState, Steering
from tests.support.networks import (
    Network,
    all_forests,
    cheapest_cost,
    network_costs,
    random_network,
    reference_networks,
    sectors_needed,
)
from tests.support.point_sets import point_set
from tests.support.runs import problem_of


@pytest.fixture(scope="module", autouse=True)
def compiled():
    """Compiling asks whether to stop too, so a short run would never get through it."""
    solve(point_set("random", 200, 0), "pi/3", "heuristic", 0.05, equipment=Equipment(antennas=2))
    solve(point_set("random", 9, 0), "pi/3", "heuristic", 0.01)


def short_run(network, looks=30, **options):
    """Ended by the number of times that it asks whether to stop, so that no clock decides."""
    asked = itertools.count()
    return solve(
        network.points,
        network.alpha,
        "heuristic",
        rules=network.rules,
        equipment=network.equipment,
        should_stop=lambda: next(asked) > looks,
        **options,
    )


def run_until(network, target, looks=3000):
    """The cost that the heuristic reaches, if it may stop at the target."""
    asked = itertools.count()
    request = Result.before_run(problem_of(*network), algorithm="heuristic", time_limit=300)
    with Clock() as clock:
        steering = Steering(wants_to_stop=lambda: run.upper_bound <= target or next(asked) > looks)
        run = RunState(request, clock, steering)
        heuristic.solve(run)
    return run.upper_bound


@pytest.mark.parametrize("degrees", [10, 45, 90, 135, 180, 270, 360])
@pytest.mark.parametrize("kind", ["grid", "random"])
def test_a_mast_knows_the_cost_of_one_more_link_as_links_come_and_go(kind, degrees):
    points = point_set(kind, 24, 0)
    angle = math.radians(degrees)
    problem = problem_of(points, angle, Rules(), Equipment(antennas=3, antenna_cost=1, max_links=7))
    masts = bare_masts(problem, no_links())
    forest = required_forest(problem.points, angle, no_links(), masts)

    held = []
    for other in np.random.default_rng(1).integers(1, 24, 300).tolist():
        if other in held:
            unlink(forest, int(np.flatnonzero(forest.far_end == other)[0]) // 2)
            held.remove(other)
            continue

        before = sectors_needed(points[0], points[held], angle)
        after = sectors_needed(points[0], points[[*held, other]], angle)
        expected = after - before if after <= 3 and len(held) < 7 else math.inf
        assert masts.extra_antennas[0] == before - 1
        assert surcharge(masts, 0, math.atan2(*(points[other] - points[0])[::-1])) == expected
        if expected < math.inf:
            plant(forest, problem.points, np.array([(0, other)]))
            held.append(other)


@pytest.mark.parametrize("seeds", [range(120), pytest.param(range(120, 1200), marks=pytest.mark.long)])
def test_small_networks_nearly_always_get_their_optimum(seeds):
    optima = {seed: cheapest_cost(*random_network(seed)) for seed in seeds}
    feasible = [seed for seed in seeds if optima[seed] is not None]
    costs = {seed: short_run(random_network(seed), looks=15).upper_bound for seed in feasible}
    assert len(feasible) > len(seeds) / 2
    assert sum(cost is not None for cost in costs.values()) >= 0.99 * len(feasible)
    assert sum(costs[seed] == pytest.approx(optima[seed]) for seed in feasible) >= 0.97 * len(feasible)


def test_the_reference_networks_come_within_three_percent():
    for network, optimum in reference_networks():
        if optimum is not None:
            assert optimum * (1 - 1e-7) <= run_until(network, optimum * 1.03) <= optimum * 1.03


def test_crossover_counts_antennas_and_keeps_one_gateway_in_each_tree():
    equipment = Equipment(antennas=2, antenna_cost=0.15, gateways=[0, 1])
    network = Network(point_set("random", 7, 3), math.radians(40), Rules(), equipment)
    problem = problem_of(*network)
    costs = network_costs(*network)
    neighbours = all_forests(7)[0]

    def links(forest):
        return np.argwhere(np.triu(neighbours[forest, :, None] >> np.arange(7) & 1))

    gains = []
    for pair in np.argsort(costs)[np.random.default_rng(0).integers(200, size=(300, 2))]:
        child = crossover(problem, links(pair[0]), links(pair[1])).tolist()
        assert network_faults(problem, child) == []
        gains.append(costs[pair].min() - network_cost(problem, child))
    assert min(gains) > -1e-12
    assert max(gains) > 1e-6


@pytest.mark.parametrize("rules", [Rules(), Rules(max_range=0.07)])
def test_a_forests_own_count_of_its_cost_stays_true_across_tiles(rules):
    equipment = Equipment(antennas=4, antenna_cost=0.02, gateways=[3, 30, 300], per_group=True)
    points = np.random.default_rng(0).random((400, 2))
    problem = problem_of(points, math.pi / 3, rules, equipment)
    search = TreeSearch(problem, 0, lambda: False)
    forest = search.first_forest()
    first = weight_of(forest)

    search.local.cool(forest, np.linspace(0, 1, 6), 0.2)
    edges = edges_of(forest).tolist()
    assert network_faults(problem, edges) == []
    assert weight_of(forest) / search.scale == pytest.approx(network_cost(problem, edges))
    assert weight_of(forest) < first


def test_kicks_improve_a_network_and_keep_its_required_links():
    rules = Rules(require=[(0, 1), (1, 2)])
    equipment = Equipment(antennas=3, antenna_cost=0.2, max_links=3, gateways=[5, 6])
    problem = problem_of(point_set("random", 80, 0), math.pi / 4, rules, equipment)
    search = TreeSearch(problem, 0, lambda: False)
    forest = search.first_forest()
    before = edges_of(forest).tolist()

    after = edges_of(search.kicks.improved(forest, 20)).tolist()
    assert network_faults(problem, after) == []
    assert network_cost(problem, after) < 0.95 * network_cost(problem, before)
    assert edges_of(forest).tolist() == before


def test_clients_pass_by_full_relays_and_forbidden_ones():
    """The relays' links are just enough, and all clients crowd round the first few."""
    rng = np.random.default_rng(0)
    points = np.vstack((rng.random((20, 2)) * [10, 1], rng.random((162, 2))))
    relays = {site: {"antennas": 4, "max_links": 10} for site in range(20)}
    rules = Rules(forbid=[(relay, 20) for relay in np.argsort(points[:20, 0])[:18].tolist()])
    result = short_run(Network(points, math.pi / 2, rules, Equipment(max_links=1, sites=relays)), looks=60)
    assert len(result.tree) == 181


@pytest.mark.parametrize(
    ("rules", "equipment"),
    [
        (Rules(), Equipment(gateways=range(5))),
        (Rules(max_range=1e-9), Equipment(per_group=True)),
        (Rules(allow=[]), Equipment(per_group=True, max_links=1)),
    ],
)
def test_a_network_may_have_no_link(rules, equipment):
    result = short_run(Network(point_set("random", 5, 0), 1.0, rules, equipment))
    assert (result.status, result.upper_bound, result.tree) == ("optimal", 0, ())


@pytest.mark.parametrize("cost", [0, 1e15])
def test_an_antenna_may_be_free_or_dearer_than_all_links(cost):
    network = Network(
        point_set("random", 7, 2), math.pi / 3, Rules(), Equipment(antennas=6, antenna_cost=cost)
    )
    assert short_run(network).upper_bound == pytest.approx(cheapest_cost(*network))


def test_a_start_is_kept_where_it_suits_the_equipment_and_else_repaired():
    network = Network(
        point_set("random", 60, 0), math.pi / 3, Rules(), Equipment(antennas=3, antenna_cost=0.1)
    )
    start = short_run(network)
    assert short_run(network, looks=0, start=start).tree == start.tree

    poorer = network._replace(equipment=Equipment(antennas=2, max_links=2, gateways=[0, 1, 2]))
    assert network_faults(problem_of(*poorer), start.tree)
    repaired = short_run(poorer, looks=0, start=start)
    assert len(repaired.tree) == 57
    assert len(set(repaired.tree) & set(start.tree)) > 25
