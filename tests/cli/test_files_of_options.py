"""A file's name is never taken for another format or for a folder, and a start may be any file of links."""

import json
from functools import partial
from pathlib import Path

import pytest

from alphamst_cli import load_result
from tests.support.commands import command

# Ids that an export has to guard or to quote.
SITES = """id,lat,lon
=Mill,50.000,8.000
"a;b",50.004,8.001
-3,50.001,8.009
007,49.995,8.006
Barn,50.009,8.012
Silo,49.998,8.016
"""
RUN = ("run", "--instance", "sites.csv", "--alpha", "100deg")


@pytest.fixture
def alphamst(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("sites.csv").write_text(SITES)
    call = partial(command, monkeypatch, capsys)
    assert call(*RUN, "--out", "first.json")[0] == 0
    return call


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["export", "first.json", "--out", "m.mps"], "`alphamst model` writes"),
        (["export", "first.json", "--out", "m.tex"], "not one of the formats"),
        ([*RUN, "--export", "m.LP"], "`alphamst model` writes"),
        (["export", "first.json", "--out", "new/"], "new/ is a folder"),
        (["plot", "first.json", "--out", "new.png/"], "new.png/ is a folder"),
        ([*RUN, "--out", "new/"], "new/ is a folder"),
        (["model", *RUN[1:], "--out", "new.lp/"], "new.lp/ is a folder"),
        (["report", "first.json", "--format", "html", "--out", "new/"], "new/ is a folder"),
    ],
)
def test_a_misleading_name_is_refused(alphamst, arguments, cause):
    before = set(Path().rglob("*"))
    code, _, errors = alphamst(*arguments)
    assert code == 2 and cause in errors
    assert set(Path().rglob("*")) == before


def first_tree_of(alphamst, start):
    """The gap is met by the first tree that the heuristic has."""
    code, out, errors = alphamst(*RUN, "--algo", "heuristic", "--gap", "90%", "--start", start, "--json")
    assert code == 0, errors
    return {frozenset(edge) for edge in json.loads(out)["edges"]}, errors


@pytest.mark.parametrize(
    "name", ["tree.csv", "tree.xlsx", "tree.geojson", "tree.kml", "links.csv", "tree.json"]
)
def test_a_start_may_be_any_file_of_links(alphamst, name):
    best = load_result("first.json").edges
    Path("blocked.csv").write_text("from,to\n" + "".join(f'"{a}","{b}"\n' for a, b in best[:2]))
    assert alphamst(*RUN, "--forbid", "blocked.csv", "--out", "tree.json")[0] == 0
    poor = load_result("tree.json")
    poor.links_frame()[["from", "to"]].to_csv("links.csv", index=False)
    if not Path(name).exists():
        poor.export(name)

    tree, errors = first_tree_of(alphamst, name)
    assert tree == set(map(frozenset, poor.edges)) and "repaired" not in errors


def test_links_that_are_no_tree_are_repaired(alphamst):
    Path("ring.csv").write_text("from,to\nBarn,Silo\nSilo,007\n007,Barn\n")
    tree, errors = first_tree_of(alphamst, "ring.csv")
    assert len(tree) == 5 and "the start is repaired" in errors
    code, _, errors = alphamst(*RUN, "--start", "ring.csv", "--out", "ring.csv")
    assert code == 2 and "would overwrite" in errors


def test_a_damaged_record_is_not_taken_for_links(alphamst):
    Path("cut.json").write_text(Path("first.json").read_text()[:200])
    code, _, errors = alphamst(*RUN, "--start", "cut.json")
    assert code == 2 and "cut short" in errors
