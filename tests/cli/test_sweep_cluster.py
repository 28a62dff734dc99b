"""Sweeps on a real `dask scheduler` with two workers, all on 127.0.0.1."""

import json
import math
import os
import signal
import socket
import sys
from operator import itemgetter

import pytest

from alphamst_cli import Equipment, Rules, load_instance, verify
from tests.support.lab import OPTIMA, PATIENCE, Lab, wait_until
from tests.support.networks import cheapest_cost

pytest.importorskip("distributed")

DASK = (sys.executable, "-m", "dask")
PRIVATE = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@pytest.fixture
def lab(tmp_path):
    with Lab(tmp_path) as lab:
        yield lab


def start_scheduler(lab):
    file = lab.folder / "scheduler.json"
    scheduler = lab.start(*DASK, "scheduler", *PRIVATE, "--port", "0", "--scheduler-file", file)
    wait_until(lambda: file.exists() and file.read_text().strip().endswith("}"))
    return scheduler, json.loads(file.read_text())["address"]


def start_worker(lab, address, name, nanny="--no-nanny", *more):
    home = lab.folder / name
    home.mkdir()
    options = ("--nthreads", "1", nanny, "--local-directory", home, *more)
    worker = lab.start(*DASK, "worker", address, *PRIVATE, *options, cwd=home)
    wait_until(lambda: "Registered to" in worker.log.read_text())
    return worker


def wait_until_only(lab, *processes):
    wait_until(lambda: {p.pid for p in lab.processes()} == {p.pid for p in processes}, patience=120)


def test_the_run_of_a_lost_worker_is_retried(lab):
    scheduler, address = start_scheduler(lab)
    workers = {worker.pid: worker for worker in (start_worker(lab, address, name) for name in "ab")}
    sweep, run = lab.start_held_sweep("--scheduler", address)
    workers.pop(run.parent().ppid()).kill()
    wait_until(lambda: run not in lab.processes(), patience=60)
    lab.gate.unlink()
    lab.finish(sweep)
    assert lab.optima() == OPTIMA
    assert not list(lab.folder.glob("[ab]/**/*.json"))
    wait_until_only(lab, scheduler, *workers.values())


def test_a_sweep_that_ends_early_leaves_no_run_on_the_cluster(lab):
    scheduler, address = start_scheduler(lab)
    start_worker(lab, address, "a", "--nanny")  # Dask's default, which makes the worker a daemon
    cluster = lab.processes()
    for number, exit_code in ((signal.SIGINT, 130), (signal.SIGKILL, -9)):
        sweep, run = lab.start_held_sweep("--scheduler", address)
        os.killpg(sweep.pid, number)
        lab.finish(sweep, exit_code)
        wait_until_only(lab, *cluster)
        (lab.folder / f"held-{run.pid}").unlink()

    sweep, _ = lab.start_held_sweep("--scheduler", address)
    scheduler.kill()
    assert "lost the scheduler" in lab.finish(sweep, exit_code=1)
    lab.gate.unlink()
    assert "3 were finished before" in lab.sweep("--jobs", "1")
    assert lab.optima() == OPTIMA


def test_a_sweep_outlives_its_only_worker_dying_with_a_finished_record(lab):
    (lab.folder / "dies.py").write_text(
        "import os\ndef dask_setup(worker):\n    worker.handlers['get_data'] = lambda *_, **__: os._exit(1)\n"
    )
    _, address = start_scheduler(lab)

    def start_bereft_sweep(name):
        worker = start_worker(lab, address, name, "--no-nanny", "--preload", lab.folder / "dies.py")
        sweep = lab.start_sweep("--scheduler", address)
        worker.wait(PATIENCE)
        return sweep

    sweep = start_bereft_sweep("a")
    sweep.send_signal(signal.SIGINT)
    sweep.wait(60)
    lab.finish(sweep, exit_code=130)

    sweep = start_bereft_sweep("b")
    start_worker(lab, address, "c")
    lab.finish(sweep)
    assert lab.optima() == OPTIMA


@pytest.mark.long
def test_equipment_goes_out_and_proofs_come_back(lab):
    (lab.folder / "study.yaml").write_text(
        "graphs: {berlin52: 7}\nalphas: pi/4\nalgorithms: layered\nproofs: yes\n"
        "antennas: 3\nantenna_cost: [0, 100]\ngateways: [1, 2]\n"
    )
    _, address = start_scheduler(lab)
    start_worker(lab, address, "a")
    lab.sweep("--scheduler", address)

    points = load_instance("berlin52", 7).points
    for record, cost in zip(sorted(lab.records(), key=itemgetter("upper_bound")), (0, 100), strict=True):
        equipment = Equipment(antennas=3, antenna_cost=cost, gateways=[0, 1])
        assert record["upper_bound"] == pytest.approx(cheapest_cost(points, math.pi / 4, Rules(), equipment))
    assert len(verify(lab.out, require_proof=True).proven) == 2


def test_a_scheduler_that_does_not_answer_is_a_clear_error(lab, monkeypatch):
    monkeypatch.setenv("DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT", "0.5s")
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        assert f"cannot reach a Dask scheduler at {address}" in lab.sweep("--scheduler", address, exit_code=1)


def test_a_users_files_go_to_the_workers(lab):
    _, address = start_scheduler(lab)
    (lab.folder / "paths.py").write_text("def path(n):\n    return [(i, i + 1) for i in range(n - 1)]\n")
    source = "import paths\ndef solve(run):\n    run.offer_tree(paths.path(len(run.points)))\n"
    (lab.folder / "mine.py").write_text(source)
    config = "graphs: {eil51: 5}\nalphas: 2pi\nalgorithms: mine.py:solve\nseed: [0, 1]\n"
    (lab.folder / "study.yaml").write_text(config)

    sweep = lab.start_sweep("--scheduler", address)
    wait_until(lambda: "waiting for workers" in sweep.log.read_text())
    for name in ("mine.py", "paths.py"):  # as on a machine that shares no folder
        (lab.folder / name).unlink()
    start_worker(lab, address, "worker")
    assert "2 feasible" in lab.finish(sweep)
