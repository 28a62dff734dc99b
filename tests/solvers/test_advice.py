"""The advice of an infeasible run is read as a user would, followed, and checked by brute force."""

import math
import re
from dataclasses import replace

import numpy as np
import pytest

from alphamst_cli import Equipment, Instance, Result, Rules, solve
from alphamst_cli.solvers.advice import advice
from alphamst_cli.solvers.causes import simple_cause
from alphamst_cli.solvers.clock import Clock
from alphamst_cli.solvers.run import RunState, Steering
from tests.support.networks import Network, cheapest_cost, random_network
from tests.support.runs import problem_of

CROSS = Instance([(0, 0), (0, 1), (1, 0), (0, -1), (-1, 0)], ids=["Mill", "N", "E", "S", "W"])
SPOKES = Rules(max_range=1.2)


def advice_for(problem, wants_to_stop=None):
    with Clock() as clock:
        return advice(RunState(Result.before_run(problem), clock, Steering(wants_to_stop=wants_to_stop)))


def raises_in(cause):
    """Triples of a site's number, a column of the equipment table, and its value."""
    for amount, noun, names in re.findall(r"(\d+) (antenna|link)s at (.+?)(?=, and |\. Say)", cause):
        for name in re.findall(r"\d+", names):
            yield int(name), "antennas" if noun == "antenna" else "max_links", int(amount)


def following(network, raises):
    sites = {site: dict(values) for site, values in (network.equipment.sites or {}).items()}
    for site, column, amount in raises:
        sites.setdefault(site, {})[column] = amount
    return network._replace(equipment=replace(network.equipment, sites=sites))


def test_the_advice_is_true_and_none_of_it_can_be_spared():
    advised = 0
    for seed in range(400):
        network = random_network(seed, sizes=(4, 5, 5, 6))
        problem = problem_of(*network)
        if simple_cause(problem) or cheapest_cost(*network) is not None:
            continue

        raises = list(raises_in(advice_for(problem)))
        assert cheapest_cost(*following(network, raises)) is not None, seed
        for site, column, amount in raises:
            assert cheapest_cost(*following(network, [*raises, (site, column, amount - 1)])) is None, seed
        advised += 1
    assert advised >= 10


def test_layered_advises_on_the_plain_problem_with_rules():
    result = solve(CROSS, "90deg", rules=SPOKES)
    assert result.status == "infeasible"
    assert "a plan exists with 2 antennas at 'Mill'. " in result.cause
    assert "--equipment" in result.cause


def test_a_site_may_need_both_antennas_and_links():
    result = solve(CROSS, "60deg", rules=SPOKES, equipment=Equipment(antennas=2, max_links=3))
    assert "4 antennas at 'Mill', and 4 links at 'Mill'. " in result.cause
    assert result.cause.endswith("id, antennas and max_links")


def test_the_papers_variants_give_no_advice():
    result = solve(CROSS, "90deg", "bcfx", rules=SPOKES)
    assert (result.status, result.cause) == ("infeasible", None)


def test_too_many_sites_to_name_get_one_value_for_all():
    """Each inner site of a line needs two antennas, if it reaches only its neighbours."""
    line = Network(np.arange(120.0).repeat(2).reshape(-1, 2), math.pi / 2, Rules(max_range=2), Equipment())
    assert "every site may have at least 2 antennas; 118 sites need more" in advice_for(problem_of(*line))


@pytest.mark.parametrize("looks", [0, 1, 2])
def test_a_run_that_is_stopped_says_nothing_false(looks):
    line = Network(np.arange(6.0).repeat(2).reshape(-1, 2), math.pi / 2, Rules(max_range=2), Equipment())
    answers = iter([False] * looks)
    cause = advice_for(problem_of(*line), lambda: next(answers, True))
    assert ("the run ended" if looks == 0 else "2 antennas at each of the sites 1, 2, 3 and 4.") in cause


def test_where_no_antennas_help_it_names_the_angle():
    corners = np.arange(1002) * math.tau / 1002
    points = np.vstack(([0, 0], np.column_stack((np.cos(corners), np.sin(corners)))))
    star = Network(points, 1e-3, Rules(allow=[(0, leaf) for leaf in range(1, 1003)]), Equipment())
    assert advice_for(problem_of(*star)).endswith("try a wider angle")
