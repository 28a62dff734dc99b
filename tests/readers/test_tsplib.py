import subprocess
import sys

import pytest
import tsplib95

from alphamst_cli import load_instance
from alphamst_cli.readers.bundled import BENCHMARK_SIZES, bundled_instance_path
from alphamst_cli.readers.formats import tsplib

POINTS = [[0, 0], [30, 40.5], [-1500, 7]]
ROWS = "1 0 0\n2 30 40.5\n3 -1500 7\n"
CLEAN = f"NAME: three\nTYPE: TSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n{ROWS}EOF\n"
MATRIX = "DIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_SECTION\n5 6\n7\n"


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (": ", " : "),
        (": ", ":"),
        (" ", "\t"),
        ("DIMENSION: 3", "DIMENSION 3"),
        ("DIMENSION: 3\n", ""),
        ("SECTION", "SECTION :"),
        ("-1500", "-1.50000E+03"),
        ("40.5", "40,5"),
        ("EOF\n", ""),
        ("EOF", "-1\nEOF"),
        ("TYPE: TSP", "COMMENT: TYPE: x, DIMENSION: 9\nCOMMENT: see NODE_COORD_SECTION\nCOMMENT: EOF"),
        ("DIMENSION: 3", "DIMENSION: 3\nBEST_KNOWN: 17"),
        ("EOF", "AUTHOR: me\nEOF"),
        ("EOF", "TIME_WINDOW_SECTION\n1 0 9\n2 0 9\n3 0 9\nEOF"),
        ("EOF", "DISPLAY_DATA_SECTION\n1 1 1\n2 2 2\n3 3 3\nEOF"),
        ("EOF", "DEMAND_SECTION\n1 0\n2 5\n3 7\nDEPOT_SECTION\n 1\n -1\nEOF"),
        ("EUC_2D", "ATT"),
        ("EUC_2D", "CEIL_2D"),
    ],
)
def test_other_spellings_give_the_same_points(read, old, new):
    instance = read(CLEAN.replace(old, new))
    assert (instance.ids, instance.points.tolist()) == ((1, 2, 3), POINTS)


@pytest.mark.parametrize("ids", [(0, 1, 2), (40, 7, 19), ("007", "7", "8"), ("depot", "NAME", "9")])
def test_ids_and_order_are_the_files(read, ids):
    rows = "".join(f"{label} {x} {y}\n" for label, (x, y) in zip(ids, POINTS, strict=True))
    instance = read(CLEAN.replace(ROWS, rows))
    assert (instance.ids, instance.points.tolist()) == (ids, POINTS)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (CLEAN.replace("EUC_2D", "GEO"), "line 4: GEO coordinates are read as points in the plane"),
        (CLEAN.replace("EUC_2D", "MAN_2D"), "line 4: .*MAN_2D.* is ignored"),
        (f"{MATRIX}DISPLAY_DATA_SECTION\n{ROWS}", "line 6: display coordinates"),
        (CLEAN.replace("EOF", "FIXED_EDGES_SECTION\n1 2\n-1"), "line 9: FIXED_EDGES_SECTION is ignored"),
        (CLEAN + "4 5 6\n", "line 10: the text after EOF"),
    ],
)
def test_what_the_file_means_otherwise_gets_a_warning(read, text, warning):
    with pytest.warns(UserWarning, match=warning):
        assert read(text).points.tolist() == POINTS


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("DIMENSION: 3", "DIMENSION: 4", "line 3: DIMENSION is 4, but NODE_COORD_SECTION has 3"),
        ("DIMENSION: 3", "DIMENSION: 2", "line 3: DIMENSION is 2"),
        ("DIMENSION: 3", "DIMENSION: three", "line 3: DIMENSION must be a whole number"),
        ("DIMENSION: 3", "DIMENSION: 4\nDIMENSION: 3", "line 4: DIMENSION differs from the one in line 3"),
        ("40.5", "nan", "line 7: the coordinate 'nan' is not a finite"),
        ("40.5", "-Inf", "line 7: the coordinate '-Inf' is not a finite"),
        ("40.5", "4_0", "line 7: the coordinate '4_0' is not a number"),
        ("40.5", "9" * 5000, "is beyond the limit"),
        (" 40.5", "", "line 7: expected an id, x and y"),
        ("40.5", "40.5 1", "three dimensions"),
        ("3 -1500", "1 -1500", "line 8: the id '1' is already used in line 6"),
        ("EUC_2D", "EUC_3D", "line 4: 'EUC_3D' has three dimensions"),
        (ROWS, "", "line 5: NODE_COORD_SECTION has no points"),
        ("NODE_COORD_SECTION\n", "", "no NODE_COORD_SECTION"),
        ("SECTION\n", "SECTION ", "line 5: '1 0 0' must be on a line of its own"),
        ("EOF", "NODE_COORD_SECTION\n4 1 1", "line 9: NODE_COORD_SECTION already began in line 5"),
        (CLEAN, MATRIX, "line 3: it has only a weight matrix"),
        (CLEAN, "TYPE: TOUR\nTOUR_SECTION\n1\n2\n-1\n", "line 2: it holds a tour"),
    ],
    ids=lambda text: text[:20],
)
def test_wrong_files_name_line_and_cause(refusal, old, new, message):
    assert message in refusal(CLEAN.replace(old, new))


def test_tsplib95_catches_a_misreading(refusal, monkeypatch):
    monkeypatch.setattr(tsplib, "plain_numbers", lambda cells, *_: [c.partition(".")[0] for c in cells])
    assert "line 7: tsplib95 reads [30, 40.5] here, and we read [30.0, 40.0]" in refusal(CLEAN)


def test_columns_do_not_apply(refusal):
    assert "--columns is for tables" in refusal(CLEAN, columns="2,3")


def test_a_bundled_set_needs_no_heavy_import():
    script = """
import sys
from alphamst_cli import load_instance
load_instance("eil51")
print({"networkx", "tsplib95", "openpyxl", "pandas", "pyproj"} & set(sys.modules))
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert run.stdout.split() == ["set()"]


@pytest.mark.parametrize("name", BENCHMARK_SIZES)
def test_tsplib95_agrees_on_each_bundled_set(name):
    theirs = tsplib95.load(bundled_instance_path(name)).node_coords
    instance = load_instance(name)
    assert dict(zip(instance.ids, instance.points.tolist(), strict=True)) == theirs
