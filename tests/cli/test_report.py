from functools import partial

import pytest

from tests.support.commands import command
from tests.support.records import benchmark_graphs, full_house_on_the_benchmark, run, save, stopped
from tests.support.records import trusting_made_up_records as trusting_made_up_records


@pytest.fixture
def report(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    save(tmp_path / "results" / "quick", full_house_on_the_benchmark())
    return partial(command, monkeypatch, capsys, "report")


def test_all_adds_what_the_story_leaves_out(report):
    assert "Shifted geometric means" not in report()[1]
    assert "Shifted geometric means" in report("--all")[1]


def test_the_terminal_gets_the_five_tables(report):
    code, out, errors = report("results/")
    assert (code, errors) == (0, "")
    assert all(f"Table {number}." in out for number in range(4, 9))
    assert out.endswith("Cross-check of 15 records on 2 instances: no contradiction.\n")


@pytest.mark.parametrize(
    ("kind", "name", "start"),
    [
        ("markdown", "README.md", "# "),
        ("LaTeX", "tables.tex", r"\documentclass"),
        ("csv", "runs.csv", "sweep,instance,"),
        ("html", "new/report.html", "<!doctype html>"),
    ],
)
def test_a_file_gets_what_stdout_would(report, tmp_path, kind, name, start):
    _, out, _ = report("--format", kind)
    assert out.startswith(start)
    assert report("--out", name) == (0, "", f"wrote {name}\n")
    assert (tmp_path / name).read_text(encoding="utf-8") == out


def test_csv_rows_are_runs_or_instances(report):
    assert len(report("--format", "csv")[1].splitlines()) == 1 + 15
    assert len(report("--rows", "instances")[1].splitlines()) == 1 + 2


def test_a_csv_folder_gets_every_table_and_no_name_leads_out_of_it(report, tmp_path):
    save(tmp_path / "results" / "QUICK!", [run("../../x", "bcfx"), stopped("../../x", "../../y")])
    before = set(tmp_path.rglob("*.*"))
    assert report("--format", "csv", "--out", "deep/er/tables")[0] == 0
    written = set(tmp_path.rglob("*.*")) - before
    assert {path.parent for path in written} == {tmp_path / "deep/er/tables"}
    names = {path.name for path in written}
    keys = ("lp-gaps", "certificates", "x-variants", "xy-variants", "three-variants")
    assert {"runs.csv", "instances.csv", *(f"quick_1m_{key}.csv" for key in keys)} <= names
    assert sum("certificates" in name for name in names) == 2


@pytest.mark.parametrize("kind", ["terminal", "csv"])
def test_a_contradiction_is_loud_and_fails(report, tmp_path, kind):
    save(tmp_path / "results" / "runs", [run(algorithm="bcfx", upper=105, **benchmark_graphs()[0])])
    code, out, errors = report("--format", kind)
    assert code == 1 and "runs" in out
    assert "CROSS-CHECK FAILED" in errors and "runs/0000.json" in errors


def test_a_damaged_record_is_a_warning(report, tmp_path):
    (tmp_path / "results" / "quick" / "cut.json").write_text('{"format": 1, "inst')
    code, out, errors = report()
    assert code == 0 and "Table 5" in out
    assert errors.startswith("warning: skipped quick/cut.json: ")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["nowhere"], "no such file"),
        (["empty"], "no records in empty"),
        (["damaged"], "damaged/a.json: the file is empty"),
        (["--format", "pdf"], "markdown"),
        (["--out", "report.docx"], "give --format"),
        (["--format", "markdown", "--out", "empty"], "empty is a folder"),
        (["--format", "html", "--rows", "runs"], "--rows is for --format csv"),
        (["--format", "csv", "--out", "results/quick/0000.json"], "taken for a record"),
    ],
)
def test_bad_input_names_its_cause(report, tmp_path, arguments, cause):
    (tmp_path / "empty").mkdir()
    (save(tmp_path / "damaged", []) / "a.json").touch()
    code, out, errors = report(*arguments)
    assert (code, out) == (2, "")
    assert cause in errors
