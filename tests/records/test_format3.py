"""Records with equipment. Every later release must open format3/ and proof2/: never regenerate them."""

import json
import math
from pathlib import Path

import numpy as np
import pytest

from alphamst_cli import Equipment, Instance, load_result, verify
from alphamst_cli.records.identity import Identity
from alphamst_cli.records.record import Record
from alphamst_cli.records.store import record_file_name, write_record
from alphamst_cli.sweeps.config import load_config
from alphamst_cli.sweeps.folder import SweepFolder
from alphamst_cli.sweeps.job import plan_jobs
from alphamst_cli.sweeps.sweep import Tally
from tests.support.networks import random_network
from tests.support.plans import CROSS, cross_plan, plan_of

FIXTURES = Path(__file__).parents[1] / "fixtures" / "format3"
RECORDS = sorted((FIXTURES / "records").glob("*.json"))


@pytest.mark.parametrize("path", RECORDS, ids=lambda path: path.stem)
def test_every_key_and_the_name_survive_loading_and_saving(path):
    stored = json.loads(path.read_bytes())
    record = Record.from_outcome(load_result(path))
    again = json.loads(record.to_json())
    for key in {"directions", "bearings"} & set(stored):  # computed anew, by this machine's atan2
        assert again.pop(key) == pytest.approx(stored.pop(key))
    assert {key: again[key] for key in stored} == stored
    assert record_file_name(record) == path.name


def test_they_verify_and_their_sweep_resumes_with_nothing_to_do():
    assert len(RECORDS) == 6
    assert verify(RECORDS).not_refuted == RECORDS
    folder = SweepFolder(FIXTURES / "records")
    jobs = plan_jobs(load_config(FIXTURES / "config.yaml"))
    assert [folder.finished(job.identity) for job in jobs] == ["optimal"] * 4 + ["infeasible"]


def test_the_equipment_and_each_antenna_are_stored():
    stored = json.loads(Record.from_outcome(cross_plan()).to_json())
    assert stored["format"] == 3
    assert stored["equipment"] == {
        "antennas": 1,
        "antenna_cost": 10,
        "max_links": None,
        "gateways": ["hub", "lone"],
        "per_group": False,
        "sites": [
            {"angle": math.pi / 2, "antennas": 3, "max_links": 4, "ids": ["hub"]},
            {"angle": math.pi, "antennas": 1, "max_links": None, "ids": ["east"]},
        ],
    }
    assert stored["antenna_counts"] == [2, 1, 1, 1, 1, 1]
    assert len(stored["directions"]) == 7


def test_a_record_splits_its_cost():
    record = Record.from_outcome(cross_plan())
    assert (record.upper_bound, record.length, record.extra_antennas) == (34, 24, 1)


def test_any_equipment_comes_back_from_its_file(tmp_path):
    for seed in range(40):
        points, alpha, _, equipment = random_network(seed)
        request = plan_of(Instance(points), alpha, equipment, None)
        write_record(Record.from_outcome(request), tmp_path / "run.json")
        loaded = load_result(tmp_path / "run.json")
        assert loaded.equipment == request.equipment
        assert loaded.problem.equipment_hash == request.problem.equipment_hash


def test_each_part_of_the_equipment_changes_the_identity_and_plain_equipment_does_not():
    changes = [
        {"antennas": 2},
        {"antennas": 2, "antenna_cost": 1},
        {"max_links": 2},
        {"gateways": ["hub"]},
        {"gateways": ["east"]},
        {"per_group": True},
        {"sites": {"hub": {"angle": 91}}},
        {},
    ]
    records = [Record.from_outcome(plan_of(CROSS, 1.0, Equipment(**change), None)) for change in changes]
    assert len({record.problem for record in records}) == len(changes)
    assert len({Identity.of(record).digest for record in records}) == len(changes)
    assert [record.format for record in records] == [3] * 7 + [1]
    assert ["_equipment_" in record_file_name(record) for record in records] == [True] * 7 + [False]
    assert "equipment" not in records[-1].to_json()


def test_sites_with_the_usual_values_take_no_room():
    instance = Instance(np.random.default_rng(0).random((20_000, 2)))
    equipment = Equipment(max_links=1, sites={site: {"antennas": 4, "max_links": 15} for site in range(40)})
    record = Record.from_outcome(plan_of(instance, 1.0, equipment, None))
    assert len(record.equipment.model_dump_json()) < 300


def test_proofs_of_format_2_verify_and_their_sweep_resumes_with_nothing_to_do():
    released = FIXTURES.with_name("proof2")
    found = verify(released / "records", require_proof=True)
    assert (len(found.proven), found.wrong) == (7, {})
    tally = Tally(plan_jobs(load_config(released / "config.yaml")), SweepFolder(released / "records"))
    assert (tally.done, tally.left) == (7, {})
