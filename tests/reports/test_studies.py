"""Reports of a user's own study: seeds, entries, rising limits, and pieces for an article."""

import csv
import io
import json
import re
import shutil
import subprocess
from statistics import mean, stdev

import pytest
from pytest import approx

from alphamst_cli import solve
from alphamst_cli.readers.bundled import BENCHMARK_ANGLES
from alphamst_cli.reports.formats import latex_pieces, page, spreadsheet, terminal
from alphamst_cli.reports.formats.charts import tree_excesses
from alphamst_cli.reports.lineup import line_up
from alphamst_cli.reports.report import build_report
from tests.support.commands import command
from tests.support.records import (
    HOSTILE,
    benchmark_graphs,
    bound,
    full_house,
    full_house_on_the_benchmark,
    report_of,
    run,
    save,
    stopped,
    table_of,
    texts,
    values,
)


def own(points, name, status="feasible", code="a", parameters=None, **other):
    entry = {"format": 4, "use": "mine.py:solve", "code_hash": code * 64, "parameters": parameters or {}}
    return run(points, name, status, **entry, **other)


def seeded_records():
    return [
        *(
            run("a", "layered", seconds=seconds, seed=seed, nodes=seed)
            for seed, seconds in enumerate((1, 2, 6))
        ),
        run("b", "layered", seconds=30, seed=0),
        stopped("b", "layered", seed=1),
        run("b", "layered", seconds=15, seed=2),
        *(
            own(name, "greedy", upper=upper, seed=seed)
            for name in "ab"
            for seed, upper in enumerate((100, 110, 150))
        ),
    ]


def test_every_seed_counts(tmp_path):
    report = report_of(tmp_path, seeded_records())
    table = table_of(report.parts[0], "by-instance")
    first, second = values(table, 0), values(table, 1)
    assert (first["cpu_seconds:layered"], first["nodes:layered"]) == (3, 1)
    assert first["seconds_spread:layered"] == approx(stdev((1, 2, 6)))
    assert (first["upper_bound:greedy"], first["tree_spread:greedy"]) == (120, approx(stdev((100, 110, 150))))
    assert second["lower_bound:layered"] == approx(mean((100, 90, 100)))
    assert second["gap_percent:layered"] == approx(100 * (20 / 110) / 3)
    assert [texts(table, row)["solved_seeds:layered"] for row in (0, 1)] == ["3/3", "2/3"]
    assert report.parts[0].headline[0].startswith("2 point sets")
    assert "not counted" not in terminal.render(report)


def test_the_spread_over_the_seeds(tmp_path):
    table = table_of(report_of(tmp_path, seeded_records()).parts[0], "seeds")
    layered, greedy = values(table, 0), values(table, 1)
    times = [((1 + a) * (1 + b)) ** 0.5 - 1 for a, b in ((1, 30), (2, 60), (6, 15))]  # a time-out counts 60
    assert (layered["solved_always"], layered["solved_sometimes"]) == (1, 1)
    assert (layered["seconds"], layered["seconds_spread"]) == approx((mean(times), stdev(times)))
    assert (greedy["excess"], greedy["excess_spread"]) == approx((20, stdev((0, 10, 50))))


def test_one_failed_seed_leaves_the_instance_unsolved(tmp_path):
    records = [run("a", "bcfx"), run("a", "bcfx", "error", upper=None, seed=1, message="it broke")]
    (section,) = report_of(tmp_path, records).sections
    assert values(table_of(section, "certificates"))["solved:bcfx"] == 0
    assert texts(table_of(section, "by-instance"))["upper_bound:bcfx"] == "error"


def test_the_quality_profile_measures_against_the_best_tree(tmp_path):
    records = [run("a", "layered"), own("a", "greedy", upper=125), run("b", "layered")]
    records.append(own("b", "greedy", "time_limit", upper=None))
    (section,) = report_of(tmp_path, records).sections
    excesses = tree_excesses(line_up(section.sweep.runs, ["layered", "greedy"]))
    assert sorted(excesses.tolist()) == [[0, 25], [0, float("inf")]]


