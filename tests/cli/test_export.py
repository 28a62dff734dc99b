import json
from functools import partial

import pytest

from alphamst_cli.api.result import as_result
from tests.support.commands import command
from tests.support.records import elbow
from tests.support.sites import OSLO, on_earth, spanned

STARTS = {"a.csv": b"id,x,y,lat", "a.XLSX": b"PK", "new/a.geojson": b'{"type": "Feat', "a.kml": b"<?xml"}


@pytest.fixture
def alphamst(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    spanned(on_earth(OSLO)).save("masts.json")
    as_result(elbow().to_outcome()).save("plane.record")
    capsys.readouterr()  # once a command has run in this process, reading the sites makes a note
    return partial(command, monkeypatch, capsys)


def repeated(option, names):
    return [word for name in names for word in (option, name)]


def starts_of_files(folder):
    return {name: (folder / name).read_bytes()[: len(start)] for name, start in STARTS.items()}


def test_the_suffix_picks_the_format(alphamst, tmp_path):
    notes = "".join(f"wrote {name}\n" for name in STARTS)
    assert alphamst("export", "masts.json", *repeated("--out", STARTS)) == (0, "", notes)
    assert starts_of_files(tmp_path) == STARTS


def test_run_writes_every_export_as_the_record_gives_it(alphamst, tmp_path):
    (tmp_path / "two.csv").write_text("name,lat,lon\nAlder,59.9102,10.7011\nBirch,59.9251,10.7443\n")
    run = ("run", "--instance", "two.csv", "--alpha", "2pi/5", "--algo", "heuristic", "--out", "two.json")
    code, summary, _ = alphamst(*run, *repeated("--export", STARTS))
    assert (code, "α = 72°" in summary, starts_of_files(tmp_path)) == (0, True, STARTS)
    alphamst("export", "two.json", "--out", "b.geojson")
    assert (tmp_path / "b.geojson").read_bytes() == (tmp_path / "new/a.geojson").read_bytes()
    assert len(json.loads((tmp_path / "b.geojson").read_bytes())["features"]) == 2 + 1 + 2


def test_run_refuses_a_map_of_a_plane_before_solving(alphamst, tmp_path, monkeypatch):
    monkeypatch.setattr("alphamst_cli.api.solving.solve_problem", None)
    code, summary, errors = alphamst("run", "--instance", "eil51", "--alpha", "72deg", "--export", "a.kml")
    assert (code, summary, "the points of eil51 lie in a plane" in errors) == (2, "", True)
    assert not (tmp_path / "results").exists()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["antennas.txt", "antennas"])
def test_a_plain_name_gets_csv(alphamst, tmp_path, name):
    assert alphamst("export", "masts.json", "--out", name)[0] == 0
    assert (tmp_path / name).read_text().startswith("id,x,y,")


def test_an_unknown_suffix_gets_csv_and_a_warning(alphamst, tmp_path):
    code, _, errors = alphamst("export", "masts.json", "--out", "a.geojosn")
    assert code == 0 and "warning: 'a.geojosn' holds CSV" in errors
    assert (tmp_path / "a.geojosn").read_text().startswith("id,x,y,")


@pytest.mark.parametrize(
    ("record", "second", "cause"),
    [
        ("masts.json", "a.shp", ".shp is not one of the formats .csv, .xlsx, .geojson, .kml"),
        ("masts.json", "./a.csv", "would overwrite the file of --out"),
        ("masts.json", ".", "is a folder"),
        ("plane.record", "plane.record", "would overwrite the input"),
        ("plane.record", "a.geojson", "lie in a plane"),
        ("missing.json", "b.csv", "missing.json: cannot read it"),
    ],
)
def test_a_mistake_writes_nothing(alphamst, tmp_path, record, second, cause):
    code, _, errors = alphamst("export", record, "--out", "a.csv", "--out", second)
    assert code == 2 and cause in errors
    assert sorted(path.name for path in tmp_path.iterdir()) == ["masts.json", "plane.record"]
