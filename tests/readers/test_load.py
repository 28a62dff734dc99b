"""Names, paths, `n` and repeated places."""

import gzip
import os
from pathlib import Path

import pytest

from alphamst_cli import InputError, load_instance
from alphamst_cli.readers.load import load_bundled

REPEATED = "id,x,y\nA,0,1\nB,2,3\nC,-0.0,1.0\nD,4,5\nE,6,7\n"


def test_a_bundled_set_in_any_letter_case():
    instance = load_instance("BERLIN52", 2)
    assert (instance.name, instance.ids) == ("berlin52", (1, 2))
    assert instance.points.tolist() == [[565, 575], [25, 185]]


def test_a_file_never_hides_a_bundled_set(read, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert read("1 2", name="berlin52").n == 1
    with pytest.warns(UserWarning, match=r"write \./berlin52 for your file"):
        assert load_instance("berlin52").n == 52
    assert load_instance("./berlin52").n == load_instance(Path("berlin52")).n == 1
    assert load_bundled("berlin52").n == 52


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("berlin25", "did you mean berlin52"),
        ("eil51#x>3", "takes no selector"),
        ("eil51.tsp", "did you mean eil51"),
        ("mast.csv", "did you mean masts.csv"),
        ("masts.csv/x", "neither a file"),
        ("zzz", "the bundled ones are eil51, "),
        ("~$masts.xlsx", "neither a file"),
        ("a\0b", "neither a file"),
        ("x" * 5000, "cannot read it"),
        (".", "cannot read it: Is a directory"),
        ("", "a bundled name or a path"),
        (52, "a bundled name or a path"),
    ],
    ids=lambda value: repr(value)[:20],
)
def test_a_wrong_source(tmp_path, monkeypatch, source, message):
    monkeypatch.chdir(tmp_path)
    Path("masts.csv").write_text("1,2")
    with pytest.raises(InputError, match=message):
        load_instance(source)


def test_the_name_is_the_files(read):
    assert read(gzip.compress(b"1 2"), name="north.v2.tsp.gz").name == "north.v2"
    assert read("1 2", name=os.fsdecode(b"m\xfchle.csv")).name == "m?hle"


def test_two_points_at_one_place_are_both_named(refusal):
    message = refusal(REPEATED)
    assert "line 4: point 'C' is at the same place as point 'A' in line 2" in message
    assert "--merge-duplicates" in message


def test_a_repeat_after_the_first_n_does_not_matter(read, refusal):
    assert read(REPEATED, n=2).ids == ("A", "B")
    assert "same place" in refusal(REPEATED, n=3)


@pytest.mark.parametrize(("n", "ids"), [(None, "ABDE"), (3, "ABD")])
def test_n_counts_points_after_merging(read, n, ids):
    with pytest.warns(UserWarning, match="'C' is merged into point 'A'"):
        assert read(REPEATED, n=n, merge_duplicates=True).ids == tuple(ids)


def test_merging_may_leave_too_few(read):
    with pytest.warns(UserWarning), pytest.raises(InputError, match=r"between 1 and 4, .* after merging"):
        read(REPEATED, n=5, merge_duplicates=True)


@pytest.mark.parametrize("n", [0, -1, 53, 2.5, "3", True])
def test_a_wrong_n(n):
    with pytest.raises(InputError, match="n must be"):
        load_instance("berlin52", n)


@pytest.mark.parametrize(
    "text",
    [
        "id,x,y\nA,0.3,5\nB,0.30000000000000004,5\nC,9,9",
        "id,x,y\nA,0,0\nB,6e-17,-1e-16\nC,9,9\nD,4,7",
        "id,x,y\nA,597412.25,6643210.12\nB,597412.25,6643210.12000001",
        "id,lat,lon\nA,59.92512344,10.7443\nB,59.9251234,10.7443\nC,59.9,10.7",
    ],
)
def test_rounding_noise_is_flagged_and_merged(read, text):
    with pytest.warns(UserWarning, match="'B' differs from point 'A' in line 2 only by rounding noise"):
        assert read(text).ids[:2] == ("A", "B")
    with pytest.warns(UserWarning, match="'B' is merged into point 'A'"):
        assert "B" not in read(text, merge_duplicates=True).ids
    assert read(text, n=1).ids == ("A",)


@pytest.mark.parametrize(
    "text", ["0 0\n0 1e-20\n3e-20 0", "0 0\n0 1\n1 0\n1e15 1e15", "lat,lon\n59.925123,10.7\n59.925124,10.7"]
)
def test_small_true_distances_are_no_noise(read, text):
    assert read(text, merge_duplicates=True).n == len(text.removeprefix("lat,lon\n").splitlines())