def test_other_parameters_or_code_make_another_method(tmp_path):
    records = [run("a", "layered"), run("a", "layered", format=4, parameters={"bends": False})]
    records += [own("a", "greedy", parameters={"tries": tries}) for tries in (1, 2)]
    records += [own("a", "quick", code=code) for code in "bc"] + [own("a", "plain", parameters={"tries": 1})]
    report = report_of(tmp_path, records)
    groups = dict.fromkeys(column.group for column in table_of(report.parts[0], "by-instance").columns[3:])
    assert list(groups) == [
        *("layered", "layered (bends=false)", "greedy (tries=1)", "greedy (tries=2)", "plain"),
        *("quick [code bbbbbb]", "quick [code cccccc]"),
    ]
    rows = list(csv.DictReader(io.StringIO(spreadsheet.runs_csv(report))))
    assert {(row["algorithm"], row["parameters"]) for row in rows} >= {("layered", '{"bends": false}')}
    assert list(rows[0])[19:] == ["file", "use", "parameters", "code_hash"]


def test_a_users_bound_settles_nothing(tmp_path):
    report = report_of(tmp_path, [own("a", "mine", "optimal"), own("a", "other", "optimal")])
    assert report.known["status"].tolist() == ["open"]
    text = " ".join(terminal.render(report).split())
    assert "claims to have solved 1 of 1" in text and "They are claims" in text
    assert not re.search(r"(?<!not )proven", text)


def test_a_users_false_bound_is_a_contradiction(tmp_path):
    report = report_of(tmp_path, [own("a", "mine", "optimal", upper=120), run("a", "layered")])
    assert len(report.contradictions) == 1


def study_on_the_benchmark():
    cases = [graph | {"alpha": alpha} for graph in benchmark_graphs() for alpha in BENCHMARK_ANGLES[:2]]
    return [run(algorithm="layered", **case) for case in cases] + [own(name="mine", **case) for case in cases]


@pytest.mark.parametrize("shows_all", [False, True])
@pytest.mark.parametrize(
    ("records", "is_the_papers"),
    [(full_house, False), (study_on_the_benchmark, False), (full_house_on_the_benchmark, True)],
)
def test_only_the_papers_methods_on_the_benchmark_get_its_numbers(
    tmp_path, records, is_the_papers, shows_all
):
    report = report_of(tmp_path, records(), shows_all)
    numbers = re.findall(r"Table (\d)", terminal.render(report))
    assert (numbers, bool(report.findings)) == (list("45678") * is_the_papers, is_the_papers)


def test_a_run_solved_within_a_shorter_limit_counts(tmp_path):
    first = [run("a", "bcfx"), stopped("b", "bcfx"), stopped("c", "bcfx"), stopped("d", "bcfx")]
    save(tmp_path / "first", first + [run(name, "layered") for name in "abcd"])
    save(
        tmp_path / "later",
        [run("b", "bcfx", seconds=90, time_limit=600), stopped("c", "bcfx", time_limit=600)],
    )

    table = table_of(build_report([tmp_path]).parts[1], "certificates-within-limit")
    assert (texts(table)["solved:bcfx"], texts(table)["solved:layered"]) == ("≥2", "4")
    assert "at least" in table.caption
    assert "BCFX has 2 open instances: 1 after 1m and 1 after 10m." in table.caption

    save(tmp_path / "later", [stopped("d", "bcfx", time_limit=600)])
    assert texts(table_of(build_report([tmp_path]).parts[1], table.key))["solved:bcfx"] == "2"


@pytest.mark.parametrize(
    ("edit", "fault"),
    [
        (lambda record: {"alpha": record["alpha"] / 2}, "point"),
        (lambda record: {"edges": record["edges"][1:]}, "edges"),
        (lambda record: {"upper_bound": record["upper_bound"] / 2, "lower_bound": 1}, "wrong weight"),
        (lambda record: {"lower_bound": 1}, "not closed"),
    ],
    ids=["angle", "edges", "weight", "gap"],
)
def test_an_edited_record_is_no_certificate(tmp_path, monkeypatch, capsys, edit, fault):
    path = tmp_path / "sweep" / "run.json"
    solve([(0, 0), (4, 0), (4, 3), (0, 3)], "2pi/3", "bcfx").save(path)
    record = json.loads(path.read_text())
    path.write_text(json.dumps(record | edit(record)))
    code, out, errors = command(monkeypatch, capsys, "report", path.parent)
    assert code == 1 and "no contradiction" not in out and "solved 0 of 1" in out
    assert re.search(rf"run\.json\) is wrong, and not counted: .*{fault}", errors)


