import os
import pty
import subprocess
from contextlib import suppress

import pytest

from tests.support.commands import ALPHAMST
from tests.support.lab import CONFIG, Lab

HOSTILE_NAME = "..<script>&_%$=1+1[red]"


@pytest.fixture
def lab(tmp_path):
    with Lab(tmp_path) as lab:
        yield lab


def test_a_dry_run_of_the_paper_lists_its_78_cpu_days_and_writes_nothing(lab):
    output = lab.finish(lab.start(*ALPHAMST, "sweep", "paper", "--dry-run", "--jobs", "9"))
    assert output.count(" 54 to do") == 39
    assert f"algorithms: 936 runs, at worst {78 * 24:,} CPU hours" in output
    assert "4,212 CPU hours, or 468 hours with --jobs 9" in output
    assert not (lab.folder / "results").exists()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--out", "study.yaml/below"), "cannot write to the folder"),
        (("--memory-limit", "4"), "like 500MB"),
        (("--time-limit", "soon"), "cannot read the time limit"),
        (("--seed", "-1"), "whole number"),
        (("--jobs", "0"), "--jobs"),
        (("--scheduler", ""), "needs an address"),
    ],
)
def test_bad_options_are_refused_before_any_run(lab, options, message):
    output = lab.sweep(*options, exit_code=2)
    assert message in output
    assert "running" not in output


def test_runs_over_the_memory_limit_fail_and_the_sweep_goes_on(lab):
    options = ("--memory-limit", "1MB", "--time-limit", "90s", "--seed", "3", "--jobs", "1")
    assert "4 failed" in lab.sweep(*options, exit_code=1)
    assert [(r["status"], r["time_limit"], r["seed"]) for r in lab.records()] == [("memory_limit", 90, 3)] * 4


@pytest.fixture
def hostile_lab(lab):
    (lab.folder / f"{HOSTILE_NAME}.tsp").write_text(
        "NAME: ../../up\nTYPE: TSP\nDIMENSION: 2\nEDGE_WEIGHT_TYPE: EUC_2D\n"
        "NODE_COORD_SECTION\n1 0 0\n2 3 4\nEOF\n"
    )
    (lab.folder / "study.yaml").write_text(
        CONFIG.replace("{berlin52: 15, eil51: 15}", f"'{HOSTILE_NAME}.tsp'")
    )
    return lab


def test_a_hostile_name_stays_text_and_inside_the_folder(hostile_lab):
    output = hostile_lab.sweep("--jobs", "1")
    assert f"[1/2 done, 1 running, 1 solved, at worst 10.0 min left] {HOSTILE_NAME} n=2 α=4π/5" in output
    assert "\x1b" not in output
    assert [(r["instance"], r["upper_bound"]) for r in hostile_lab.records()] == [(HOSTILE_NAME, 5)] * 2
    assert {path.parent for path in hostile_lab.folder.rglob("*.json")} == {hostile_lab.out}


def test_a_terminal_gets_a_bar_and_no_markup_is_obeyed(hostile_lab):
    screen, terminal = pty.openpty()
    command = [*ALPHAMST, "sweep", "study.yaml", "--jobs", "1", "--memory-limit", "1MB"]
    env = os.environ | {"TERM": "xterm", "COLUMNS": "200", "TTY_INTERACTIVE": "1"}
    with subprocess.Popen(
        command, cwd=hostile_lab.folder, env=env, stderr=terminal, stdout=subprocess.DEVNULL
    ):
        os.close(terminal)
        shown = b""
        with suppress(OSError):  # how Linux says that the other end has closed
            while part := os.read(screen, 4096):
                shown += part
    os.close(screen)
    assert "━" in shown.decode()
    assert "2/2 done, 0 running, 0 solved, 2 failed" in shown.decode()
    assert shown.decode().count(f"{HOSTILE_NAME} n=2 α=4π/5 bcfx: memory_limit") == 2
