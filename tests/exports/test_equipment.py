"""The summary, the picture and the exports of a run with equipment."""

import csv
import json
import math
from dataclasses import replace
from itertools import pairwise
from xml.etree import ElementTree

import numpy as np
import pytest
import shapely
from openpyxl import load_workbook
from pytest import approx
from scipy.sparse import coo_array
from scipy.sparse.csgraph import shortest_path

from alphamst_cli import Equipment, Instance, Rules, Status, load_instance, load_result
from alphamst_cli.exports.colours import site_colours
from alphamst_cli.exports.picture import draw_tree, wedge_outlines
from alphamst_cli.exports.summary import summary
from tests.support.plans import CROSS, cross_plan, plan_of
from tests.support.sites import on_earth

# The cross at the equator, in units of about 111 m. It is squeezed, to keep its angles clear of their limits.
PLACES = [(0, 0), (4, 0.1), (0.1, 3), (-3, -4), (4, -12), (30, 30)]
KML = "{http://www.opengis.net/kml/2.2}"


@pytest.fixture(scope="module")
def mapped():
    return cross_plan(on_earth(np.array(PLACES) / 1000, ids=CROSS.ids))


def pairs_in_a_row(count):
    """So many trees of two sites, and three lone sites."""
    points = [(10 * number, y) for number in range(count) for y in (0, 1)] + [(0, 50), (0, 60), (0, 70)]
    links = [(2 * number, 2 * number + 1) for number in range(count)]
    return plan_of(Instance(points), 1.0, Equipment(per_group=True, gateways=[1]), links, Rules(max_range=2))


def test_the_summary_splits_the_cost_and_lists_the_trees():
    """The lightest forest has the links of 3, 4 and 5, and one of √113 from southwest to far."""
    assert summary(cross_plan(), width=200).splitlines()[3:-1] == [
        "cost         34.00000",
        "  length     24.00000 in 4 links",
        "  antennas   10.00000 for 1 extra antenna, of 7 in all",
        "longest link 12.00000, between 'east' and 'far'",
        "excess       50.242% in cost and 6.053% in length over the lightest forest with the same rules and "
        "roots, 22.63015, which ignores angles and equipment",
        "tree 1       gateway 'hub': 5 sites, at most 2 hops",
        "tree 2       gateway 'lone': no link",
    ]


def test_the_summary_cuts_a_long_list_of_trees():
    assert summary(pairs_in_a_row(30)).splitlines()[-4:-1] == [
        "tree 10      no gateway: 2 sites, at most 1 hop from 18 at its centre",
        "other trees  20, of which 0 with a gateway: 40 sites, at most 1 hop",
        "lone sites   3 with no possible link",
    ]


@pytest.mark.parametrize("width", [40, 80])
def test_the_summary_keeps_to_the_width(width):
    narrow = summary(cross_plan(), width)
    assert max(map(len, narrow.splitlines())) <= width
    assert narrow.split() == summary(cross_plan(), 500).split()


@pytest.mark.parametrize("status", [Status.OPTIMAL, Status.INFEASIBLE, Status.GAP_LIMIT])
def test_only_a_result_with_a_proof_is_called_proven(status):
    result = replace(cross_plan(), status=status, gap_limit=0.1)
    assert "proven" not in summary(result)
    assert "proven" in summary(replace(result, proof=b"proof"))


@pytest.mark.parametrize(("max_range", "shown"), [(20, "'lone' has no"), (100, "not checked: a hill")])
def test_a_recorded_cause_is_found_anew_or_marked(max_range, shown, tmp_path):
    request = plan_of(CROSS, 0.1, Equipment(), None, Rules(max_range=max_range))
    replace(request, status=Status.INFEASIBLE, cause="a hill").save(tmp_path / "run.json")
    assert shown in summary(load_result(tmp_path / "run.json"), 500)


def test_each_antenna_has_a_row_after_the_old_columns(tmp_path):
    cross_plan().export(tmp_path / "plan.csv")
    header, *rows = csv.reader((tmp_path / "plan.csv").read_text().splitlines())
    assert " ".join(header) == (
        "id x y direction_deg spread_deg range neighbours "
        "antenna antennas alpha_deg tree gateway parent hops sites_behind"
    )
    assert [[row[0], *row[6:]] for row in rows] == [
        ["hub", "southwest", "1", "2", "90.0", "1", "hub", "", "0", "4"],
        ["hub", "east;north", "2", "2", "90.0", "1", "hub", "", "0", "4"],
        ["east", "hub;far", "1", "1", "180.0", "1", "hub", "hub", "1", "1"],
        ["north", "hub", "1", "1", "90.0", "1", "hub", "hub", "1", "0"],
        ["southwest", "hub", "1", "1", "90.0", "1", "hub", "hub", "1", "0"],
        ["far", "east", "1", "1", "90.0", "1", "hub", "east", "2", "0"],
        ["lone", "", "1", "1", "90.0", "2", "lone", "", "0", "0"],
    ]
    assert [float(row[3]) for row in rows[:3]] == approx([180 + math.degrees(math.atan(4 / 3)), 45, 225])


