import math
from dataclasses import replace

import pytest

from alphamst_cli import verify
from alphamst_cli.problem.rules import RowRules
from alphamst_cli.records.record import Record
from alphamst_cli.solvers.entry import make_entry
from alphamst_cli.sweeps.folder import SweepFolder
from alphamst_cli.sweeps.job import Job
from alphamst_cli.sweeps.sweep import Tally, run_sweep, worst_case_seconds
from tests.support.records import RECTANGLE, rectangle_record
from tests.sweeps.unruly import Unruly


class InstantRunner:
    slots, stopped = 1, False

    def start(self, jobs, methods):
        pass

    def next_record(self, timeout):
        return rectangle_record()

    def stop(self):
        self.stopped = True
        return []


@pytest.mark.parametrize(("slots", "seconds"), [(1, 300), (2, 180), (100, 60)])
def test_worst_case_of_five_runs_of_a_minute(slots, seconds):
    assert worst_case_seconds([Unruly.make(60.0)] * 5, slots) == seconds


def resume(job, path):
    """Whether there was something to do."""
    folder = SweepFolder(path)
    left = Tally([job], folder).left.values()
    for redone in left:
        folder.save(Record.from_outcome(redone.execute(lambda _: None)))
    return bool(left)


@pytest.mark.parametrize("still_wanted", [True, False])
@pytest.mark.parametrize(
    "harm", [lambda _: b"", lambda data: data[:-3], lambda data: data[:-1] + bytes([data[-1] ^ 1])]
)
def test_a_damaged_proof_is_made_again(harm, still_wanted, tmp_path):
    job = Job(RECTANGLE, math.pi / 3, make_entry("layered"), 60.0, 0, proof=True)
    assert [resume(job, tmp_path), resume(job, tmp_path)] == [True, False]
    (proof,) = tmp_path.glob("*.proof")
    proof.write_bytes(harm(proof.read_bytes()))
    assert resume(replace(job, proof=still_wanted), tmp_path)
    assert len(verify(tmp_path).proven) == 1


@pytest.mark.parametrize(
    "method", [make_entry("heuristic"), make_entry("bcfx"), make_entry("fx", is_bound=True)]
)
@pytest.mark.parametrize(("max_range", "has_cause"), [(3, True), (5, False)])
def test_any_method_is_redone_for_the_proof_of_a_simple_cause_only(method, max_range, has_cause, tmp_path):
    job = Job(RECTANGLE, math.pi / 2, method, 0.05, 0, rules=RowRules(max_range))
    resume(job, tmp_path)
    assert [resume(replace(job, proof=True), tmp_path) for _ in range(2)] == [has_cause, False]
    assert len(verify(tmp_path).proven) == has_cause


def test_a_record_that_cannot_be_saved_stops_the_sweep_and_its_workers(tmp_path):
    folder, runner = SweepFolder(tmp_path / "out"), InstantRunner()
    tally = Tally([Unruly.make()], folder)
    folder.path.touch()
    with pytest.raises(OSError, match="cannot write"):
        run_sweep(tally, folder, runner, lambda: False, lambda _: None)
    assert runner.stopped
    assert tally.done == 0
