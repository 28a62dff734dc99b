"""Networks with equipment, against brute force and the reference optima."""

import io
from dataclasses import replace

import numpy as np
import pytest

from alphamst_cli import Equipment, Rules, solve
from alphamst_cli.proofs.checker import check_proof
from alphamst_cli.proofs.format import ProofError, unpack
from tests.support.networks import Network, cheapest_cost, random_network, reference_networks
from tests.support.point_sets import point_set
from tests.support.runs import NEARSIGHTED, assert_proves, hurry, layered, long_after, statement


def better_equipment(equipment, n):
    yield replace(equipment, antennas=equipment.antennas + 1)
    yield replace(equipment, antenna_cost=equipment.antenna_cost / 2)
    yield replace(equipment, max_links=None)
    yield replace(equipment, sites=None)
    yield replace(equipment, sites={**equipment.sites, 0: {"angle": 360}})
    yield replace(equipment, per_group=not equipment.per_group)
    yield replace(equipment, gateways={*equipment.gateways, 0, n - 1})


@pytest.mark.parametrize("seed", long_after(40, 600))
def test_small_networks_agree_with_brute_force_and_no_proof_holds_for_a_cheaper_one(seed):
    points, alpha, rules, equipment = network = random_network(seed)
    results = [
        solve(points, alpha, rules=rules, equipment=equipment, proof=True),
        layered(points, alpha, rules=rules, equipment=equipment),
        layered(points, alpha, rules=rules, equipment=equipment, long_link=1),
        layered(points, alpha, rules=rules, equipment=equipment, **NEARSIGHTED),
    ]
    with pytest.MonkeyPatch.context() as patch:
        hurry(patch)
        results.append(layered(points, alpha, heuristic=seed % 2, rules=rules, equipment=equipment))

    for result in results:
        assert_proves(result, cheapest_cost(*network))

    for other in (equipment, *better_equipment(equipment, len(points))):
        best = cheapest_cost(points, alpha, rules, other)
        for result in results if best is not None else ():
            with pytest.raises(ProofError):
                proof = unpack(io.BytesIO(result.proof))
                check_proof(proof, statement(points, alpha, rules, other), best * (1 + 1e-12) + 1e-300)


@pytest.mark.parametrize("case", range(32))
@pytest.mark.parametrize("heuristic", [True, pytest.param(False, marks=pytest.mark.long)])
def test_the_reference_networks_have_their_optima(case, heuristic):
    (points, alpha, rules, equipment), optimum = list(reference_networks())[case]
    assert_proves(layered(points, alpha, heuristic, rules=rules, equipment=equipment), optimum)


@pytest.mark.parametrize("antenna_cost", [1e-9, 1e5, 1e12])
@pytest.mark.parametrize("degrees", [20, 70])
@pytest.mark.parametrize("heuristic", [True, pytest.param(False, marks=pytest.mark.long)])
def test_an_antenna_may_cost_next_to_nothing_or_a_fortune(antenna_cost, degrees, heuristic):
    network = Network(
        points=point_set("random", 7, 1),
        alpha=np.radians(degrees),
        rules=Rules(),
        equipment=Equipment(antennas=3, antenna_cost=antenna_cost),
    )
    result = layered(network.points, network.alpha, heuristic, equipment=network.equipment)
    assert_proves(result, cheapest_cost(*network))
