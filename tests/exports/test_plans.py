"""The summary, the picture and the exports of a plan whose figures were worked out on paper."""

import json
from xml.etree import ElementTree

import pandas as pd
import pytest
from openpyxl import load_workbook

from alphamst_cli.exports.picture import draw_tree
from alphamst_cli.exports.summary import summary
from tests.support.plans import HAMLET, hamlet_plan
from tests.support.sites import on_earth

KML = "{http://www.opengis.net/kml/2.2}"
ROLES = {
    "hall": "gateway",
    "mast": "relay",
    **dict.fromkeys(["a", "b", "west", "c", "d"], "client"),
    **dict.fromkeys(["beyond", "remote", "shed"], "left out"),
}


@pytest.fixture(scope="module")
def mapped():
    return hamlet_plan(on_earth(HAMLET.points / 111_000, ids=HAMLET.ids))


@pytest.fixture(scope="module")
def workbook(tmp_path_factory):
    path = tmp_path_factory.mktemp("plan") / "plan.xlsx"
    hamlet_plan().export(path)
    return path


def test_the_summary_opens_with_the_bill():
    text = summary(hamlet_plan(), width=200)
    assert text.splitlines()[1:12] == [
        "cost           4,430.00 EUR, 6 of 8 served",
        "  sites            7 × 100      700.00",
        "  relays           1 × 50        50.00",
        "  gateways         1 × 1,000  1,000.00",
        "  sectors          4 × 20        80.00",
        "  length       2,400 × 0.5    1,200.00",
        "paid                          3,030.00",
        "left out           2 × 700    1,400.00  for demand that is not served; nobody pays it",
        "total                         4,430.00",
        "most hops      2, to 'c' and 1 more",
        "busiest sector a load of 3 of 3, at 'hall'",
    ]
    assert "excess" not in text


def test_the_workbook_has_the_bill_and_the_reasons(workbook):
    bill = pd.read_excel(workbook, "bill", index_col="item")
    bought = bill.loc["sites":"length"]
    assert (
        (bought["amount"] * bought["price"]).tolist() == bought["cost"].tolist() == [700, 50, 1000, 80, 1200]
    )
    assert bill["cost"][["paid", "left out", "total"]].tolist() == [3030, 1400, 4430]
    assert pd.read_excel(workbook, "left out")[["id", "cost", "reason"]].values.tolist() == [
        ["beyond", 700, "too many hops"],
        ["remote", 700, "no link at all"],
        ["shed", 0, "no demand"],
    ]


def test_the_workbook_shows_rounded_numbers_and_keeps_the_digits(workbook):
    direction = load_workbook(workbook)["antennas"]["D2"]
    assert (direction.value, direction.number_format) == (pytest.approx(18.434949), "#,##0.0")


def test_antennas_and_links_have_their_loads(workbook):
    antennas = pd.read_excel(workbook, "antennas")
    assert dict(zip(antennas["id"], antennas["role"], strict=True)) == ROLES
    assert antennas[antennas["id"].isin(["hall", "mast"])][
        ["neighbours", "dish", "load"]
    ].values.tolist() == [
        ["a;b", "no", 2],
        ["west", "no", 1],
        ["mast", "no", 3],
        ["c;d", "no", 3],
        ["hall", "yes", 3],
    ]
    links = pd.read_excel(workbook, "links", index_col="to")
    assert links["load"].to_dict() == {"a": 1, "b": 1, "west": 1, "mast": 3, "c": 2, "d": 1}
    assert links.index[links["backbone"] == "yes"].tolist() == ["mast"]


def test_geojson_has_roles_and_no_wedge_for_a_dish(mapped, tmp_path):
    mapped.export(tmp_path / "plan.geojson")
    features = [
        each["properties"] for each in json.loads((tmp_path / "plan.geojson").read_bytes())["features"]
    ]
    sites, links, wedges = ([f for f in features if f["kind"] == kind] for kind in ("site", "link", "wedge"))
    assert {site["id"]: site["role"] for site in sites} == ROLES
    assert [wedge["load"] for wedge in wedges] == [2, 1, 3, 3]
    assert max(links, key=lambda link: link["stroke-width"])["to"] == "mast"


def test_kml_has_a_style_for_each_role_and_for_the_backbone(mapped, tmp_path):
    mapped.export(tmp_path / "plan.kml")
    root = ElementTree.parse(tmp_path / "plan.kml")
    styles = {p.findtext(f"{KML}name"): p.findtext(f"{KML}styleUrl") for p in root.iter(f"{KML}Placemark")}
    kinds = ["hall", "mast", "a", "remote", "shed", "hall – mast", "hall – a"]
    assert len({styles[name] for name in kinds}) == len(kinds)
    assert set(styles.values()) <= {f"#{style.get('id')}" for style in root.iter(f"{KML}Style")}


def test_the_legend_names_the_backbone_and_the_sites_left_out():
    figure = draw_tree(hamlet_plan())
    legend = figure.axes[0].get_legend() or figure.legends[0]
    labels = " / ".join(text.get_text() for text in legend.get_texts())
    assert "backbone" in labels and "left out" in labels
