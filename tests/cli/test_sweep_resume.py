"""Whatever happens to a sweep, a resume ends with the true optima, and no process is left."""

import os
import signal
from contextlib import suppress

import psutil
import pytest

from tests.support.lab import OPTIMA, PATIENCE, Lab, wait_until


@pytest.fixture
def lab(tmp_path):
    with Lab(tmp_path) as lab:
        yield lab


def assert_resume_does_only_the_last_run(lab):
    wait_until(lambda: not lab.processes(), patience=60)
    before = lab.file_versions()
    lab.gate.unlink()
    assert "4 optimal; 3 were finished before" in lab.sweep("--jobs", "1")
    assert lab.optima() == OPTIMA
    assert len(list(lab.out.iterdir())) == 4
    assert len(before.items() & lab.file_versions().items()) == 3
    assert not lab.processes()


def test_a_killed_run_is_listed_keeps_its_tree_and_is_redone(lab):
    sweep, run = lab.start_held_sweep("--jobs", "2")
    run.kill()
    output = lab.finish(sweep, exit_code=1)
    assert "1 failed" in output
    assert "  eil51 n=15 α=2π/3 bcfx: error: its process died of signal 9" in output
    (failed,) = (record for record in lab.records() if record["status"] == "error")
    assert len(failed["edges"]) == 14
    assert_resume_does_only_the_last_run(lab)


def test_kill_9_of_the_sweep_takes_its_workers_along(lab):
    sweep, _ = lab.start_held_sweep("--jobs", "1")
    sweep.kill()
    lab.finish(sweep, exit_code=-9)
    (lab.out / ".alphamst-0123.tmp").write_text('{"format": 1, "inst')
    assert_resume_does_only_the_last_run(lab)


@pytest.mark.parametrize(("number", "exit_code"), [(signal.SIGINT, 130), (signal.SIGTERM, 143)])
def test_an_interrupted_sweep_saves_the_tree_in_progress(lab, number, exit_code):
    sweep, _ = lab.start_held_sweep("--jobs", "1")
    os.killpg(sweep.pid, number)  # as a terminal does
    assert "run the same command again to resume" in lab.finish(sweep, exit_code)
    (interrupted,) = (record for record in lab.records() if record["status"] == "interrupted")
    assert interrupted["upper_bound"] == pytest.approx(209.340401)
    assert_resume_does_only_the_last_run(lab)


@pytest.mark.parametrize("sweep_is_late", [False, True])
def test_sigterm_to_every_process_of_a_sweep_is_an_interruption(lab, sweep_is_late):
    sweep, _ = lab.start_held_sweep("--jobs", "1")
    for process in lab.processes():  # as SLURM does, in no fixed order
        with suppress(psutil.NoSuchProcess):
            if not (sweep_is_late and process.pid == sweep.pid):
                process.terminate()
    sweep.wait(PATIENCE)
    assert sorted(record["status"] for record in lab.records()) == ["interrupted", *["optimal"] * 3]


def test_damaged_records_are_redone_and_a_changed_config_repeats_nothing(lab):
    lab.sweep("--jobs", "1")
    assert lab.optima() == OPTIMA
    truncated, empty, *_ = sorted(lab.out.iterdir())
    truncated.write_bytes(truncated.read_bytes()[:200])
    empty.write_bytes(b"")
    before = lab.file_versions()
    (lab.folder / "study.yaml").write_text(
        "time_limit: 600\nalgorithms: [BCFX]\nalphas: [144deg, 120°]\ngraphs: {eil51: 15, berlin52: [15, 2]}"
    )
    assert "6 optimal; 2 were finished before" in lab.sweep("--jobs", "1")
    assert len(before.items() & lab.file_versions().items()) == 2
    for path in lab.out.glob("*_n2_*"):
        path.unlink()
    assert lab.optima() == OPTIMA


def test_a_second_sweep_waits_for_the_first_and_repeats_nothing(lab):
    first, _ = lab.start_held_sweep("--jobs", "1")
    second = lab.start_sweep()
    wait_until(lambda: "another sweep" in second.log.read_text() or second.poll() is not None)
    lab.gate.unlink()
    lab.finish(first)
    assert "4 were finished before" in lab.finish(second)
    assert lab.optima() == OPTIMA
    assert not lab.processes()
