import numpy as np
import pandas as pd
import pytest
from openpyxl import Workbook

from alphamst_cli import InputError, Instance, Rules, load_instance
from alphamst_cli.readers.links import read_rules

pytestmark = pytest.mark.filterwarnings("error")

POINTS = [(0, 0), (4, 0), (4, 3), (0, 3)]
NAMED = Instance(POINTS, ids=["Old Mill", "Barn", "Gåte", "007"])
NUMBERED = Instance(POINTS, ids=[1, 2, 3, 12])
LINKS = [[0, 1], [2, 3]]


@pytest.fixture
def read(tmp_path):
    def read(text, instance=NAMED, encoding="utf-8", rule="forbid"):
        (tmp_path / "links.csv").write_bytes(text.encode(encoding))
        rules = read_rules(Rules(**{rule: tmp_path / "links.csv"}), instance)
        return (rules.forbidden if rule == "forbid" else rules.required).tolist()

    return read


@pytest.mark.parametrize(
    "text",
    [
        "Old Mill,Barn\nGåte,007",
        "départ,arrivée\nOld Mill,Barn\nGåte,007",
        "from,to\r\nBarn,Old Mill\r\n\r\n007,Gåte\r\nOld Mill,Barn\r\n",
        "Site A;Site B;km\nOld Mill;Barn;0,4\nGåte;007;0,4\n;;\n",
        "sep=;\nsource;target\nOld Mill;Barn\nGåte;007\n",
        "Blocked links, May\n\nlink\tToID\tFromID\nBarn\tOld Mill\tBarn\nBarn\tGåte\t007\n",
        '# surveyed\n"Old Mill" Barn\nGa\u030ate 007\n',
        ",Old\xa0Mill,Barn,a hill\n,Gåte,007,\n",
        "from_id,from_name,to_id,to_name\nx1,Old Mill,x2,Barn\nx3,Gåte,x4,007\n",
    ],
)
def test_ways_to_write_two_links(read, text):
    assert read(text) == LINKS


@pytest.mark.parametrize(
    "text",
    [
        "1 2\n3 12",
        "1,2\n3,12",
        "1.0,2.0\n3.0,12.0",
        "1.000000e+00 2.000000e+00\n3.000000e+00 1.200000e+01",
        ",from,to,length\n0,1,2,3\n1,3,12,2",
        "node1,node2\n1,2\n12,3",
    ],
)
def test_ways_to_write_two_links_by_number(read, text):
    assert read(text, NUMBERED) == LINKS


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_saved_on_windows(read, encoding):
    assert read("from,to\r\nOld Mill,Barn\r\nGåte,007\r\n", encoding=encoding) == LINKS


def test_a_first_row_that_names_two_points_is_a_link(read):
    assert read("a,b\nfrom,to", Instance(POINTS, ids=["a", "b", "from", "to"])) == LINKS


def test_a_workbook_and_several_files(tmp_path):
    workbook = Workbook()
    for row in (["from", "to"], [1, 2]):
        workbook.active.append(row)
    workbook.save(tmp_path / "one.xlsx")
    (tmp_path / "two.txt").write_text("12 3")
    rules = read_rules(Rules(allow=[tmp_path / "one.xlsx", tmp_path / "two.txt"]), NUMBERED)
    assert rules.allowed.tolist() == LINKS


@pytest.mark.parametrize(
    "links",
    [
        [(2, 1), ("3", "12"), (1, 2)],
        np.array([(1.0, 2.0), (3.0, 12.0)]),
        {frozenset((1, 2)), frozenset((3, 12))},
        zip((1, 3), (2, 12), strict=True),
        pd.DataFrame({"length": [3, 2], "to": [1, 3], "from": [2, 12]}),
        pd.DataFrame([(1, 2), (3, 12)]),
    ],
)
def test_links_from_python_serve_more_than_one_run(links):
    rules = Rules(require=links)
    assert [read_rules(rules, NUMBERED).required.tolist() for _ in range(2)] == [LINKS, LINKS]


@pytest.mark.parametrize(
    ("text", "instance", "cause"),
    [
        ("from,to\nBarn,007\n\nBarn,Old Mil", NAMED, "line 4: .* 'Old Mil'; the nearest id is 'Old Mill'"),
        ("barn,old mill\nBarn,007", NAMED, "line 1: .* 'barn'; the nearest id is 'Barn'"),
        ("Barn,7", NAMED, "line 1: .* '7'; the nearest id is '007'"),
        ("14,15\n1,2", NUMBERED, "line 1: .* '14'; the nearest id is '12'"),
        ("1;2\n3,12\n2,3\n1,3", NUMBERED, "line 1: no point has the id '1;2'"),
        ("foo,bar", NAMED, "line 1: no point has the id 'foo'"),
        ("Barn,007\nGåte", NAMED, "line 2: a link needs two ids"),
        ("1,2\n1,3,12", NUMBERED, "line 2: .* '12' in a third column"),
    ],
)
def test_a_wrong_row_is_named(read, text, instance, cause):
    with pytest.raises(InputError, match=rf"links\.csv, {cause}"):
        read(text, instance)


@pytest.mark.parametrize(
    ("text", "note", "links"),
    [
        ("Départ,Arrivée\nOld Mill,Barn", "line 1: 'Départ Arrivée' is taken for a header", [[0, 1]]),
        ("from;to\nOld Mill;Barn\nfrom;to\nGåte;007", "line 3: the header is repeated", LINKS),
        ("Barn,Barn\nOld Mill,Barn", "line 1: .* its ends are one point", [[0, 1]]),
        ("from,to,clear\nOld Mill,Barn,yes\nGåte,007,no\n007,Gåte,no", "whatever 'clear' says", LINKS),
        ("from,to\n", "holds no link", []),
        ("", "holds no link", []),
    ],
)
def test_nothing_is_passed_over_in_silence(read, text, note, links):
    with pytest.warns(UserWarning, match=note):
        assert read(text) == links


@pytest.mark.parametrize("instance", [load_instance("eil51", 4), load_instance("eil51").first(9).first(4)])
def test_a_link_beyond_n_is_skipped_and_an_unknown_id_is_not(read, instance):
    with pytest.warns(UserWarning, match=r"line 2: .* not among the 4 that are read \(one of 2 such links\)"):
        assert read("1,2\n4,5\n50,51\n3,4", instance) == LINKS
    with pytest.raises(InputError, match="the nearest id is '51'"):
        read("1,52", instance)


def test_a_link_follows_a_merged_point(read, tmp_path):
    (tmp_path / "sites.csv").write_text("id,x,y\np,0,0\nq,4,0\nq2,4,0\nr,4,3\n")
    with pytest.warns(UserWarning, match="merged"):
        instance = load_instance(tmp_path / "sites.csv", merge_duplicates=True)
    with pytest.warns(UserWarning, match="'q2' – 'r' now ends at"):
        assert read("q2,r", instance) == [[1, 2]]


@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        (Rules(forbid=(1, 2)), "forbid, pair 0: expected a list of pairs"),
        (Rules(forbid=["12"]), "expected a list of pairs"),
        (Rules(allow=[(1, 2, 3)]), "expected a list of pairs"),
        (Rules(allow=5), "allow takes pairs of ids"),
        (Rules(require=[(2, 2)]), "to itself cannot be required"),
        (Rules(require="missing.csv"), "missing.csv: cannot read it"),
        ({"max_range": 5}, "must be a Rules"),
    ],
)
def test_wrong_rules_from_python(rules, cause):
    with pytest.raises(InputError, match=cause):
        read_rules(rules, NUMBERED)
