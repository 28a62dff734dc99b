import json
import math
from dataclasses import replace

import numpy as np
import pytest
from pyproj import Proj

from alphamst_cli import Equipment, InputError, load_instance, load_result
from alphamst_cli.api.result import Result
from alphamst_cli.problem.instance import Geography, Instance
from alphamst_cli.problem.outcome import CutEffort, Status, TracePoint
from alphamst_cli.records.faults import record_faults
from alphamst_cli.records.record import Record
from alphamst_cli.records.store import write_record
from alphamst_cli.records.verification import verify
from tests.support.plans import cross_plan, plan_of
from tests.support.records import RECTANGLE, rectangle_record, rectangle_result
from tests.support.sites import OSLO, on_earth, spanned

NO_TREE = {"upper_bound": None, "edges": [], "directions": []}
BOUND = {"algorithm": None, "formulation": "fx", **NO_TREE}
RIGHT = math.pi / 2


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"directions": [RIGHT / 2, 1.5 * RIGHT, -RIGHT, -RIGHT + 0.7]},
        {"lower_bound": 10 - 5e-7},
        {"status": "time_limit", "lower_bound": 9.0},
        {"status": "error", "lower_bound": None, **NO_TREE},
        {"status": "infeasible", "alpha": 0.1, "lower_bound": None, **NO_TREE},
        BOUND,
    ],
)
def test_sound_records_pass(changes):
    assert record_faults(rectangle_record(**changes)) == []


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"edges": [("a", "b"), ("b", "c"), ("c", "a")], "upper_bound": 12.0, "lower_bound": 12.0}, "cycle"),
        ({"edges": [("a", "b"), ("b", "a"), ("c", "d")], "upper_bound": 12.0, "lower_bound": 12.0}, "cycle"),
        ({"edges": [("a", "b"), ("a", "d")]}, "2 edges"),
        ({"edges": [("a", "b"), ("a", "d"), ("b", "z")]}, "unknown point 'z'"),
        ({"alpha": RIGHT - 1e-6}, "point 'a' is too wide"),
        ({"alpha": 90.0}, "not in (0, 2π]"),
        ({"upper_bound": 10.0000001}, "wrong weight"),
        ({"upper_bound": None, "status": "time_limit"}, "no upper_bound"),
        ({"coordinates_hash": "0" * 64}, "hash"),
        ({"coordinates": [(0, 0), (4, 0), (4, 3), (0, 3.5)]}, "hash"),
        ({"coordinates": None}, "not bundled"),
        ({"n": 5}, "hash"),
        ({"lower_bound": 9.99999}, "gap from 9.99999 to 10 is not closed"),
        ({"lower_bound": None}, "no lower_bound"),
        ({"lower_bound": None, **BOUND}, "no lower_bound"),
        (NO_TREE, "optimal, but there is no tree"),
        ({"status": "feasible", **NO_TREE}, "feasible, but there is no tree"),
        ({"lower_bound": 10.001}, "lower_bound 10.001 is above its own tree"),
        ({"root_bound": 11.0}, "root_bound 11 is above"),
        ({"trace": [TracePoint(0.1, 11.0, None)]}, "trace's bound 11 is above"),
        ({"directions": [RIGHT / 2 + 1e-6, 1.5 * RIGHT, -RIGHT, -RIGHT]}, "'a' misses its neighbour 'b'"),
        ({"directions": [RIGHT / 2, 1.5 * RIGHT, RIGHT, -RIGHT]}, "'c' misses its neighbour 'b'"),
        ({"directions": []}, "0 antenna directions"),
        ({"bearings": [0.0] * 4}, "one of them is missing"),
        ({"status": "infeasible", "alpha": math.pi / 3, **NO_TREE}, "a tree always exists"),
        ({"status": "infeasible"}, "infeasible, but it has a tree"),
        ({"cpu_seconds": -1.0}, "cpu_seconds is negative"),
        ({"cuts": {"turn": CutEffort(-1, 0.0)}}, "cuts 'turn' is negative"),
        ({"root_bound": -1.0}, "root_bound is negative"),
        ({"time_limit": 0.0}, "time_limit is not above 0"),
        ({"seed": -1}, "seed is not"),
        (
            {"cause": "'a' has no possible link"},
            "gives a cause why no tree exists, but the status is optimal",
        ),
        ({"message": "it was killed"}, "has a message"),
        ({"directions": [1e300] * 4}, "more than a full turn"),
        ({"trace": [TracePoint(0.1, 9.0, 9.5)]}, "tree of 9.5, which is lighter"),
        ({"trace": [TracePoint(0.1, 9.0, 10.0), TracePoint(0.2, 9.0, 11.0)]}, "trees get heavier"),
        ({"trace": [TracePoint(0.1, 9.0, 10.0)], **BOUND}, "the record has none"),
        ({"trace": [TracePoint(1.5, 9.0, 10.0)]}, "times do not rise"),
    ],
)
def test_wrong_records_are_rejected(changes, fault):
    assert fault in "\n".join(record_faults(rectangle_record(**changes)))


