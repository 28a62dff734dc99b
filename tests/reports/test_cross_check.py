import pytest

from alphamst_cli.reports.best_known import best_known
from alphamst_cli.reports.report import build_report
from tests.support.records import bound, report_of, run, save, stopped


@pytest.mark.parametrize(
    ("other", "words"),
    [
        (run("a", "bcfx", upper=100.001), "two optima differ"),
        (stopped("a", "bcfx", upper=99), "a tree is lighter than an optimum"),
        (stopped("a", "bcfx", lower=101), "a lower bound is above a tree: BCFX (two/0000.json) gives 101,"),
        (stopped("a", "bcfx", root_bound=102), "gives 102,"),
        (bound("a", "fx", 100.001), "the bound Fx (two/0000.json) gives 100.001,"),
        (bound("a", "fx", 101, status="time_limit"), "a lower bound is above a tree"),
        (run("a", "bcfx", "infeasible", upper=None), "says that no tree exists"),
        (bound("a", "fx", None, status="infeasible"), "says that no tree exists"),
        (run("a", "bcfx", upper=99, instance="renamed", seed=7, time_limit=None), "two optima differ"),
    ],
)
def test_a_contradiction_between_sweeps_names_both_records(tmp_path, other, words):
    save(tmp_path / "one", [run("a", "layered", upper=100)])
    save(tmp_path / "two", [other])
    report = build_report([tmp_path])
    (text,) = report.contradictions
    assert words in text
    assert "one/0000.json" in text and "two/0000.json" in text
    assert "FAILED" in report.verdict
    assert best_known(report.frame)["status"].tolist() == ["contradicted"]


@pytest.mark.parametrize(
    "other",
    [
        run("a", "bcfx", upper=100 * (1 + 9e-8), lower=100),
        stopped("a", "bcfx", upper=130, lower=100),
        bound("a", "fx", 100 + 1e-9),
        run("a", "bcfx", upper=90, alpha="pi/2"),
        run("other points", "bcfx", upper=90, instance="a"),
        run("a", "heuristic", "time_limit", upper=None),
        run("a", "bcfx", "error", upper=None),
    ],
)
def test_records_that_agree_raise_no_alarm(tmp_path, other):
    assert report_of(tmp_path, [run("a", "layered", upper=100), other]).contradictions == []


def test_a_seed_that_is_in_no_table_is_still_checked(tmp_path):
    report = report_of(tmp_path, [run("a", "layered"), run("a", "layered", upper=101, seed=1)])
    assert len(report.contradictions) == 1
