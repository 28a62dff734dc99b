import json
import subprocess
import sys

import pytest

from alphamst_cli import solve
from alphamst_cli.cli.live import progress_line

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
        (("--alpha", "1", "--algo", "bcfx+"), "did you mean bcfx++?"),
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


def test_the_live_line_has_both_bounds_the_gap_and_the_nodes():
    line = progress_line(solve([(0, 0), (300, 400)], 1))
    assert line.endswith("tree 500.000  bound 500.000  gap 0.000%  nodes 0")