def test_a_single_point_is_a_tree():
    result = Result(Instance([(1, 1)]), 0.1, Status.OPTIMAL, "bcfx", upper_bound=0.0, lower_bound=0.0)
    assert record_faults(Record.from_outcome(result)) == []


def edited(result, tmp_path, **changes):
    """The faults that `verify --require-proof` finds, after an edit of the record's file."""
    path = tmp_path / "run.json"
    path.write_text(json.dumps(json.loads(Record.from_outcome(result).to_json()) | changes))
    return " ".join(verify(path, require_proof=True).wrong.get(path, []))


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({}, "optimal, but there is no proof"),
        ({"algorithm": "", "lower_bound": 1}, "algorithm or formulation is empty"),
        ({"algorithm": None, "formulation": " "}, "algorithm or formulation is empty"),
        ({"algorithm": None, "formulation": "fx"}, "a bound's record has no tree"),
        ({"algorithm": None, "formulation": "fx", "lower_bound": 1}, "is not closed"),
        ({"status": "time_limit"}, "its gap is closed, but there is no proof"),
        ({"status": "infeasible", "alpha": 0.1, **BOUND}, "infeasible, but there is no proof"),
    ],
)
def test_no_other_label_excuses_a_claim_from_its_proof(changes, fault, tmp_path):
    assert fault in edited(rectangle_result(), tmp_path, **changes)


@pytest.mark.parametrize(
    "places",
    [
        OSLO,
        [(179.9, -17), (-179.9, -17.1)],
        [(0, 90), (40, 89.5), (-100, 89)],
        [(5, 5)],
        [(0, -4.49), (0, 4.49)],
    ],
)
def test_true_places_pass(places):
    assert record_faults(Record.from_outcome(spanned(on_earth(places)))) == []


@pytest.mark.parametrize(
    ("key", "change", "fault"),
    [
        ("latitudes", lambda _: [10, 20, 30, 40, 50], "at point 0 the latitude and longitude are not"),
        ("longitudes", lambda old: [*old[:4], old[4] + 1e-8], "at point 4 the latitude and longitude"),
        ("longitudes", lambda old: [value + 360 for value in old], "out of range"),
        ("latitudes", lambda old: old[1:], "an entry for each"),
        ("projection", lambda old: f"{old} +k=0.5", "not one that alphamst makes"),
        ("projection", lambda old: old.replace("lat_0=59", "lat_0=99"), "not one that alphamst makes"),
        ("projection", lambda old: old.replace("lon_0=10", "lon_0=11"), "are not those of the coordinates"),
        ("north", lambda old: [value + 0.001 for value in old], "north is not where"),
    ],
)
def test_false_places_are_wrong_and_are_not_loaded_for_an_export(key, change, fault, tmp_path):
    result = spanned(on_earth(OSLO))
    geography = Record.from_outcome(result).geography.model_dump()
    assert fault in edited(result, tmp_path, geography=geography | {key: change(geography[key])})
    with pytest.raises(InputError, match=fault):
        load_result(tmp_path / "run.json")


