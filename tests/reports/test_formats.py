import base64
import csv
import io
import re
import shutil
import subprocess
from html.parser import HTMLParser
from xml.etree import ElementTree

import numpy as np
import pytest
from markdown_it import MarkdownIt

from alphamst_cli.reports.formats import latex, markdown, page, spreadsheet, terminal
from alphamst_cli.reports.formats.charts import performance_ratios
from alphamst_cli.reports.lineup import line_up
from alphamst_cli.reports.report import build_report
from tests.support.records import (
    HOSTILE,
    bound,
    elbow,
    full_house,
    full_house_on_the_benchmark,
    report_of,
    run,
    save,
    stopped,
    table_of,
)

AWKWARD = "a|b *c* `d` [e](f) \\input{g} ~~h~~ ^ # -- Łódź 東京"


class Parsed(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.texts, self.addresses = [], [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.addresses += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.texts.append(data)


def from_markdown(text):
    return Parsed(MarkdownIt().enable(["table", "strikethrough"]).render(text))


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


@pytest.fixture(scope="module", params=[False, True], ids=["story", "all"])
def hostile(request, tmp_path_factory):
    """Users' text in each place where it can reach a report."""
    folder = tmp_path_factory.mktemp("results") / HOSTILE
    records = [*full_house(HOSTILE, cpu_model=HOSTILE, versions={HOSTILE: HOSTILE}), elbow(HOSTILE)]
    records += [run(HOSTILE, HOSTILE, upper=101), stopped(AWKWARD, "bcfx"), stopped("\x1b[2J\nx", "bcfx")]
    save(folder, records)
    (folder / f"{HOSTILE}.json").write_text("{")
    return build_report([folder], request.param)


@pytest.mark.parametrize("output", [terminal, markdown, latex, page])
def test_every_format_is_loud_and_holds_no_control_character_or_local_path(hostile, output):
    text = output.render(hostile)
    assert re.search("CROSS-({})?CHECK FAILED", text) and "two optima differ" in text
    assert "\x1b" not in text
    assert str(hostile.frame["path"].iloc[0].parent.parent) not in text


def test_names_stay_text_in_the_terminal(hostile):
    first_cells = {line.partition("  ")[0] for line in terminal.render(hostile, 200).splitlines()}
    assert {HOSTILE, AWKWARD, r"\x1b[2J\nx"} <= first_cells


@pytest.mark.parametrize("width", [80, 120])
def test_tables_fit_the_terminal_and_lose_no_column(tmp_path, width):
    text = terminal.render(report_of(tmp_path, full_house_on_the_benchmark(), shows_all=True), width)
    assert max(map(len, text.splitlines())) <= width
    last_table = text[text.index("Table 8") : text.index("layered against")]
    assert sum(line.count("BCFXY*") for line in last_table.splitlines() if line.startswith("α")) == 4


def test_names_stay_text_in_markdown(hostile):
    parsed = from_markdown(markdown.render(hostile))
    assert {HOSTILE, AWKWARD, "BCFXY*"} <= set(parsed.texts)
    assert not {"script", "a", "em", "s"} & set(parsed.tags)


@pytest.mark.parametrize("name", ["- a", "+ a", "1. a", "# a", "> a", "---", "    a", "&amp;"])
def test_a_name_opens_no_markdown_block(name):
    parsed = from_markdown(markdown.escape(name))
    assert (parsed.tags, parsed.texts[0]) == (["p"], name.strip())


def test_the_page_holds_names_as_text_and_needs_nothing_else(hostile):
    parsed = Parsed(page.render(hostile))
    assert {HOSTILE, AWKWARD} <= set(parsed.texts)
    assert parsed.tags.count("script") == 1
    assert parsed.tags.count("svg") == 1  # only the elbow's record holds a real tree
    assert all(address.startswith(("data:", "#")) for address in parsed.addresses)
    charts = [address.partition("base64,")[2] for address in parsed.addresses if "base64," in address]
    assert any(HOSTILE in ElementTree.fromstring(base64.b64decode(chart)).itertext() for chart in charts)


def test_the_profile_divides_by_each_instances_fastest_proof(tmp_path):
    records = [run("a", "bcfx", seconds=6), run("a", "layered", seconds=2), stopped("b", "bcfx")]
    records += [run("b", "layered", seconds=9), stopped("c", "bcfx"), stopped("c", "layered")]
    runs = line_up(report_of(tmp_path, records).sections[0].sweep.runs, ["bcfx", "layered"])
    assert sorted(performance_ratios(runs).tolist()) == [[3, 1], [np.inf, 1], [np.inf, np.inf]]


def test_latex_escapes_a_name():
    assert latex.escape(HOSTILE) == r"\textless{}script\textgreater{}\&\_\%\$=1+1{[}red{]}"
    assert latex.escape("é東") == "é{[}U+6771{]}"


@pytest.mark.skipif(shutil.which("pdflatex") is None, reason="needs pdflatex")
def test_the_latex_compiles(hostile, tmp_path):
    letters = latex.escape("".join(map(chr, range(0x250))))
    text = latex.render(hostile).replace(r"\end{document}", letters + r"\end{document}")
    (tmp_path / "report.tex").write_text(text, encoding="utf-8")
    arguments = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "-draftmode", "report.tex"]
    done = subprocess.run(arguments, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-2000:]


def test_the_csv_has_a_row_for_each_record_and_no_formula(tmp_path):
    records = [stopped("=1+1", "bcfx", 200, 150), stopped("=1+1", "bcfx", seed=1, upper=200)]
    records += [bound(HOSTILE, "fx", 80, alpha="50deg", time_limit=None)]
    of_bound, first, second = rows_of(spreadsheet.runs_csv(report_of(tmp_path, records)))
    assert (first["instance"], first["algorithm"], first["angle"]) == ("'=1+1", "bcfx", "pi/3")
    assert (first["gap_percent"], first["nodes"], second["seed"]) == ("25.0", "1", "1")
    assert (of_bound["instance"], of_bound["formulation"], of_bound["angle"]) == (HOSTILE, "fx", "50deg")
    assert of_bound["algorithm"] == of_bound["upper_bound"] == of_bound["time_limit"] == ""


def test_each_instance_gets_the_best_of_all_sweeps(tmp_path):
    save(tmp_path / "long", [stopped("a", "bcfx", 125, 70), run("c", "bcfx", "infeasible", upper=None)])
    save(tmp_path / "short", [stopped("a", "layered", 130, 90), bound("a", "fx", 100), run("b", "bcfx")])
    columns = ("instance", "status", "upper_bound", "lower_bound", "gap_percent", "tree_file", "bound_file")
    rows = rows_of(spreadsheet.instances_csv(build_report([tmp_path])))
    assert [[row[column] for column in columns] for row in rows] == [
        ["a", "open", "125.0", "100.0", "20.0", "long/0000.json", "short/0001.json"],
        ["b", "optimal", "100.0", "100.0", "0.0", "short/0002.json", "short/0002.json"],
        ["c", "infeasible", "", "", "", "", ""],
    ]


def test_a_tables_csv_gives_the_runs_behind_partial_cells(tmp_path):
    (section,) = report_of(tmp_path, [run("a", "bcfx"), stopped("b", "bcfx"), run("a", "layered")]).sections
    assert spreadsheet.table_csv(table_of(section, "certificates")).splitlines() == [
        "angle,instances,solved:bcfx,solved:layered,solved:layered:runs",
        "pi/3,2,1,1,1",
    ]
