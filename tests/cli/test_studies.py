"""Sweeps of a user's own study: entries, seeds, shards, rising limits and twins."""

import json
import os
import signal
from collections import Counter
from pathlib import Path
from statistics import mean

import pytest

from alphamst_cli import Equipment, InputError, solve, verify
from alphamst_cli.records.identity import Identity
from alphamst_cli.records.store import read_record
from alphamst_cli.reports.report import build_report
from alphamst_cli.sweeps.config import load_config
from alphamst_cli.sweeps.folder import SweepFolder
from alphamst_cli.sweeps.job import plan_jobs
from alphamst_cli.sweeps.selection import Shard, left_open
from tests.support.commands import command
from tests.support.lab import Lab, wait_until
from tests.support.records import save, table_of

# At 2π any path will do. Each call leaves a line, and one waits while the file `gate` exists.
MINE = """
import os, pathlib, time

def solve(run, tag=""):
    with open("calls", "a") as calls:
        print(tag, len(run.points), run.seed, file=calls)
    if (len(run.points), run.seed) == (4, 1):
        pathlib.Path("waiting").touch()
        while os.path.exists("gate"):
            time.sleep(0.02)
    run.offer_tree([(i, i + 1) for i in range(len(run.points) - 1)])
"""
STUDY = "graphs: {eil51: [4, 5, 6, 7]}\nalphas: 2pi\nalgorithms: mine.py:solve\nseed: [0, 1, 2]\n"


@pytest.fixture
def lab(tmp_path):
    with Lab(tmp_path) as lab:
        (tmp_path / "mine.py").write_text(MINE)
        (tmp_path / "study.yaml").write_text(STUDY)
        yield lab


def calls(lab):
    return (lab.folder / "calls").read_text().splitlines()


def jobs_of(lab, config):
    (lab.folder / "study.yaml").write_text(config)
    return plan_jobs(load_config(lab.folder / "study.yaml"))


def test_a_killed_shard_resumes_and_the_folder_holds_each_run_once(lab):
    jobs = jobs_of(lab, STUDY)
    (held,) = (job for job in jobs if (job.instance.n, job.seed) == (4, 1))
    (victim,) = (number for number in range(1, 5) if held in Shard(number, 4).of(jobs))

    lab.gate.touch()
    shards = {number: lab.start_sweep("--shard", f"{number}/4", "--jobs", "1") for number in range(1, 5)}
    wait_until((lab.folder / "waiting").exists)
    for number in shards.keys() - {victim}:  # none waits for the one that hangs
        assert "3 of 3 runs done" in lab.finish(shards[number])
    os.kill(shards[victim].pid, signal.SIGKILL)
    wait_until(lambda: not lab.processes())
    lab.gate.unlink()
    lab.sweep("--shard", f"{victim}/4")

    runs = [(record["n"], record["seed"]) for record in lab.records()]
    assert sorted(runs) == [(n, seed) for n in (4, 5, 6, 7) for seed in (0, 1, 2)]
    assert len(list(lab.out.iterdir())) == 12
    assert [call for call, count in Counter(calls(lab)).items() if count > 1] == [" 4 1"]
    assert len(build_report([lab.out]).sections) == 1


@pytest.fixture(scope="module")
def published_times():
    folder = Path(__file__).parents[2] / "results" / "published" / "all-30s"
    times = {Identity.of(record): record.cpu_seconds for record in map(read_record, folder.glob("*.json"))}
    return plan_jobs(load_config(folder.with_suffix(".yaml"))), times


@pytest.mark.parametrize("parts", [1, 2, 5, 6, 8, 13, 39])
def test_shards_are_disjoint_and_of_like_work(parts, published_times):
    jobs, times = published_times
    shards = [[job.identity for job in Shard(number, parts).of(jobs)] for number in range(1, parts + 1)]
    assert Counter(identity for shard in shards for identity in shard) == Counter(times.keys())
    assert max(map(len, shards)) - min(map(len, shards)) <= 1
    totals = [sum(map(times.get, shard)) for shard in shards]
    assert max(totals) < (1.15 if parts < 20 else 1.35) * mean(totals)
    assert {job.identity for job in Shard(1, parts).of(jobs[::-1])} == set(shards[0])


