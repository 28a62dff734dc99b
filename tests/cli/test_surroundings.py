"""`run` and `bound` under signals, and with streams that are closed or odd."""

import json
import os
import pty
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.commands import ALPHAMST

SITES = ("run", "--instance", "sites.csv", "--alpha", "72deg", "--out", "r.json")
LONG = ("--instance", "ch130", "--alpha", "pi/3", "--time-limit", "60", "--out", "r.json")

# The command line, which sends itself a signal once it has a bound: so no test races against the solver.
SIGNALLED = """
import os, sys
from alphamst_cli.cli.app import main
from alphamst_cli.solvers.run import RunState
number, raise_bound = int(sys.argv.pop(1)), RunState.raise_bound
def raise_bound_and_signal(run, bound):
    raise_bound(run, bound)
    RunState.raise_bound = raise_bound
    os.kill(os.getpid(), number)
RunState.raise_bound = raise_bound_and_signal
main()
"""


@pytest.fixture(autouse=True)
def sites(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("sites.csv").write_text("id,x,y\nMühle,0,0\n東京,40,5\n📡,35,30\nwell,8,45\n", encoding="utf-8")


def saved():
    return json.loads(Path("r.json").read_bytes())


@pytest.fixture(autouse=True)
def hearing_hang_ups():
    """Under `nohup` a child would inherit the ignored signal. It does not inherit a handler."""
    before = signal.signal(signal.SIGHUP, lambda *_: None)
    yield
    signal.signal(signal.SIGHUP, before)


def shell(redirection, *command):
    return subprocess.run(["sh", "-c", f'exec "$@" {redirection}', "sh", *command], capture_output=True)


@pytest.mark.parametrize(
    ("command", "number"), [("run", signal.SIGTERM), ("bound", signal.SIGHUP), ("run", signal.SIGINT)]
)
def test_a_signal_saves_the_record_and_prints_the_result(command, number):
    assert shell("", *ALPHAMST, *SITES).returncode == 0  # a signal would cut compiling short
    done = shell("", sys.executable, "-c", SIGNALLED, str(number.value), command, *LONG)
    assert (done.returncode, b"interrupted" in done.stdout) == (128 + number, True)
    assert (saved()["status"], len(saved()["edges"])) == ("interrupted", 129 if command == "run" else 0)
    assert saved()["lower_bound"] > 0


def test_a_closed_terminal_saves_the_record():
    screen, terminal = pty.openpty()
    env = os.environ | {"TERM": "xterm", "TTY_INTERACTIVE": "1"}
    with subprocess.Popen([*ALPHAMST, "run", *LONG], stdout=terminal, stderr=terminal, env=env) as run:
        os.close(terminal)
        shown = b""
        while b"gap" not in shown:
            shown += os.read(screen, 4096)
        os.close(screen)
        run.send_signal(signal.SIGHUP)
    assert (saved()["status"], len(saved()["edges"])) == ("interrupted", 129)


@pytest.mark.parametrize("encoding", ["ascii", "cp1252"])
def test_json_is_utf8_whatever_the_locale(monkeypatch, encoding):
    monkeypatch.setenv("PYTHONIOENCODING", encoding)
    assert json.loads(shell("", *ALPHAMST, *SITES, "--json").stdout)["ids"] == ["Mühle", "東京", "📡", "well"]


@pytest.mark.parametrize(
    ("redirection", "exit_code", "notes"),
    [(">&-", 0, 1), ("<&- >&- 2>&-", 0, 0), (">/dev/full", 1, 1), ("2>/dev/full", 0, 0)],
)
def test_an_unusable_stream_costs_no_record_and_gives_no_traceback(redirection, exit_code, notes):
    done = shell(redirection, *ALPHAMST, *SITES)
    lines = [line for line in done.stderr.splitlines() if not line.startswith((b"compiling", b"sites.csv"))]
    assert (done.returncode, len(lines), saved()["status"]) == (exit_code, notes, "optimal")


def test_a_small_run_loads_no_library_that_it_does_not_need():
    assert shell("", *ALPHAMST, *SITES).returncode == 0  # the compiler needs SciPy
    log = shell("", sys.executable, "-X", "importtime", "-m", "alphamst_cli", *SITES).stderr.decode()
    modules = {line.rpartition("|")[2].strip() for line in log.splitlines()}
    assert "numba" in modules
    assert not modules & {"scipy.spatial", "scipy.sparse", "scipy.linalg", "pandas", "pyscipopt"}
