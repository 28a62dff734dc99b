import csv
import math
import zipfile

import numpy as np
import pytest
from openpyxl import load_workbook
from pytest import approx

from alphamst_cli import load_instance
from alphamst_cli.api.result import as_result
from alphamst_cli.problem.instance import Geography
from alphamst_cli.readers.links import read_start_links
from alphamst_cli.readers.source.name import Reading
from tests.support.records import HOSTILE, elbow
from tests.support.sites import AWKWARD_IDS, OSLO, on_earth, spanned


def exported(record, tmp_path):
    path = tmp_path / "antennas.csv"
    as_result(record.to_outcome()).export(path)
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_each_antenna_points_at_the_middle_of_its_edges(tmp_path):
    rows = exported(elbow(), tmp_path)
    assert list(rows[0]) == ["id", "x", "y", "direction_deg", "spread_deg", "range", "neighbours"]
    assert [list(row.values()) for row in rows] == [
        ["a", "4.0", "0.0", "180.0", "0.0", "4.0", "b"],
        ["b", "0.0", "0.0", "45.0", "90.0", "4.0", "a;c"],
        ["c", "0.0", "3.0", "270.0", "0.0", "3.0", "b"],
    ]


def test_points_on_the_earth_get_compass_bearings(tmp_path):
    north = np.full(3, math.radians(100))  # 10° west of the y axis
    geography = Geography("+proj=stere", np.array([1.0, 2, -3]), np.array([-4.0, 5, 6]), north)
    rows = exported(elbow(geography=geography), tmp_path)
    assert [float(row["bearing_deg"]) for row in rows] == approx([280, 55, 190])
    assert [(row["latitude"], row["longitude"]) for row in rows[::2]] == [("1.0", "-4.0"), ("-3.0", "6.0")]


def test_ids_that_look_like_formulas_stay_text(tmp_path):
    rows = exported(elbow(ids=["=1+1", " @SUM(A1)", HOSTILE]), tmp_path)
    assert [row["id"] for row in rows] == ["'=1+1", "' @SUM(A1)", HOSTILE]
    assert rows[1]["neighbours"] == f"'=1+1;{HOSTILE}"


def test_ids_with_separators_and_accents_come_back(tmp_path):
    rows = exported(elbow(ids=["Köln; Süd", -2, "a,b"]), tmp_path)
    assert [row["id"] for row in rows] == ["Köln; Süd", "-2", "a,b"]
    assert next(csv.reader([rows[1]["neighbours"]], delimiter=";")) == ["Köln; Süd", "a,b"]
    assert (tmp_path / "antennas.csv").read_bytes().startswith(b"\xef\xbb\xbf")


def workbook_of(result, tmp_path):
    result.export(tmp_path / "tree.xlsx")
    return load_workbook(tmp_path / "tree.xlsx")


def test_a_workbook_has_a_sheet_of_antennas_and_one_of_links(tmp_path):
    assert {
        sheet.title: list(sheet.values) for sheet in workbook_of(as_result(elbow().to_outcome()), tmp_path)
    } == {
        "antennas": [
            ("id", "x", "y", "direction_deg", "spread_deg", "range", "neighbours"),
            ("a", 4, 0, 180, 0, 4, "b"),
            ("b", 0, 0, 45, 90, 4, "a;c"),
            ("c", 0, 3, 270, 0, 3, "b"),
        ],
        "links": [
            ("from", "to", "length", "direction_deg", "back_direction_deg"),
            ("a", "b", 4, 180, 0),
            ("b", "c", 3, 90, 270),
        ],
    }


@pytest.mark.parametrize("ids", [AWKWARD_IDS, [5, 4, 3, 2, -1]])
def test_a_workbook_holds_ids_as_text(ids, tmp_path):
    antennas, links = workbook_of(spanned(on_earth(OSLO, ids)), tmp_path)
    assert [cell.value for cell in antennas["A"][1:]] == list(map(str, ids))
    assert {cell.value for cell in links["A"][1:] + links["B"][1:]} == set(map(str, ids))
    assert {cell.data_type for cell in antennas["A"] + antennas["J"] + links["A"] + links["B"]} == {"s"}


def test_a_workbook_escapes_what_excel_would_change_or_refuse(tmp_path):
    antennas, _ = workbook_of(
        as_result(elbow(ids=["_x0041_", "bell\a", "x" * 40_000]).to_outcome()), tmp_path
    )
    assert (antennas["A3"].value, antennas["A4"].value) == (r"bell\x07", "x" * 32_766 + "…")
    with zipfile.ZipFile(tmp_path / "tree.xlsx") as parts:
        assert any(b">_x005F_x0041_<" in parts.read(name) for name in parts.namelist())


def test_a_lone_point_has_no_links(tmp_path):
    antennas, links = workbook_of(spanned(on_earth(OSLO[:1]), 90), tmp_path)
    assert (antennas.max_row, links.max_row) == (2, 1)


GUARDED_IDS = ["Mast_x0020_1", "a\u202eb", "_x0041\u202e"]


def test_ids_come_back_from_a_workbook(tmp_path):
    result = spanned(on_earth(OSLO[:3], GUARDED_IDS))
    result.export(tmp_path / "tree.xlsx")
    assert list(load_instance(tmp_path / "tree.xlsx", columns="id=id,x=x,y=y").ids) == GUARDED_IDS


@pytest.mark.parametrize("suffix", ["xlsx", "csv", "kml", "kmz", "geojson"])
def test_links_come_back_from_every_export_whatever_their_ids(suffix, tmp_path):
    result = spanned(on_earth(OSLO, [*GUARDED_IDS, "bell\a", "=1+1"]))
    result.export(tmp_path / f"tree.{suffix}")
    links = read_start_links(tmp_path / f"tree.{suffix}", result.instance, Reading())
    assert sorted(map(sorted, links.tolist())) == sorted(map(sorted, result.tree))
