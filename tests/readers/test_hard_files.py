"""Invented files, each after a fault of public ones, go through the command as a user would give them."""

import csv
import math
import shlex
import shutil
import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest

from alphamst_cli import Result, load_instance, load_result
from tests.support.commands import command

FILES = Path(__file__).parents[1] / "fixtures" / "hard-files"
FIVE = ("Ridge", "Barn", "Kiln", "Pond", "Quay")
FOUR = ("Mill", "Barn", "Well", "Farm")
STAR = [[0, 1], [0, 2], [0, 3], [0, 4]]


class Done(NamedTuple):
    result: Result | None  # None after a refusal
    said: str

    @property
    def warnings(self):
        return "\n".join(line for line in self.said.splitlines() if line.startswith("warning: "))

    @property
    def rules(self):
        return self.result.problem.rules

    @property
    def equipment(self):
        return self.result.problem.equipment

    @property
    def degrees(self):
        return np.degrees(self.equipment.angles).round(9).tolist()

    @property
    def ids(self):
        return self.result.instance.ids


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    shutil.copytree(FILES, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "1000")

    def run(options):
        arguments = ["run", "--alpha", "120deg", "--out", "record.json", *shlex.split(options)]
        code, _, said = command(monkeypatch, capsys, *arguments)
        assert code in (0, 2) and "Traceback" not in said, said
        return Done(None if code else load_result("record.json"), said)

    return run


def both(name, more=""):
    return f"--instance {name} --equipment {name} {more}"


@pytest.mark.parametrize(
    ("name", "degrees", "named"),
    [
        ("beamwidth.csv", [90, 60, 30, 45, 20], ""),
        ("sectors-role.csv", [90, 60, 30, 45, 20], "'sectors' is not used, since the run has no option"),
        ("sectors-role.csv", [90, 60, 30, 45, 20], "'role' is not used"),
        ("range-hint.csv", [30, 45, 60, 75, 90], "'range' is not used"),
        ("angle-azimuth.csv", [90, 60, 30, 45, 20], "'Angle (azimuth)' is not used"),
        ("not-available.csv", [90, 60, 120, 120, 120], ""),
    ],
)
def test_angles_come_from_a_known_heading_and_other_columns_are_named(run, name, degrees, named):
    done = run(both(name))
    assert done.degrees == degrees
    assert named in done.warnings and bool(named) == bool(done.warnings)
    assert "did you mean" not in done.said


def test_named_columns_leave_no_doubt(run):
    done = run(both("range-hint.csv", "--equipment-columns angle=beamwidth"))
    assert (done.degrees, done.warnings) == ([30, 45, 60, 75, 90], "")
    assert run(both("sectors-role.csv", "--equipment-columns antennas=sectors")).equipment.antennas[0] == 3


def test_rows_are_not_counted_as_antennas(run):
    assert (
        "rows are not counted as antennas" in run(both("row-per-sector.csv", "--merge-duplicates")).warnings
    )


@pytest.mark.parametrize(
    ("options", "gateways"),
    [
        (both("row-per-device.csv", "--merge-duplicates"), ["Ridge-N"]),
        (both("gateway-t-f.csv"), ["Ridge"]),
        (both("gateway-address.csv", "--equipment-columns gateway="), []),
    ],
)
def test_gateways(run, options, gateways):
    done = run(options)
    assert [done.ids[row] for row in np.flatnonzero(done.equipment.is_gateway)] == gateways


def test_a_merged_cell_counts_in_all_its_rows(run):
    assert len(run("--instance four.csv --forbid 'merged-links.xlsx#status=blocked'").rules.forbidden) == 3
    done = run("--instance four.csv --equipment merged-equipment.xlsx")
    assert (done.degrees[:3], done.equipment.antennas[:3].tolist()) == ([30] * 3, [3] * 3)


@pytest.mark.parametrize("limit", ["60", "60%"])
def test_a_percentage_is_what_the_sheet_shows(run, limit):
    assert len(run(f"--instance four.csv --forbid 'percent.xlsx#clearance<{limit}'").rules.forbidden) == 2


def test_a_map_without_names_is_its_own_equipment_table(run):
    assert run(both("nameless.geojson")).equipment.antennas.tolist() == [2] * 5