def verdicts(report):
    return {found.claim: (found.label, found.evidence) for found in report.findings}


def test_the_claims_on_single_instances(tmp_path):
    graphs = benchmark_graphs()
    (pr76,) = (graph for graph in graphs if (graph["points"], graph["n"]) == ("pr76", 50))
    times = {"bcfxy": 50, "bcfxy*": 40, "bcfx++": 30}
    records = [run(algorithm=name, seconds=seconds, **pr76) for name, seconds in times.items()]
    for graph, root in zip(graphs, (95, 85, 85, 85), strict=False):
        records += [stopped(algorithm=name, **graph) for name in ("bcfx", "bcfx++")]
        records.append(bound(formulation="fx++", value=root, **graph))

    found = verdicts(report_of(tmp_path, records))
    label, evidence = found["The root bound of Fx++ often beats the last bound of BCFX"]
    assert (label, evidence[:13]) == ("Disagrees on some graphs", "on 1 of the 4")
    label, evidence = found["On pr76 (n = 50) at π/3, BCFX++ is the slowest of the three"]
    assert (label, evidence[:39]) == ("Does not hold", "BCFXY 50 s, BCFXY* 40 s and BCFX++ 30 s")


@pytest.mark.parametrize("out", ["pieces/", "pieces", "v1.2/"])
def test_latex_goes_to_a_folder_as_pieces(tmp_path, monkeypatch, capsys, out):
    monkeypatch.chdir(tmp_path)
    save(tmp_path / "study", seeded_records())
    assert command(monkeypatch, capsys, "report", "study", "--format", "latex", "--out", out)[0] == 0
    piece = (tmp_path / out / "study_1m_by-instance.tex").read_text()
    assert r"\caption{" in piece and r"\label{tab:study-1m-by-instance}" in piece
    assert "documentclass" not in piece
    assert (tmp_path / out / "study_1m_quality-profile.pdf").read_bytes().startswith(b"%PDF")


def hostile_study(folder):
    names = (HOSTILE, 'a "b" \\input{c} ~ ^ # -- Łódź ą 東京', "third", "fourth")
    towns = [f"{HOSTILE} {number}" for number in range(50)]
    records = [own(town, name, "optimal", seed=seed) for town in towns for name in names for seed in range(2)]
    return build_report([save(folder / HOSTILE, records + full_house_on_the_benchmark())], shows_all=True)


def test_a_long_and_wide_table_loses_no_cell(tmp_path):
    report = hostile_study(tmp_path)
    (piece,) = (text for name, text in latex_pieces.all_files(report).items() if "by-instance" in name)
    assert piece.count(b"& 2/2") == 50 * 4
    assert piece.count(rb"\label") == 1 < piece.count(rb"\begin{table}")
    assert "<script>&" not in page.render(report)


@pytest.mark.long
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.parametrize("has_graphicx", [False, True])
def test_every_piece_compiles(tmp_path, has_graphicx):
    lines = [r"\documentclass{article}", r"\usepackage{graphicx}" * has_graphicx, r"\begin{document}"]
    for name, content in latex_pieces.all_files(hostile_study(tmp_path)).items():
        (tmp_path / name).write_bytes(content)
        if name.endswith(".tex") or has_graphicx:
            lines.append(
                rf"\input{{{name}}}\clearpage"
                if name.endswith(".tex")
                else rf"\includegraphics{{{name}}}\par"
            )
    (tmp_path / "article.tex").write_text("\n".join([*lines, r"\end{document}"]))
    done = subprocess.run(["pdflatex", "-halt-on-error", "article"], cwd=tmp_path, capture_output=True)
    log = done.stdout.decode(errors="replace")
    assert done.returncode == 0, log
    assert "too large" not in log


@pytest.mark.parametrize(("graphs", "is_lacking"), [(39, False), (30, True)])
def test_pooled_certificates_lack_only_the_graphs_that_no_sweep_has(tmp_path, graphs, is_lacking):
    first = benchmark_graphs()[:graphs]
    save(tmp_path / "published/first", [stopped(algorithm="bcfx", **graph) for graph in first])
    longer = [run(algorithm="bcfx", time_limit=180, **graph) for graph in first[:25]]
    save(tmp_path / "published/longer", longer)
    (study,) = build_report([tmp_path]).parts
    assert ("lacks some" in table_of(study, "certificates-within-limit").caption) == is_lacking
