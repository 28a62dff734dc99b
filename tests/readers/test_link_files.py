"""Invented files in the shapes of real surveys and maps, each with its right result."""

import pytest

from alphamst_cli import Rules, load_instance, solve
from tests.readers.village import hear

BASE, CLEAR = 8406.570, 8882.688  # the optima at 180°, on all links and on the clear ones
NUMBERED = {"columns": "id="}


def optimum(instance="sites.csv", allow=None, forbid=None, skip_missing=False, **options):
    def run():
        sites = load_instance(instance, skip_missing=skip_missing, **options)
        return solve(sites, "180deg", rules=Rules(allow=allow, forbid=forbid), skip_missing=skip_missing)

    return hear(lambda: run().upper_bound)


@pytest.mark.parametrize(
    ("options", "weight"),
    [
        ({}, BASE),
        ({"allow": "clear.csv"}, CLEAR),
        ({"allow": "survey-words.csv#path=clear"}, CLEAR),
        ({"allow": "survey-yes-no.csv#visible=yes"}, CLEAR),
        ({"allow": "survey-clearance.csv#clearance_m>0"}, CLEAR),
        ({"forbid": "survey-clearance.csv#clearance_m<=0"}, CLEAR),
        ({"forbid": "survey-both-ways.csv#visible=0"}, CLEAR),
        ({"instance": "status.csv#status=active"}, BASE),
        ({"instance": "status.csv#status!=planned#status!=decommissioned"}, BASE),
        ({"instance": "hidden-rows.xlsx#Sites#status=active"}, BASE),
        ({"instance": "sheets.xlsx#Masts"}, BASE),
        ({"allow": "sheets.xlsx#Clear"}, CLEAR),
        ({"forbid": "sheets.xlsx#Blocked"}, CLEAR),
        ({"instance": "folders.kml#Masts"}, BASE),
        ({"allow": "lines.kml"}, CLEAR),
        ({"instance": "network.kmz#Masts", "allow": "network.kmz#Clear"}, CLEAR),
        ({"allow": "lines.geojson#path=clear"}, CLEAR),
        ({"instance": "network.graphml"}, BASE),
        ({"allow": "network.graphml"}, CLEAR),
        ({"instance": "utm.csv", "crs": "EPSG:32632"}, BASE),
        ({"allow": "tx-rx.csv#TX site,RX site", **NUMBERED}, CLEAR),
        ({"forbid": "mast-heights.csv#site1,site2", **NUMBERED}, CLEAR),
        ({"instance": "sites-lettered.csv", "allow": "header-like-sites.csv#Site A,Site B"}, CLEAR),
        ({"allow": "side-by-side.csv#1,2"}, CLEAR),
        ({"forbid": "side-by-side.csv#4,5"}, CLEAR),
        ({"instance": "sites-numbered.csv", "allow": "clear.csv", "columns": "id=name"}, CLEAR),
        ({"instance": "sectors.csv#sector=1"}, BASE),
    ],
    ids=str,
)
def test_the_right_optimum_without_a_warning(folder, options, weight):
    assert optimum(**options) == (pytest.approx(weight, abs=1e-3), "")


@pytest.mark.parametrize(
    ("options", "weight", "words"),
    [
        ({"allow": "survey-words.csv"}, BASE, ["'#path=clear' (7 rows)", "blocked' (6", "marginal' (2"]),
        ({"allow": "survey-yes-no.csv"}, BASE, ["'#visible=yes'"]),
        ({"allow": "survey-clearance.csv"}, BASE, ["'#clearance_m>0'", "8 of 15"]),
        ({"allow": "survey-both-ways.csv"}, BASE, ["'#visible=1'"]),
        ({"allow": "survey-both-ways.csv#visible=1"}, None, ["'Birch' – 'Cedar'"]),
        ({"instance": "status.csv"}, 14318.655, ["'#status=active'"]),
        ({"instance": "hidden-rows.xlsx"}, 14318.655, ["hidden rows 4, 7 and 10"]),
        ({"instance": "sheets.xlsx"}, None, ["'#Masts'"]),
        ({"allow": "sheets.xlsx"}, 11049.074, ["'#Clear'"]),
        ({"instance": "folders.kml"}, 14318.655, ["'#Masts'", "'#Customers'", "'#Landmarks'"]),
        ({"instance": "network.kmz", "allow": "network.kmz"}, BASE, ["'#Clear'", "'#Blocked'"]),
        ({"allow": "lines.geojson"}, BASE, ["'#path=clear'"]),
        ({"instance": "hub.csv"}, 6830.599, ["'hub_lat' and 'hub_lon'"]),
        ({"instance": "two-grids.csv"}, None, ["'epsg'"]),
        ({"forbid": "count-line.txt", **NUMBERED}, None, ["line 1", "counts"]),
        ({"allow": "tx-rx.csv", **NUMBERED}, None, ["'#TX,RX'", "'#TX site,RX site'"]),
        ({"forbid": "mast-heights.csv", **NUMBERED}, None, ["'#mast_a,mast_b'", "'#site1,site2'"]),
        (
            {"instance": "sites-lettered.csv", "allow": "header-like-sites.csv"},
            None,
            ["line 1", "'#Site A,Site B'"],
        ),
        ({"allow": "two-tables.csv"}, BASE, ["line 12: the header is repeated"]),
        (
            {"instance": "no-position.csv", "skip_missing": True},
            BASE,
            ["skipped 2 rows", "'Maple'", "'Olive'"],
        ),
        ({"allow": "unknown-ids.csv", "skip_missing": True}, CLEAR, ["skipped 2 links", "'Maple' in line 5"]),
        ({"instance": "sectors.csv", "merge_duplicates": True}, BASE, ["merged"]),
        ({"instance": "sectors.csv", "merge_duplicates": True, "allow": "clear.csv"}, CLEAR, ["merged"]),
        ({"allow": "arrows.csv"}, CLEAR, ["'link' is taken for a title"]),
    ],
    ids=str,
)
def test_a_warning_names_what_was_left_aside(folder, options, weight, words):
    found, said = optimum(**options)
    assert found is not None
    assert weight is None or found == pytest.approx(weight, abs=1e-3)
    assert [word for word in words if word not in said] == []


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"allow": "adjacency.csv"}, ["adjacency list"]),
        ({"allow": "matrix.csv"}, ["a matrix"]),
        ({"allow": "matrix.csv", "skip_missing": True}, ["a matrix"]),
        ({"instance": "sites-numbered.csv", "forbid": "matrix-numbered.csv"}, ["a matrix"]),
        ({"allow": "side-by-side.csv"}, ["'from' and 'to' are repeated", "'#1,2' or '#4,5'"]),
        ({"instance": "no-position.csv"}, ["line 4", "--skip-missing"]),
        ({"allow": "unknown-ids.csv"}, ["line 5", "--skip-missing"]),
        ({"instance": "sites-numbered.csv", "allow": "clear.csv"}, ["--columns id=name"]),
        ({"instance": "sectors.csv"}, ["--merge-duplicates"]),
    ],
    ids=str,
)
def test_a_refusal_names_the_cause(folder, options, words):
    found, said = optimum(**options)
    assert (found, [word for word in words if word not in said.partition("refused: ")[2]]) == (None, [])