def test_omni_is_a_full_turn(run):
    Path("omni.csv").write_text(Path("omni-zero.csv").read_text().replace(",0\n", ",omni\n"))
    assert run(both("omni.csv")).degrees[:2] == [360, 360]


@pytest.mark.parametrize(
    ("options", "ids", "warning"),
    [
        ("'no-geometry.geojson#status=active' --skip-missing", FOUR[:3], "'Farm'"),
        ("double-hash.csv", ("Mill", "##2", "Well", "Barn"), ""),
        ("wkt-and-columns.csv", FIVE, "the second pair of coordinates, in 'WKT', is ignored"),
        ("unticked-site.kml", (*FIVE, "Rejected"), "'#visibility=1'"),
        ("'unticked-site.kml#visibility=1'", FIVE, ""),
        ("link-labels.kml", FIVE, "skipped 4 labelled lines"),
        ("graph-crs.graphml", (100, 101, 102, 103), ""),
        ("gdal-layers.kmz", FOUR, "whatever 'status' says"),
        ("two-layers.gpkg", FIVE, ""),
        ("'two-layers.gpkg#sites'", FIVE, ""),
        ("shapefile.zip", FIVE, "unless the file is given to --equipment"),
    ],
)
def test_sites_on_the_map(run, options, ids, warning):
    done = run(f"--instance {options}")
    assert done.ids == ids
    assert warning in done.warnings and bool(warning) == bool(done.warnings)
    if ids == FIVE:
        assert (done.result.instance.points == load_instance("sites.csv").points).all()
    assert (done.result.instance.geography is None) == (options == "double-hash.csv")


@pytest.mark.parametrize(
    ("sites", "links", "expected", "warning"),
    [
        ("four.csv", "no-geometry-lines.geojson", [[0, 1]], "feature 2, feature 3 and feature 4"),
        ("four.csv", "inline-colours.kml", [[0, 1], [0, 2], [0, 3], [1, 2], [2, 3]], "'#color=ff00ff00'"),
        ("four.csv", "'inline-colours.kml#color=ff00ff00'", [[0, 1], [1, 2], [2, 3]], ""),
        ("four.csv", "'markdown-links.md#from,to'", [[0, 1]], ""),
        ("four.csv", "markdown-links.md", [[0, 1]], "is taken for a header"),
        ("sites.csv", "'unticked-line.kml#visibility=1'", STAR, ""),
        ("sites.csv", "both-ends.csv", STAR, ""),
        ("sites.csv", "wkt-lines.csv", STAR, ""),
        ("two-layers.gpkg", "two-layers.gpkg", STAR, ""),
        ("meshviewer.json", "meshviewer.json", STAR, "whatever 'is_gateway' says"),
        ("netjson.json", "netjson.json", STAR, ""),
        ("'netjson.json#nodes'", "'netjson.json#links'", STAR, ""),
    ],
)
def test_links(run, sites, links, expected, warning):
    done = run(f"--instance {sites} --allow {links}")
    assert done.rules.allowed.tolist() == expected
    assert warning in done.warnings and bool(warning) == bool(done.warnings)


def test_an_unticked_line_is_read_with_a_warning(run):
    done = run("--instance sites.csv --allow unticked-line.kml")
    assert len(done.rules.allowed) == 5
    assert "'#visibility=1'" in done.warnings


def test_features_are_numbered_before_a_selector_as_rows_are(run):
    done = run("--instance 'nameless.geojson#status=active' --require nameless-built.csv")
    built = [int(cell) for cell in Path("nameless-built.csv").read_text().split()[1].split(",")]
    assert done.ids == (2, 3, 4, 5)
    assert [done.ids[row] for row in done.rules.required[0]] == built


def test_an_edge_names_the_graphs_own_nodes(run):
    done = run("--instance own-ids.graphml --columns id=name --require own-ids.graphml")
    assert sorted(sorted(done.ids[row] for row in link) for link in done.rules.required) == [[2, 3], [3, 4]]


def test_a_system_whose_x_points_north_gives_the_columns_to_paste(run):
    options = "--instance x-is-north.csv --crs EPSG:2180"
    assert "points north; if the file's does too, use --columns id=name,y=X,x=Y" in run(options).warnings
    done = run(f"{options} --columns id=name,y=X,x=Y")
    assert "52.2°N 21.0°E" in done.said and not done.warnings


