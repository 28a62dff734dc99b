"""Real sweeps, in processes that a test can find again."""

import json
import math
import os
import subprocess
import time
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

from tests.support.commands import ALPHAMST

PATIENCE = 900  # seconds: enough to compile every kernel on a loaded machine

CONFIG = "graphs: {berlin52: 15, eil51: 15}\nalphas: [2pi/3, 4pi/5]\nalgorithms: bcfx\ntime_limit: 10m\n"

# From an independent model: Fxy with lazy subtour rows, on Gurobi.
OPTIMA = pytest.approx(
    {
        ("berlin52", 120): 4307.246308,
        ("berlin52", 144): 3687.912288,
        ("eil51", 120): 209.340401,
        ("eil51", 144): 190.014401,
    }
)


def wait_until(condition, patience=PATIENCE):
    deadline = time.monotonic() + patience
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.05)
    return value


class Lab:
    """A folder with `study.yaml`. Every process started here, however indirectly, carries its mark."""

    def __init__(self, folder):
        self.folder = folder
        self.out = folder / "results" / "study"
        self.gate = folder / "gate"
        self._started = []
        (folder / "study.yaml").write_text(CONFIG)

    def start(self, *command, cwd=None):
        hooks = Path(__file__).parent / "hooks"
        search_path = os.pathsep.join(filter(None, (str(hooks), os.environ.get("PYTHONPATH"))))
        env = os.environ | {"ALPHAMST_TEST_GATE": str(self.gate), "PYTHONPATH": search_path}
        log = self.folder / f"log-{len(self._started)}"
        with log.open("w") as file:
            process = subprocess.Popen(
                command, cwd=cwd or self.folder, env=env, stdout=file, stderr=file, start_new_session=True
            )
        process.log = log
        self._started.append(process)
        return process

    def start_sweep(self, *options):
        return self.start(*ALPHAMST, "sweep", "study.yaml", *options)

    def sweep(self, *options, exit_code=0):
        return self.finish(self.start_sweep(*options), exit_code)

    def finish(self, process, exit_code=0):
        process.wait(PATIENCE)
        output = process.log.read_text()
        assert process.returncode == exit_code, output
        assert "Traceback" not in output
        return output

    def start_held_sweep(self, *options):
        """A sweep with three runs saved, and the process of its fourth, which has a tree and waits."""
        self.gate.touch()
        sweep = self.start_sweep(*options)

        def is_held():
            assert sweep.poll() is None, sweep.log.read_text()
            return list(self.folder.glob("held-*")) and len(self.optima()) == 3

        wait_until(is_held)
        return sweep, psutil.Process(int(next(self.folder.glob("held-*")).name.removeprefix("held-")))

    def records(self):
        return [json.loads(path.read_text()) for path in sorted(self.out.glob("*.json"))]

    def optima(self):
        solved = [record for record in self.records() if record["status"] == "optimal"]
        return {(r["instance"], round(math.degrees(r["alpha"]))): r["upper_bound"] for r in solved}

    def file_versions(self):
        return {path: (path.stat().st_ino, path.stat().st_mtime_ns) for path in self.out.glob("*.json")}

    def processes(self):
        found = []
        for process in psutil.process_iter():
            with suppress(psutil.Error):
                if process.environ().get("ALPHAMST_TEST_GATE") == str(self.gate):
                    found.append(process)
        return found

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for process in self.processes():
            with suppress(psutil.NoSuchProcess):
                process.kill()
        for process in self._started:
            process.wait()
