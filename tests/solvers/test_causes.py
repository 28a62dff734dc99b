import itertools
from dataclasses import replace

import pytest

from alphamst_cli import Instance, Rules, bound, solve
from tests.support.plans import HAMLET, HAMLET_EQUIPMENT

# Two 3-4-5 triangles, of which b and d are nearest: √2 × 10 = 14.14213... apart.
SITES = Instance([(0, 0), (4, 0), (0, -3), (14, 10), (18, 10), (18, 13)], ids="abcdef")
ACROSS = list(itertools.product("abc", "def"))


@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        (Rules(forbid=[("c", other) for other in "abdef"]), "'c' has no possible link"),
        (Rules(allow=[("a", "b"), ("b", "d"), ("d", "e")]), "'c' and 'f' have no possible link"),
        (
            Rules(max_range=6),
            "the sites fall into 2 groups that no possible link joins, of which the smallest is "
            "'a', 'b' and 'c'; the least range that joins all sites is 14.1422, and the angle may need more",
        ),
        (Rules(max_range=6, forbid=[("b", "d")]), "the least range that joins all sites is 17.2047,"),
        (Rules(max_range=6, forbid=ACROSS), "no range would join all sites"),
        (Rules(require=[("a", "b"), ("d", "e"), ("e", "f"), ("f", "d")]), "a cycle through 'e', 'd' and 'f'"),
        (
            Rules(require=[("a", "b"), ("a", "c")]),
            "from 'a' to 'b' and 'c' do not fit one antenna: they need 90°",
        ),
        (Rules(require=[("a", "b")], forbid=[("b", "a")]), "'a' – 'b' is required, but it is forbidden"),
        (Rules(require=[("a", "b")], allow=ACROSS), "required, but it is not among the allowed links"),
        (Rules(require=[("b", "d")], max_range=14), "required, but it is 14.14214 long, and the range is 14"),
    ],
)
def test_a_simple_cause_is_named_before_any_search(rules, cause):
    for result in (solve(SITES, "80deg", "heuristic", rules=rules), bound(SITES, "80deg", "fx", rules=rules)):
        assert (result.status, result.tree, result.nodes) == ("infeasible", (), 0)
        assert cause in result.cause


def test_the_range_that_is_named_is_enough():
    assert solve(SITES, "2pi", "heuristic", rules=Rules(max_range=14.1422)).status == "optimal"


@pytest.mark.parametrize(
    ("points", "rules", "status"),
    [
        ([(0, 0)], Rules(allow=[]), "optimal"),
        ([(0, 0), (3, 4)], Rules(max_range=5, require=[(0, 1)]), "optimal"),
        ([(0, 0), (3, 4)], Rules(max_range=4.9), "infeasible"),
    ],
)
def test_one_or_two_points_obey_rules_too(points, rules, status):
    assert solve(points, 1, "bcfx", rules=rules).status == status


def test_sites_out_of_reach_are_named_with_the_way_out():
    equipment = replace(HAMLET_EQUIPMENT, unserved_cost=None)
    result = solve(HAMLET, "60deg", "heuristic", rules=Rules(max_range=520), equipment=equipment)
    assert result.status == "infeasible"
    assert "'remote' (no link at all); 'beyond' (too many hops, where the limit is 2)" in result.cause
    assert "--unserved-cost" in result.cause and "shed" not in result.cause