@pytest.mark.parametrize("text", ["0/4", "5/4", "1/0", "2", "a/b", "1/2/3"])
def test_a_wrong_shard_is_refused(text):
    with pytest.raises(InputError, match="shard"):
        Shard.parse(text)


def test_an_edit_redoes_the_runs_of_that_code_alone(lab):
    jobs_of(lab, "graphs: {eil51: 5}\nalphas: 2pi\nalgorithms: [bcfx, {name: path, use: 'mine.py:solve'}]\n")
    lab.sweep()
    assert "2 were finished before" in lab.sweep()
    (lab.folder / "mine.py").write_text(f"{MINE}# edited\n")
    assert "1 were finished before" in lab.sweep()
    assert len(calls(lab)) == 2
    assert sorted(record["algorithm"] for record in lab.records()) == ["bcfx", "path", "path"]


def test_an_edit_does_not_reach_a_running_sweep(lab):
    lab.gate.touch()
    sweep = lab.start_sweep("--jobs", "1")
    wait_until((lab.folder / "waiting").exists)
    (lab.folder / "mine.py").write_text("raise ValueError")
    lab.gate.unlink()
    assert "12 feasible" in lab.finish(sweep)


def test_a_failure_is_that_runs_error_and_leaves_no_process(lab):
    (lab.folder / "mine.py").write_text(
        "import os, subprocess\n"
        "def solve(run):\n"
        "    subprocess.Popen(['sleep', '600'])\n"
        "    run.offer_tree([(0, 1), (1, 2)])\n"
        "    [lambda: None, lambda: {}['key'], os.abort, input][run.seed]()\n"
    )
    jobs_of(lab, "graphs: {eil51: 3}\nalphas: 2pi\nalgorithms: mine.py:solve\n")
    output = lab.sweep("--seed", "0,1,2,3", "--jobs", "1", exit_code=1)
    assert "seed 1: error: KeyError: 'key' (mine.py, line 5: " in output
    records = sorted(lab.records(), key=lambda record: record["seed"])
    assert [record["status"] for record in records] == ["feasible", "error", "error", "error"]
    assert "signal 6" in records[2]["message"] and "EOFError" in records[3]["message"]
    assert all(record["upper_bound"] for record in records) and verify(lab.out).ok
    wait_until(lambda: not lab.processes(), patience=60)


def test_entries_in_a_config(lab):
    (lab.folder / "cuts.py").write_text("def separate(values, points, alpha): pass")
    jobs = jobs_of(
        lab,
        "graphs: {eil51: 5}\nalphas: 2pi\n"
        "bounds: [fx, {name: mine, use: fx, separators: 'cuts.py:separate'}]\n"
        "algorithms:\n"
        "  - layered\n"
        "  - {use: layered, parameters: {}}\n"
        "  - {name: layered, parameters: {bends: off}}\n"
        "  - {name: no-bends, use: layered, parameters: {bends: false}}\n"
        "  - {name: path, use: mine.py:solve, parameters: {tag: {a: ['1', 1, 1.5, no, ~]}}}\n",
    )
    assert [(job.algorithm, job.formulation, job.request.use, job.request.parameters) for job in jobs] == [
        (None, "fx", None, {}),
        (None, "mine", "fx", {}),
        ("layered", None, None, {}),
        ("layered", None, None, {"bends": False}),
        ("no-bends", None, "layered", {"bends": False}),
        ("path", None, "mine.py:solve", {"tag": {"a": ["1", 1, 1.5, False, None]}}),
    ]
    assert "6 of 6 runs done" in lab.sweep()
    assert [record["format"] for record in lab.records()].count(4) == 4
    assert "6 were finished before" in lab.sweep()


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        ("{name: BCFX, use: layered}", "built-in name"),
        ("{name: layered, use: 'mine.py:solve'}", "built-in name"),
        ("{name: mine}", "needs `use`"),
        ("{use: layered, bends: false}", "belongs under `parameters`"),
        ("{use: layered, parameters: {bend: false}}", "did you mean bends"),
        ("{use: layered, parameters: {bends: 'false'}}", "true or false"),
        ("{use: layered, parameters: {bends: no, bends: yes}}", "twice"),
        ("{use: 'mine.py:solve', parameters: {tag: &a [*a]}}", "too deeply"),
        ("{use: 'mine.py:solve', parameters: {tags: 1}}", "did you mean tag"),
        ("{use: 'yours.py:solve'}", "no such file"),
    ],
)
def test_a_wrong_entry_is_refused_with_its_line(lab, entry, cause):
    with pytest.raises(InputError, match=f"line 5: .*{cause}"):
        jobs_of(lab, f"graphs: eil51\nalphas: pi\nalgorithms:\n  - layered\n  - {entry}\n")


