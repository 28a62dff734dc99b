"""The summary, the picture and the exports of a run with rules."""

import json
from dataclasses import replace

import pytest

from alphamst_cli import InputError, Instance, Rules, solve
from alphamst_cli.exports.picture import draw_tree
from alphamst_cli.exports.summary import summary
from alphamst_cli.problem.rules import RowRules
from tests.support.sites import OSLO, on_earth

TRIANGLE = Instance([(0, 0), (4, 0), (0, 3)], ids="abc", name="triangle")


def test_the_summary_has_the_longest_link_and_the_excess_in_one_precision():
    result = solve(TRIANGLE, "pi", "bcfx", rules=Rules(forbid=[("a", "c")], max_range=6))
    assert summary(result).splitlines()[1:7] == [
        "rules        range 6, 1 forbidden link",
        "status       optimal (the lower bound meets the tree; no proof was written)",
        "tree weight  9.000000",
        "lower bound  9.000000",
        "longest link 5.000000, between 'b' and 'c'",
        "excess       0.000% over the lightest tree under these rules, 9.000000, which ignores angles",
    ]


def test_the_summary_of_the_heuristic_says_what_its_bound_is_worth():
    words = " ".join(summary(solve(TRIANGLE, "pi/3", "heuristic", 0.01)).split())
    assert "a bound that ignores angles" in words
    assert "--algo layered gives a close bound" in words


@pytest.fixture(scope="module")
def planned():
    rules = Rules(forbid=[("a", "d")], require=[("a", "e")], max_range="6km")
    return solve(on_earth(OSLO, ids="abcde"), "pi", "bcfx", rules=rules)


def test_the_picture_shows_the_listed_links(planned):
    (axes,) = draw_tree(planned).axes
    assert "range 6000 m, 1 forbidden link, 1 required link" in axes.get_title("left")
    drawn = {lines.get_label(): lines for lines in axes.collections}
    for label, ends in (("forbidden", [0, 3]), ("required", [0, 4])):
        assert drawn[label].get_segments()[0].tolist() == planned.instance.points[ends].tolist()


def test_tables_and_maps_mark_the_listed_links(planned, tmp_path):
    links = planned.links_frame()
    assert links.loc[links["required"], ["from", "to"]].to_numpy().tolist() == [["a", "e"]]
    planned.export(tmp_path / "plan.geojson")
    shown = [item["properties"] for item in json.loads((tmp_path / "plan.geojson").read_bytes())["features"]]
    assert [item["name"] for item in shown if item["kind"] == "forbidden_link"] == ["a – d"]
    assert [item["name"] for item in shown if item.get("required") == "yes"] == ["a – e"]
    planned.export(tmp_path / "plan.kml")
    assert (tmp_path / "plan.kml").read_text(encoding="utf-8").count("<styleUrl>#forbidden_link<") == 1


def test_a_tree_that_breaks_its_rules_is_not_exported(planned):
    with pytest.raises(InputError, match="'a' – 'e' is forbidden"):
        replace(planned, row_rules=RowRules(forbidden=[(0, 4)])).links_frame()
