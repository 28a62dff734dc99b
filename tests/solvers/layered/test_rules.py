"""`layered` and its proofs under range limits and listed links."""

import io
import math
from dataclasses import replace

import numpy as np
import pytest

from alphamst_cli import Rules, bound, solve
from alphamst_cli.proofs.checker import check_proof
from alphamst_cli.proofs.format import ProofError, unpack
from tests.support.brute_force import optimum
from tests.support.point_sets import point_set
from tests.support.random_rules import random_case
from tests.support.runs import NEARSIGHTED, assert_proves, check_its_proof, layered, statement


@pytest.mark.parametrize(
    "seed", [*range(60), *(pytest.param(s, marks=pytest.mark.long) for s in range(60, 600))]
)
def test_agrees_with_brute_force_and_its_proof_shows_no_more(seed):
    points, alpha, rules = case = random_case(seed)
    expected = case.optimum
    results = [
        solve(points, alpha, rules=rules, proof=True),
        layered(points, alpha, rules=rules),
        layered(points, alpha, rules=rules, long_link=1),
        layered(points, alpha, rules=rules, poor_tree=True, **NEARSIGHTED),
    ]
    for result in results:
        assert_proves(result, expected)
    relaxed = bound(points, alpha, rules=rules)
    assert expected is None or relaxed.lower_bound <= expected * (1 + 1e-9)
    for fewer in (rules, Rules(), *(replace(rules, **{name: None}) for name in vars(rules))):
        if (best := optimum(points, alpha, fewer)) is not None:
            other = statement(points, alpha, fewer)
            for result in results:
                with pytest.raises(ProofError):
                    check_proof(unpack(io.BytesIO(result.proof)), other, best * (1 + 1e-12))


@pytest.mark.parametrize(
    "seed", [*range(4), *(pytest.param(s, marks=pytest.mark.long) for s in range(4, 60))]
)
def test_agrees_with_bcfxy_star_where_rules_leave_arcs_unlisted(seed):
    rng, n = np.random.default_rng(seed), 16
    points, alpha = (
        point_set(("random", "clustered")[seed % 2], n, seed),
        math.radians(rng.choice([60, 90, 120])),
    )
    pairs = rng.permutation(np.argwhere(np.triu(np.ones((n, n)), 1))).tolist()
    lists = {"forbid": pairs[1:40]} if seed % 4 < 2 else {"allow": pairs[:90]}
    rules = Rules(max_range=0.9 * np.hypot(*np.ptp(points, axis=0)), require=pairs[:1], **lists)
    other = solve(points, alpha, "bcfxy*", rules=rules)
    assert other.status in ("optimal", "infeasible")
    assert_proves(layered(points, alpha, rules=rules, heuristic=True, **NEARSIGHTED), other.upper_bound)
    assert_proves(layered(points, alpha, rules=rules, neighbours=4), other.upper_bound)


@pytest.mark.parametrize("listed", ["forbid", "allow"])
def test_the_solver_and_the_checker_find_the_same_spanning_tree_of_many_points(listed):
    rng, points = np.random.default_rng(0), point_set("clustered", 400, 0)
    pairs = np.argwhere(np.triu(np.linalg.norm(points[:, None] - points, axis=2) < 1, 1))
    links = (
        rng.permutation(pairs)[: len(pairs) * 9 // 10]
        if listed == "forbid"
        else rng.integers(400, size=(4000, 2))
    )
    rules = Rules(**{listed: links[links[:, 0] != links[:, 1]].tolist()})
    result = solve(points, math.tau, rules=rules, proof=True)
    assert (result.status, result.nodes) == ("optimal", 0)
    check_its_proof(result)