def test_a_remote_projection_cannot_stretch_the_lengths():
    definition = "+proj=sterea +lat_0=0.0000 +lon_0=0.0000 +ellps=WGS84 +units=m"
    longitudes, latitudes = np.transpose(OSLO)
    points = np.column_stack(Proj(definition)(longitudes, latitudes))
    instance = Instance(points, geography=Geography(definition, latitudes, longitudes, np.zeros(5)))
    assert "too far away" in record_faults(Record.from_outcome(spanned(instance)))[0]


def test_bearings_must_agree_with_directions(tmp_path):
    result = spanned(on_earth(OSLO))
    bearings = Record.from_outcome(result).bearings
    assert edited(result, tmp_path) == ""
    assert "4 bearings for 5" in edited(result, tmp_path, bearings=bearings[1:])
    bearings[1] = (bearings[1] + 0.001) % 360
    assert "wrong bearing: at point 1" in edited(result, tmp_path, bearings=bearings)


def test_bundled_points_take_no_other_ids(tmp_path):
    result = spanned(load_instance("berlin52", 3))
    assert "no coordinates" in edited(result, tmp_path, ids=["x", "y", "z"])


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"upper_bound": 24}, "the links and antennas cost 34"),
        ({"antenna_counts": [1, 2, 1, 1, 1, 1]}, "antenna_counts are not"),
        ({"antenna_counts": None}, "has antenna_counts"),
        ({"directions": [RIGHT / 2, RIGHT / 2, 0, 0, 0, 0, 0]}, "each antenna at point 'hub' misses"),
        ({"edges": [["hub", "east"], ["hub", "north"], ["hub", "southwest"]]}, "'far' is not connected"),
        ({"equipment_hash": "0" * 64}, "does not match the record's equipment_hash"),
        ({"equipment": None, "equipment_hash": None}, "has format 3"),
        ({"format": 2}, "has format 3"),
        ({"alpha": 3.0}, "does not match the record's equipment_hash"),
    ],
)
def test_a_changed_record_with_equipment_is_wrong(changes, fault, tmp_path):
    assert edited(cross_plan(), tmp_path) == ""
    assert fault in edited(cross_plan(), tmp_path, **changes)


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"antenna_cost": 1}, "equipment_hash"),
        ({"antenna_cost": -10}, "the antenna cost -10.0 must be"),
        ({"per_group": True}, "equipment_hash"),
        ({"gateways": ["hub"]}, "equipment_hash"),
        ({"gateways": ["hub", "lone", "hub"]}, "lists a point twice"),
        ({"gateways": ["nowhere"]}, "unknown point 'nowhere'"),
        ({"sites": []}, "equipment_hash"),
        ({"max_height": 3}, "equipment.max_height"),
    ],
)
def test_changed_equipment_is_wrong(changes, fault, tmp_path):
    equipment = Record.from_outcome(cross_plan()).equipment.model_dump()
    assert fault in edited(cross_plan(), tmp_path, equipment=equipment | changes)


def test_limits_on_links_can_leave_no_network_at_any_angle_and_more_antennas_cannot():
    def faults(equipment):
        result = replace(plan_of(RECTANGLE, math.pi, equipment, None), status=Status.INFEASIBLE)
        return record_faults(Record.from_outcome(result))

    assert faults(Equipment(max_links=1)) == []
    assert "always exists" in faults(Equipment(antennas=2))[0]


def test_a_tree_refutes_the_claims_of_other_records(tmp_path):
    heavy = replace(rectangle_result(), tree=((0, 1), (0, 3), (2, 3)), upper_bound=11.0, lower_bound=11.0)
    records = {
        "light": rectangle_record(),
        "heavy": Record.from_outcome(heavy),
        "bound": rectangle_record(lower_bound=10.5, **BOUND),
        "narrower": rectangle_record(lower_bound=10.5, alpha=1.1, **BOUND),
    }
    for name, record in records.items():
        write_record(record, tmp_path / name)
    wrong = verify(tmp_path / name for name in records).wrong
    assert [path.name for path in wrong] == ["bound", "heavy"]
    assert f"bound 11 is above the tree of 10 in {tmp_path / 'light'}" in wrong[tmp_path / "heavy"][0]
