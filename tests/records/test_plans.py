"""`verify` on the record of a plan, after an edit that breaks one rule or misstates one cost."""

import json
import math
from dataclasses import replace

import pytest

from alphamst_cli import Rules, load_result, verify
from alphamst_cli.problem.plan_check import faults_of
from alphamst_cli.records.record import Record
from tests.support.plans import HAMLET, HAMLET_EQUIPMENT, hamlet_plan, plan_of

EDGES = [["hall", "a"], ["hall", "b"], ["hall", "west"], ["hall", "mast"], ["mast", "c"], ["mast", "d"]]
COSTS = {"sites": 700, "relays": 50, "gateways": 1000, "antennas": 80, "length": 1200, "unserved": 1400}
NO_PLAN = {"tree": (), "row_roots": (), "edge_antennas": None, "upper_bound": None}


@pytest.fixture
def path(tmp_path):
    hamlet_plan().save(tmp_path / "plan.json")
    return tmp_path / "plan.json"


def faults_after(path, **changes):
    path.write_text(json.dumps(json.loads(path.read_text()) | changes))
    return "\n".join(verify(path).wrong.get(path, []))


def under(path, **changes):
    """The faults of the same plan for other equipment, with the digest that belongs to that."""
    other = json.loads(Record.from_outcome(replace(hamlet_plan(**changes), **NO_PLAN)).to_json())
    return faults_after(path, equipment=other["equipment"], equipment_hash=other["equipment_hash"])


def site(name, **values):
    sites = HAMLET_EQUIPMENT.sites
    return {"sites": sites | {name: sites.get(name, {}) | values}}


def test_the_record_holds_the_plan_and_passes(path):
    record = json.loads(path.read_text())
    assert (record["edges"], record["roots"], record["costs"]) == (EDGES, ["hall"], COSTS)
    assert load_result(path).network == hamlet_plan().network
    assert under(path) == ""


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"edges": [*EDGES, ["a", "b"]], "edge_antennas": [0, 0, 1, 2, 0, 0, 0]}, "'b' has two parents"),
        ({"roots": ["hall", "hall"]}, "'hall' is a gateway, and named again"),
        ({"roots": ["hall", "remote"]}, "'remote' is a gateway, but no candidate"),
        ({"roots": []}, "'hall' has a link, but no gateway's links lead to it"),
        ({"roots": None}, "the record of a plan has roots"),
        ({"edges": [*EDGES[:3], ["d", "mast"], *EDGES[4:]]}, "'mast' has a link, but no gateway's links"),
        ({"edges": [["a", "hall"], *EDGES[1:]]}, "'hall' is a gateway, and named again"),
        ({"edges": [*EDGES[:5], ["hall", "d"]]}, "range"),
        ({"edge_antennas": None}, "names the sector of each link if it has a capacity"),
        ({"edge_antennas": [0, 0, 1, 2, 0]}, "one number, from 0 up, for each edge"),
        ({"edge_antennas": [0, 0, 1, 2, 0, -1]}, "one number, from 0 up, for each edge"),
        ({"edge_antennas": [0, 0, 0, 2, 0, 0]}, "a sector of point 'hall' is too wide"),
        ({"edge_antennas": [0, 2, 1, 2, 0, 0]}, "carries a load of 4, and its capacity is 3"),
        ({"edge_antennas": [0, 3, 1, 2, 0, 0]}, "'hall' needs 4 sectors of 60°, and may have 3"),
        ({"edge_antennas": [0, 0, 1, 2, 0, 1]}, "wrong cost: antennas is 80, but the plan's is 100"),
        ({"antenna_counts": [3, 1, 1, 1, 1, 1, 1, 0, 0, 0]}, "antenna_counts are not"),
        ({"directions": [0.0] * 10}, "an antenna at point 'a' misses its neighbour 'hall'"),
        ({"upper_bound": 3030}, "wrong cost: upper_bound is 3030, but the plan's is 4430"),
        ({"costs": None}, "costs must have just the parts"),
        ({"costs": COSTS | {"tips": 0}}, "costs must have just the parts"),
        ({"costs": COSTS | {"sites": 750, "relays": 0}}, "wrong cost: relays is 0"),
        *(({"costs": COSTS | {part: cost + 0.01}}, f"wrong cost: {part} is") for part, cost in COSTS.items()),
    ],
)
def test_an_edited_plan_is_refused(path, changes, fault):
    assert fault in faults_after(path, **changes)


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"max_hops": 1}, "'c' is 2 hops from its gateway, and may be 1"),
        ({"capacity": 2.99}, "carries a load of 3, and its capacity is 2.99"),
        ({"sectors": 2}, "'hall' needs 3 sectors"),
        ({"unserved_cost": None}, "'beyond' is left out, but must be served"),
        ({"capacity": None}, "if it has a capacity, and only then"),
        (site("mast", sectors=0), "'mast' needs 1 sector of 60°, and may have 0"),
        (site("mast", max_links=2), "'mast' has 3 links"),
        (site("mast", angle=30), "a sector of point 'mast' is too wide"),
        (site("mast", demand=1), "carries a load of 4"),
        (site("remote", gateway=True), "the fixed gateway 'remote' is not among the roots"),
        (site("c", site_cost=101), "wrong cost: sites is 700, but the plan's is 701"),
        (site("mast", relay_cost=51), "wrong cost: relays"),
        (site("hall", gateway_cost=1), "wrong cost: gateways"),
        (site("mast", antenna_cost=1), "wrong cost: antennas"),
        (site("remote", demand=2), "wrong cost: unserved is 1400, but the plan's is 2100"),
        ({"length_cost": 1}, "wrong cost: length"),
    ],
)
def test_a_plan_is_refused_for_other_equipment(path, changes, fault):
    assert fault in under(path, **changes)


def test_a_required_link_puts_its_ends_in_the_plan():
    request = plan_of(HAMLET, math.pi / 3, HAMLET_EQUIPMENT, None, Rules(require=[("hall", "shed")]))
    assert "required" in faults_of(request.problem, hamlet_plan().network)[0]


def test_edited_equipment_breaks_the_digest(path):
    equipment = json.loads(path.read_text())["equipment"]
    assert "equipment_hash" in faults_after(path, equipment=equipment | {"max_hops": 3})
