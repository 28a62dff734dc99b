"""What a `Result` does for a Python caller."""

import base64
import json
import re
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure

from alphamst_cli import InputError, Status, load_result
from alphamst_cli.api.result import as_result
from tests.support.records import HOSTILE, elbow
from tests.support.sites import OSLO, on_earth, spanned

RELEASED = sorted((Path(__file__).parents[1] / "fixtures" / "format1" / "records").glob("*.json"))
ELBOW = as_result(elbow(ids=(7, 8, 9)).to_outcome())
NO_TREE = replace(ELBOW, status=Status.INFEASIBLE, upper_bound=None, lower_bound=None, tree=())


@pytest.mark.parametrize("path", RELEASED, ids=lambda path: path.stem)
def test_a_record_that_is_loaded_and_saved_keeps_every_key(path, tmp_path):
    load_result(path).save(tmp_path / "again.json")
    stored, again = json.loads(path.read_bytes()), json.loads((tmp_path / "again.json").read_bytes())
    for key in {"directions", "bearings"} & set(stored):  # computed anew, by this machine's atan2
        assert again.pop(key) == pytest.approx(stored.pop(key))
    assert {key: again[key] for key in stored} == stored


def test_a_saved_result_comes_back(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    result = spanned(on_earth(OSLO, ["007", 7, "c", "d", "e"]))
    result.save("~/new/tree.json")
    loaded = load_result(tmp_path / "new" / "tree.json")
    assert replace(loaded, instance=result.instance) == result
    assert (loaded.edges, loaded.antennas) == (result.edges, result.antennas)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"alpha": -1.0}, r"tree.json: alpha is -1.0, which is not in \(0, 2π\]"),
        ({"edges": [("a", "z")]}, "tree.json: an edge ends at the unknown point 'z'"),
        ({"n": 4}, "tree.json: the coordinates do not match"),
    ],
)
def test_a_record_that_makes_no_result_is_refused(change, cause, tmp_path):
    (tmp_path / "tree.json").write_text(elbow().model_copy(update=change).to_json())
    with pytest.raises(InputError, match=cause):
        load_result(tmp_path / "tree.json")


@pytest.mark.parametrize("call", [load_result, ELBOW.save, ELBOW.export])
@pytest.mark.parametrize("path", [None, "", 3])
def test_what_is_no_path_is_refused(call, path):
    with pytest.raises(InputError, match="expected the path of a file"):
        call(path)


def test_data_frames_keep_the_ids_of_the_input():
    assert ELBOW.antennas_frame().to_dict("list") == {
        "id": [7, 8, 9],
        "x": [4, 0, 0],
        "y": [0, 0, 3],
        "direction_deg": [180, 45, 270],
        "spread_deg": [0, 90, 0],
        "range": [4, 4, 3],
        "neighbours": [[8], [7, 9], [8]],
    }
    assert ELBOW.links_frame().to_dict("records") == [
        {"from": 7, "to": 8, "length": 4, "direction_deg": 180, "back_direction_deg": 0},
        {"from": 8, "to": 9, "length": 3, "direction_deg": 90, "back_direction_deg": 270},
    ]


def test_it_plots_on_the_given_axes_only():
    left, right = Figure().subplots(1, 2)
    assert ELBOW.plot(ax=right) is right
    assert (left.has_data(), right.has_data(), pyplot.get_fignums()) == (False, True, [])


def test_without_axes_it_plots_where_pyplot_shows_it():
    axes = ELBOW.plot()
    assert axes is pyplot.gca() and [label.get_text() for label in axes.texts] == ["7", "8", "9"]
    pyplot.close(axes.figure)


@pytest.mark.parametrize("method", ["plot", "antennas_frame", "links_frame"])
def test_without_a_tree_it_says_why(method):
    with pytest.raises(InputError, match="no tree: its status is infeasible"):
        getattr(NO_TREE, method)()
    assert pyplot.get_fignums() == []


def test_a_notebook_gets_the_summary_as_text_and_the_picture():
    page = as_result(elbow(HOSTILE).to_outcome())._repr_html_()
    assert "<script" not in page and "&lt;script&gt;" in page and "status       optimal" in page
    picture = ElementTree.fromstring(base64.b64decode(re.search('base64,(.*?)"', page)[1]))
    assert {"a", "b", "c"} <= set(picture.itertext())


def test_a_notebook_gets_only_the_summary_without_a_tree():
    page = NO_TREE._repr_html_()
    assert "no tree exists" in page and "<img" not in page
