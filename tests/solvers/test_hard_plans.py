"""Plans with too few links, with one choice only, with huge prices, and with no time."""

import math
import warnings
from unittest.mock import patch

import numpy as np
import pytest
from scipy.sparse.csgraph import minimum_spanning_tree

from alphamst_cli import Equipment, Instance, Rules, solve, verify
from alphamst_cli.heuristics.improving import local_search
from alphamst_cli.heuristics.parameters import Parameters
from alphamst_cli.heuristics.tree_search import TreeSearch
from alphamst_cli.proofs.checker import is_plainly_infeasible
from alphamst_cli.solvers.layered.lp.relaxation import Relaxation
from alphamst_cli.solvers.layered.model import branches
from tests.support.networks import cheapest_cost, random_network
from tests.support.runs import assert_proves, check_its_proof, layered, problem_of, statement

POINTS = np.random.default_rng(0).random((3000, 2))
FOUR = np.array([(7, 1), (4, 0), (9, 5), (0, 1)], float)


def relays_and_clients(relays, links):
    return Equipment(max_links=1, sites={site: {"max_links": links} for site in range(relays)})


@pytest.mark.parametrize(
    ("n", "equipment", "words"),
    [
        (1000, relays_and_clients(20, 50), "add up to 1,980: 980 of them are clients"),
        (200, Equipment(max_links=1), "every site is a client"),
        (7, Equipment(max_links=1, gateways=[0, 1, 2]), "need 4 links"),
    ],
)
def test_a_shortage_of_links_is_counted_by_the_run_and_by_the_checker(n, equipment, words):
    result = solve(POINTS[:n], "2pi", "heuristic", equipment=equipment, proof=True)
    assert (result.status, result.nodes) == ("infeasible", 0)
    assert words in result.cause
    check_its_proof(result)


def test_a_shortage_in_one_group_is_not_made_up_by_another():
    points = np.vstack((POINTS[:4], POINTS[4:9] + 10))
    equipment = Equipment(per_group=True, sites={site: {"max_links": 1} for site in range(4)})
    result = solve(points, "2pi", rules=Rules(max_range=2), equipment=equipment, proof=True)
    assert "the 4 sites of the group with 0 need 3 links" in result.cause
    check_its_proof(result)


def test_just_enough_links_are_no_shortage():
    equipment = relays_and_clients(2, 4)  # 6 clients and the link between the relays
    assert solve(POINTS[:8], "2pi", equipment=equipment).status == "optimal"
    assert not is_plainly_infeasible(statement(POINTS[:8], math.tau, equipment=equipment), lambda _: None)
    assert is_plainly_infeasible(statement(POINTS[:9], math.tau, equipment=equipment), lambda _: None)


def test_the_checker_by_itself_never_denies_a_network_that_exists():
    verdicts = []
    for seed in range(150):
        network = random_network(seed, sizes=(5,))
        verdicts.append(is_plainly_infeasible(statement(*network), lambda _: None))
        assert not verdicts[-1] or cheapest_cost(*network) is None
    assert sum(verdicts) > 5


def test_verify_needs_no_file_for_a_simple_cause_but_does_for_a_search(tmp_path):
    simple = solve(FOUR, "90deg", rules=Rules(max_range=1))
    searched = solve(FOUR, "1deg")
    assert simple.status == searched.status == "infeasible"
    simple.save(tmp_path / "simple.json")
    searched.save(tmp_path / "searched.json")
    found = verify(tmp_path, require_proof=True)
    assert (found.proven, list(found.wrong)) == ([tmp_path / "simple.json"], [tmp_path / "searched.json"])


@pytest.mark.parametrize("price", [1e9, 1e20, 1e30, 1e100])
def test_a_huge_price_is_solved_and_its_tolerance_is_told(price):
    def equipment(price):
        return Equipment(antennas=3, max_links=3, antenna_cost=price)

    fewest = cheapest_cost(FOUR, math.radians(10), Rules(), equipment(1000)) // 1000
    with pytest.warns(UserWarning, match=r"more than a usual link.*any antenna cost above 41\.2"):
        result = solve(FOUR, "10deg", equipment=equipment(price), proof=True)
    assert_proves(result, fewest * price)


def test_a_huge_price_that_nobody_pays_needs_no_warning():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert solve(FOUR, "90deg", equipment=Equipment(antennas=3, antenna_cost=1e30)).upper_bound < 30


def test_a_survey_that_is_one_tree_takes_few_rounds():
    parents = np.random.default_rng(0).integers(np.arange(1, 300) // 15 + 1)
    rules = Rules(allow=list(enumerate(parents.tolist(), start=1)))
    equipment = Equipment(antennas=4, antenna_cost=0.1)
    with patch.object(Relaxation, "extend", autospec=True, side_effect=Relaxation.extend) as rounds:
        result = solve(POINTS[:300], "90deg", rules=rules, equipment=equipment, proof=True)
    assert result.status == "optimal" and rounds.call_count <= 10
    check_its_proof(result)


@pytest.mark.parametrize("seed", range(12))
def test_surveys_with_branches_agree_with_brute_force(seed):
    rng = np.random.default_rng(seed)
    points = rng.random((7, 2))
    links = {*enumerate(rng.integers(np.arange(1, 7)).tolist(), start=1), (2, 0), (2, 1)}
    equipment = Equipment(antennas=4, antenna_cost=0.2, gateways=[0, 6][: seed % 3])
    network = (points, math.radians(50), Rules(allow=sorted(links)), equipment)
    with patch.object(branches, "_LEAST_SHARE", 0):
        result = layered(*network[:2], rules=network[2], equipment=equipment)
    assert_proves(result, cheapest_cost(*network))


@pytest.mark.parametrize("equipment", [Equipment(max_links=2), None])
def test_a_repair_that_is_asked_to_stop_makes_no_more_moves(equipment):
    problem = problem_of(POINTS, math.radians(90 if equipment else 20), equipment=equipment)
    search = TreeSearch(problem, 0, lambda: True, Parameters(grace=1e-12, grace_each=1e-12))
    with patch.object(local_search, "anneal", wraps=local_search.anneal) as tiles:
        search.first_forest()
    assert tiles.call_count <= 1


def test_any_path_is_found_at_a_full_turn_without_further_time():
    sites = Instance(POINTS)
    result = solve(sites, "2pi", "heuristic", equipment=Equipment(max_links=2), should_stop=lambda: True)
    lightest = minimum_spanning_tree(np.linalg.norm(POINTS[:, None] - POINTS, axis=2)).sum()
    assert lightest < result.upper_bound < 1.3 * lightest
