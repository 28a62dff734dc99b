from functools import partial
from xml.etree import ElementTree

import pytest

from alphamst_cli import Status
from tests.support.commands import command
from tests.support.records import HOSTILE, elbow, save

NO_TREE = {"status": Status.TIME_LIMIT, "upper_bound": None, "edges": []}


@pytest.fixture
def plot(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    return partial(command, monkeypatch, capsys, "plot")


@pytest.mark.parametrize(
    ("name", "start"), [("a.svg", b"<?xml"), ("a.PNG", b"\x89PNG"), ("b/a.pdf", b"%PDF")]
)
def test_the_suffix_picks_the_format(plot, tmp_path, name, start):
    save(tmp_path, [elbow(HOSTILE * 2)])  # two dollar signs would open a formula
    assert plot("0000.json", "--out", name) == (0, "", f"wrote {name}\n")
    assert (tmp_path / name).read_bytes().startswith(start)


def test_names_stay_text(plot, tmp_path):
    save(tmp_path, [elbow(HOSTILE, ids=[r"$\frac$", "bell\a", "東京"])])
    assert plot("0000.json") == (0, "", "wrote tree.svg\n")
    texts = set(ElementTree.parse(tmp_path / "tree.svg").getroot().itertext())
    assert {f"{HOSTILE}: 3 points, α = 90° (π/2)", r"$\frac$", r"bell\x07", "東京"} <= texts


@pytest.mark.parametrize(
    ("record", "out", "cause"),
    [
        (elbow(), "tree.jpg", ".svg, .png or .pdf"),
        (
            elbow().model_copy(update={"algorithm": None, "formulation": "fx"}),
            "tree.svg",
            "holds the bound fx",
        ),
        (elbow().model_copy(update=NO_TREE), "tree.svg", "no tree: its status is time_limit"),
        (elbow().model_copy(update={"alpha": 1.0}), "tree.svg", "'b' is too wide"),
    ],
)
def test_what_cannot_be_drawn_is_refused(plot, tmp_path, record, out, cause):
    save(tmp_path, [record])
    code, _, errors = plot("0000.json", "--out", out)
    assert code == 2 and cause in errors
    assert not (tmp_path / out).exists()