def test_a_compound_system_is_read_by_its_horizontal_part(run):
    points = run("--instance compound-system.geojson").result.instance.points
    assert math.dist(*points) == pytest.approx(100, abs=0.1)


def test_a_header_alone_is_told(run):
    assert "it holds no site" in run("--instance sites.csv --equipment header-only.csv").warnings


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--instance 'no-geometry.geojson#status=active'", ["feature 4", "--skip-missing"]),
        ("--instance sites-numbered.csv --equipment own-export.csv", ["the export of a plan"]),
        ("--instance four.csv --allow 'formula-zero.xlsx#margin>=0'", ["=C2-D2", "save it"]),
        ("--instance four.csv --forbid 'formula-pending.xlsx#status=blocked'", ["=IF(", "save it"]),
        ("--instance kilometres.csv --crs EPSG:32632", ["in km", "the metre"]),
        (both("omni-zero.csv"), ["line 2", "write 360"]),
        (both("gateway-address.csv"), ["add --equipment-columns gateway="]),
        ("--instance city-and-callsign.csv --merge-duplicates", ["--columns id=Callsign"]),
        ("--instance integer-degrees.csv", ["divide them by 1e7"]),
        ("--instance masts.osm", ["OpenStreetMap", "ogr2ogr", "points"]),
        ("--instance sites.ods", ["OpenDocument", "save it as .xlsx or CSV"]),
    ],
)
def test_refusals(run, options, words):
    done = run(options)
    assert done.result is None
    assert [word for word in words if word not in done.said] == []
    assert "in a plane, use" not in done.said


@pytest.mark.parametrize("name", ["two-layers.gpkg", "shapefile.zip"])
def test_without_the_extra_the_advice_is_to_install_it(run, monkeypatch, name):
    monkeypatch.setitem(sys.modules, "pyogrio", None)
    done = run(f"--instance {name}")
    assert done.result is None and "[gis]" in done.said


def test_the_readmes_village_is_bundled_and_never_hides_a_file(run):
    done = run("--instance docs/village.csv")
    assert (len(done.ids), done.said.count("the bundled example is read")) == (15, 1)
    assert run("--instance village.csv").result is None

    Path("docs").mkdir()
    Path("docs/village.csv").write_text("x,y\n0,0\n1,2\n")
    assert run("--instance docs/village.csv").ids == (1, 2)


@pytest.mark.parametrize("more", ["", "--gateway Ridge"])
def test_the_summary_gives_an_angle_that_a_table_sets_everywhere(run, monkeypatch, capsys, more):
    Path("angles.csv").write_text("id,angle\n" + "".join(f"{name},60\n" for name in FIVE))
    arguments = f"run --instance sites.csv --equipment angles.csv --alpha 30deg --out r.json {more}"
    assert "60°" in command(monkeypatch, capsys, *arguments.split())[1]


def test_projected_input_is_not_called_degrees_and_is_exported_as_given(run):
    Path("utm.csv").write_text("name,x,y\nA,500000.5,5500000\nB,500100,5500020.25\n")
    done = run("--instance utm.csv --crs EPSG:32632 --export out.csv")
    assert "in degrees" not in done.said and not done.warnings
    with Path("out.csv").open() as file:
        given = [(float(row["source_x"]), float(row["source_y"])) for row in csv.DictReader(file)]
    assert given == [(500000.5, 5500000), (500100, 5500020.25)]


def test_a_ballpark_shift_of_the_datum_is_told(run):
    Path("old.csv").write_text("name,x,y\nA,500000,5500000\nB,500100,5500020\n")
    assert "only a ballpark conversion" in run("--instance old.csv --crs EPSG:2027").warnings


def test_a_link_to_a_site_that_a_selector_drops_speaks_of_no_count_limit(run):
    Path("links.csv").write_text("from,to\nRidge,Barn\nRidge,Quay\n")
    done = run("--instance 'sites.csv#name!=Quay' --forbid links.csv")
    assert "not among the 4 that are read" in done.warnings and "first" not in done.warnings
