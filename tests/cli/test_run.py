import json
import subprocess
import sys
from dataclasses import replace

import pytest

from alphamst_cli import load_result, solve, verify
from alphamst_cli.cli.live import progress_line, sparse_log
from tests.support.commands import command
from tests.support.runs import fail_after_first_tree

SMALL = ("--instance", "berlin52", "--n", "15")


@pytest.fixture
def alphamst(tmp_path):
    def call(*arguments):
        command = [sys.executable, "-m", "alphamst_cli", *arguments]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)

    return call


def test_run_prints_the_optimum_and_writes_all_files(alphamst, tmp_path):
    done = alphamst("run", *SMALL, "--alpha", "pi/3", "--plot", "tree.svg", "--export", "out/antennas.csv")
    assert (done.returncode, "optimal" in done.stdout, "5262.699" in done.stdout) == (0, True, True)
    assert "<svg" in (tmp_path / "tree.svg").read_text()
    assert len((tmp_path / "out/antennas.csv").read_text().splitlines()) == 16
    assert alphamst("verify", "results").returncode == 0


def test_equal_angles_give_one_record(alphamst, tmp_path):
    records = [
        json.loads(alphamst("run", *SMALL, "--alpha", alpha, "--algo", algo, "--json").stdout)
        for alpha, algo in (("2π/3", "BCFX-PP"), ("120deg", "bcfx++"))
    ]
    assert [(r["algorithm"], r["alpha"]) for r in records] == [("bcfx++", records[0]["alpha"])] * 2
    assert len(list(tmp_path.glob("results/runs/*.json"))) == 1


def test_bound_writes_a_record_without_a_tree(alphamst, tmp_path):
    assert (
        alphamst("bound", *SMALL, "--alpha", "pi/3", "--formulation", "fx-pp", "--out", "b.json").returncode
        == 0
    )
    record = json.loads((tmp_path / "b.json").read_text())
    assert (record["formulation"], record["upper_bound"], "algorithm" in record) == ("fx++", None, False)
    assert record["lower_bound"] < 5262.699


@pytest.mark.parametrize(("algo", "words"), [("layered", "no tree exists"), ("heuristic", "does not prove")])
def test_no_tree_is_a_job_done(alphamst, tmp_path, algo, words):
    (tmp_path / "triangle.txt").write_text("0 0\n2 0\n1 1.7\n")
    done = alphamst(
        "run", "--instance", "triangle.txt", "--alpha", "45deg", "--algo", algo, "--plot", "t.png"
    )
    assert (done.returncode, words in done.stdout, "no tree to draw" in done.stderr) == (0, True, True)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("--alpha", "72"), "did you mean 72deg?"),
        (("--alpha", "1", "--algo", "bcfx+++"), "did you mean bcfx++?"),
        (("--alpha", "1", "--plot", "tree.gif"), "svg"),
        (("--alpha", "1", "--out", "."), "is a folder"),
        (("--alpha", "1", "--export", "sites.csv"), "would overwrite the input"),
    ],
)
def test_a_mistake_exits_with_2_and_leaves_nothing_behind(alphamst, tmp_path, arguments, cause):
    (tmp_path / "sites.csv").write_text("x,y\n0,0\n1,0\n0,1\n")
    done = alphamst("run", "--instance", "sites.csv", *arguments)
    assert (done.returncode, done.stdout, cause in done.stderr) == (2, "", True)
    assert [path.name for path in tmp_path.rglob("*") if path.is_file()] == ["sites.csv"]


@pytest.mark.parametrize("naming", [("--equipment", "mine.csv"), ("--forbid", "mine.csv#blocked=yes")])
def test_no_output_replaces_a_table_of_equipment_or_a_file_with_a_selector(
    naming, tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.csv").write_text("id,antennas\n1,2\n")
    code, _, said = command(
        monkeypatch, capsys, "run", *SMALL, "--alpha", "1", *naming, "--export", "mine.csv"
    )
    assert (code, "would overwrite the input" in said) == (2, True)


def test_the_summary_wraps_at_the_terminals_width(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "50")
    _, shown, _ = command(monkeypatch, capsys, "run", *SMALL, "--alpha", "1", "--max-range", "10")
    assert "cause" in shown and 40 < max(map(len, shown.splitlines())) <= 50


def test_a_run_that_is_refused_memory_saves_its_tree_beside_a_finished_one(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    arguments = ("run", *SMALL, "--alpha", "pi/2", "--proof")
    assert command(monkeypatch, capsys, *arguments)[0] == 0
    fail_after_first_tree(monkeypatch, MemoryError())
    code, shown, said = command(monkeypatch, capsys, *arguments)
    assert (code, "memory_limit" in shown, "refused memory" in said) == (1, True, True)
    proven, (saved,), wrong = verify("results")
    assert (len(proven), len(load_result(saved).edges), wrong) == (1, 14, {})


def test_the_live_line_has_both_bounds_the_gap_and_the_nodes():
    line = progress_line(solve([(0, 0), (300, 400)], 1))
    assert line.endswith("tree 500.000  bound 500.000  gap 0.000%  nodes 0")


def test_the_log_of_a_redirected_run_is_sparse(capsys):
    log, result = sparse_log(), solve([(0, 0), (300, 400)], 1)
    for second in range(1000):
        log(replace(result, cpu_seconds=second))
    seconds = [float(line.split()[0]) for line in capsys.readouterr().err.splitlines()]
    assert seconds == [5, 10, 20, 40, 80, 160, 320, 620, 920]


def test_each_of_several_link_files_counts_and_quiet_keeps_only_warnings(alphamst, tmp_path):
    (tmp_path / "one.csv").write_text("1,2\n")
    (tmp_path / "two.csv").write_text("from,to\n4,3\n5,40\n")
    options = ("--forbid", "one.csv", "--forbid", "two.csv", "--max-range", "2000", "--quiet", "--json")
    done = alphamst("bound", *SMALL, "--alpha", "pi", "--formulation", "fx", *options)
    rules = {"max_range": 2000, "forbid": [[1, 2], [3, 4]], "require": [], "allow": None}
    assert json.loads(done.stdout)["rules"] == rules
    (warning,) = done.stderr.splitlines()
    assert warning.startswith("warning: two.csv, line 3: the link '5' – '40' is skipped")


def test_neither_a_link_file_nor_a_start_is_lost(alphamst, tmp_path):
    (tmp_path / "links.csv").write_text("1,2\n")
    run = ("run", *SMALL, "--alpha", "2pi", "--algo", "heuristic")
    assert (
        "would overwrite the input" in alphamst(*run, "--allow", "links.csv", "--export", "links.csv").stderr
    )
    solve("berlin52", "2pi", "heuristic").save(tmp_path / "plan.json")
    done = alphamst(*run, "--max-range", "1", "--start", "plan.json", "--out", "plan.json")
    assert (done.returncode, "have no possible link" in done.stdout) == (0, True)
    statuses = {path.name: json.loads(path.read_bytes())["status"] for path in tmp_path.glob("*.json")}
    assert statuses == {"plan.json": "optimal", "plan.no-tree.json": "infeasible"}