def test_after_takes_the_open_runs_with_the_smallest_gap_first(lab, monkeypatch, capsys):
    config = "graphs: {eil51: [4, 5, 6, 7, 8, 9]}\nalphas: pi\nalgorithms: bcfx\ntime_limit: "
    ends = {4: ("time_limit", 50), 5: ("optimal", 100), 6: ("time_limit", 99), 7: ("time_limit", None)}
    ends[8] = "time_limit", 90
    records = [
        job.stopped(end[0], "").model_copy(update={"lower_bound": end[1], "upper_bound": end[1] and 100})
        for job in jobs_of(lab, f"{config}1s")
        if (end := ends.get(job.instance.n))
    ]
    earlier = save(lab.folder / "earlier", records)
    jobs = jobs_of(lab, f"{config}1m")
    assert [job.instance.n for job in left_open(jobs, earlier, lab.out)] == [6, 8, 4, 7]

    monkeypatch.chdir(lab.folder)
    plan = command(monkeypatch, capsys, "sweep", "study.yaml", "--after", "earlier", "--dry-run")[1]
    assert [line.split()[1] for line in plan.splitlines() if "α=" in line] == ["n=6", "n=8", "n=4", "n=7"]
    assert "4 of 4 runs done in earlier: 4 optimal" in lab.sweep("--after", "earlier", "--out", "earlier")
    assert len(left_open(jobs, earlier, earlier)) == 4  # else shards that start late would deal anew
    assert left_open(jobs_of(lab, f"{config}2m"), earlier, earlier) == []
    with pytest.raises(InputError, match="no run of this config"):
        left_open(jobs_of(lab, f"{config}1m\nseed: 1"), earlier, lab.out)


TWINS = "graphs: {eil51: 40}\nalphas: pi/3\nantennas: 1\nantenna_cost: [0, 100]\n"


def test_a_price_that_nothing_incurs_is_solved_once(lab):
    jobs = jobs_of(lab, f"{TWINS}algorithms: [layered, heuristic]\ntime_limit: 0.2s\nproofs: true")
    assert sorted(len(Shard(number, 3).of(jobs)) for number in (1, 2, 3)) == [0, 2, 2]
    assert "4 of 4 runs done" in lab.sweep()
    assert all(SweepFolder(lab.out).finished(job.identity) for job in jobs)
    searches = {json.dumps([r["algorithm"], r["cpu_seconds"], r["trace"], r["edges"]]) for r in lab.records()}
    assert len(searches) == 2
    assert sorted(record["format"] for record in lab.records()) == [1, 1, 3, 3]
    found = verify(lab.out)
    assert found.ok and len(found.proven) == 2


def test_twins_that_were_solved_apart_share_their_best_tree(tmp_path):
    def poor(run):
        run.offer_tree([(0, 1), (1, 2), (2, 3)])

    corners = [(0, 0), (4, 0), (4, 3), (0, 3)]
    solve(corners, "pi/2", poor).save(tmp_path / "free.json")
    solve(corners, "pi/2", equipment=Equipment(antenna_cost=100)).save(tmp_path / "dear.json")
    table = table_of(build_report([tmp_path]).parts[0], "length-against-antennas")
    rows = [[row.cells[key].value for key in ("antenna_cost", "length", "status")] for row in table.rows]
    assert rows == [[0, 10, "optimal"], [100, 10, "optimal"]]