def test_the_workbook_has_each_links_antennas_and_load_and_the_trees(tmp_path):
    cross_plan().export(tmp_path / "plan.xlsx")
    workbook = load_workbook(tmp_path / "plan.xlsx")
    assert [row[:2] + row[5:] for row in workbook["links"].values] == [
        ("from", "to", "from_antenna", "to_antenna", "tree", "gateway", "sites_behind"),
        ("hub", "east", 2, 1, 1, "hub", 2),
        ("hub", "north", 2, 1, 1, "hub", 1),
        ("hub", "southwest", 1, 1, 1, "hub", 1),
        ("east", "far", 1, 1, 1, "hub", 1),
    ]
    assert list(workbook["trees"].values)[1:] == [
        (1, "hub", "hub", 5, 2, 24, 6),
        (2, "lone", "lone", 1, 0, 0, 1),
    ]


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("gateways", [[], [7]])
def test_hops_parents_and_loads_agree_with_shortest_paths(seed, gateways):
    random = np.random.default_rng(seed)
    links = [(int(random.integers(max(site - 3, 0), site)), site) for site in range(1, 20)]
    equipment = Equipment(max_links=9, gateways=gateways)
    frame = plan_of(Instance(random.random((20, 2))), math.tau, equipment, links).antennas_frame()

    graph = coo_array((np.ones(19), np.transpose(links)), shape=(20, 20))
    hops, parents = shortest_path(graph.toarray(), directed=False, return_predecessors=True)
    root = gateways[0] if gateways else hops.max(axis=1).argmin()
    assert frame["hops"].tolist() == hops[root].tolist()
    assert frame["parent"].tolist() == [None if parent < 0 else parent for parent in parents[root]]
    assert (
        frame["sites_behind"].tolist()
        == ((hops[root, :, None] + hops == hops[root]).sum(axis=1) - 1).tolist()
    )
    assert set(frame["gateway"]) == set(gateways or [None])


def test_a_map_has_a_point_for_each_site_and_a_wedge_for_each_antenna(mapped, tmp_path):
    mapped.export(tmp_path / "plan.geojson")
    found = {"site": {}, "link": {}, "wedge": {}}
    for feature in json.loads((tmp_path / "plan.geojson").read_bytes())["features"]:
        values = feature["properties"]
        found[values["kind"]][values["name"]] = values | {
            "shape": shapely.geometry.shape(feature["geometry"])
        }
    sites, wedges = found["site"], found["wedge"]

    assert list(wedges) == ["hub (1)", "hub (2)", "east", "north", "southwest", "far"]
    for wedge in wedges.values():
        assert all(
            wedge["shape"].buffer(1e-8).covers(sites[name]["shape"])
            for name in wedge["neighbours"].split(";")
        )
    assert (wedges["hub (2)"]["bearing_deg"], wedges["east"]["alpha_deg"]) == (approx(45, abs=1), 180)
    assert (sites["hub"]["neighbours"], sites["hub"]["bearing_deg"]) == ("southwest;east;north", None)
    assert [name for name, site in sites.items() if "marker-symbol" in site] == ["hub", "lone"]
    assert (
        sites["lone"]["marker-color"] != sites["far"]["marker-color"] == found["link"]["east – far"]["stroke"]
    )


def test_kml_defines_a_style_for_each_gateway_and_tree(mapped, tmp_path):
    mapped.export(tmp_path / "plan.kml")
    root = ElementTree.parse(tmp_path / "plan.kml")
    used = [url.text[1:] for url in root.iter(f"{KML}styleUrl")]
    assert used[:7] == ["gateway-0", *["site-0"] * 4, "gateway-1", "link-0"]
    assert set(used) == {style.get("id") for style in root.iter(f"{KML}Style")}
    assert "None" not in (tmp_path / "plan.kml").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", ["plan.kml", "plan.geojson"])
def test_a_map_can_be_read_as_a_site_list(mapped, name, tmp_path):
    mapped.export(tmp_path / name)
    with pytest.warns(UserWarning, match="only points are read") as warnings:
        assert load_instance(tmp_path / name).ids == CROSS.ids
    assert not any("every point counts" in str(warning.message) for warning in warnings)


def test_a_status_that_was_added_to_our_own_map_is_still_named(mapped, tmp_path):
    path = tmp_path / "plan.geojson"
    mapped.export(path)
    content = json.loads(path.read_text(encoding="utf-8"))
    content["features"] = [one for one in content["features"] if one["properties"]["kind"] == "site"]
    for number, site in enumerate(content["features"]):
        site["properties"]["state"] = ("built", "dropped")[number % 2]
    path.write_text(json.dumps(content), encoding="utf-8")
    with pytest.warns(UserWarning, match="every point counts, whatever 'state' says"):
        load_instance(path)


def test_a_wedge_has_its_sites_own_angle():
    result = cross_plan()
    outlines = wedge_outlines(CROSS.points, result.antennas, result.problem.equipment.angles)
    rays = [
        complex(*(outline[1] - outline[0])) / complex(*(outline[-1] - outline[0])) for outline in outlines[:4]
    ]
    assert np.degrees(np.abs(np.angle(rays))) == approx([90, 90, 180, 90])


def test_the_picture_marks_gateways_and_tells_trees_apart():
    (axes,) = draw_tree(cross_plan()).axes
    stars = [line for line in axes.lines if line.get_marker() == "*"]
    assert [star.get_xydata().tolist() for star in stars] == [[[0, 0]], [[30, 30]]]
    assert stars[0].get_markerfacecolor() != stars[1].get_markerfacecolor()
    assert "cost 34, 2 trees, 1 extra antenna" in axes.get_title("left")


def test_among_many_sites_only_gateways_are_named_and_neighbouring_trees_differ():
    result = pairs_in_a_row(40)
    assert [label.get_text() for label in draw_tree(result).axes[0].texts] == ["1"]
    assert all(left != right for left, right in pairwise(site_colours(result)[:80:2]))


def test_a_network_without_links_has_every_export(mapped, tmp_path):
    result = plan_of(mapped.instance, 1.0, Equipment(per_group=True), [], Rules(max_range=1))
    for suffix in ("csv", "xlsx", "kml", "geojson"):
        result.export(tmp_path / f"plan.{suffix}")
    assert (len(result.antennas_frame()), len(result.links_frame())) == (6, 0)
    assert "lone sites   6 with no possible link" in result._repr_html_()
