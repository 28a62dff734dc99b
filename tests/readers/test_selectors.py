"""Selectors, and the warnings that offer them, in other languages, spellings and orders of columns."""

import re
import shlex

import pandas as pd
import pytest
from openpyxl import Workbook

from tests.readers.village import (
    BLOCKED,
    CLEAR,
    LATITUDES,
    LONGITUDES,
    NAMES,
    PAIRS,
    links,
    site_ids,
    survey,
    write,
)

pytestmark = pytest.mark.usefixtures("folder")

NUMBERS = range(1, 7)
PLACES = list(zip(NAMES, LATITUDES, LONGITUDES, strict=True))


def listed(pairs, header="", row="{},{}", names=NAMES):
    return write("\n".join([header, *(row.format(names[i], names[j]) for i, j in pairs)]).lstrip("\n"))


def matrix(corner, names, separator=",", no="0", yes="1", diagonal="0"):
    def cell(i, j):
        return diagonal if i == j else yes if (min(i, j), max(i, j)) in CLEAR else no

    rows = [[*map(str, names[i : i + 1]), *(cell(i, j) for j in range(6))] for i in range(6)]
    header = [[corner, *map(str, names)]] if names else []
    return write("\n".join(map(separator.join, header + rows)))


@pytest.mark.parametrize(
    ("header", "row", "yes", "no"),
    [
        ("Sicht;Von Standort;Nach Standort", "{v};{a};{b}", "frei", "verdeckt"),
        ("Relevé de mai\n\nDépart\tÉtat\tArrivée\tkm", "{a}\t{v}\t{b}\t{k},5", "dégagé", "très obstrué"),
        ("起点,终点,通视", "{a},{b},{v}", "是", "否"),
        ("nº,Origen,Destino,Margen (dB)", "{k},{a},{b},{v}", "{k}.5", "-{k}.5"),
        ("Mistä;Mihin;Vara", "{a};{b};{v}", "{k},25 m", "−{k},5 m"),
        ("from,to,F1 >= 60%", "{a},{b},{v}", "TRUE", "FALSE"),
        ("from,to,S/N margin", "{a},{b},{v}", "{k}", "-{k}"),
        ("from,to,colour", "{a},{b},{v}", "#00ff00", "#ff0000"),
        ("from,to,ok", "{a},{b},{v}", "x", ""),
        ("from,to,LOS y/n", "{a},{b},{v}", "1", "0"),
        ("from,to,class", "{a},{b},{v}", "100", "255"),
        ("", "{a} {b} {v}", "+", "-"),
    ],
)
def test_a_verdict_is_doubted_and_its_selectors_work(header, row, yes, no):
    name = survey(header, row, yes, no)
    heard = links(name)
    assert (heard.value, heard.said.count("every row counts")) == (PAIRS, 1)
    offered = heard.selectors[-2:]
    assert sorted(links(name + selector) for selector in offered) == [(CLEAR, ""), (BLOCKED, "")]


@pytest.mark.parametrize("header", ["fra,til,sikt", "Z wieży,Do wieży,sikt"])
def test_a_flag_is_no_end_although_its_values_are_ids(header):
    name = survey(header, "{a},{b},{v}", "1", "0", names=range(6))
    assert "'#sikt=1'" in links(name, "sites-numbered.csv").said
    assert links(f"{name}#sikt=1", "sites-numbered.csv") == (CLEAR, "")


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("from,to,km,note", "{a},{b},{k}.5,path {k}"),
        ("km;Desde;Hasta", "{k},5;{a};{b}"),
        ("desde,hasta,banda", "{a},{b},5 GHz"),
        ("from,from_lon,to,to_lon", "{a},-0.{k}1,{b},0.{k}2"),
        ("", "{a},{b},1,2,A,B"),
        ("from,to,owner", "{a},{b},Family {a}"),
    ],
)
def test_a_clean_survey_gets_no_warning(header, row):
    assert links(survey(header, row)) == (PAIRS, "")


@pytest.mark.parametrize(
    ("yes", "no", "selector"),
    [
        ("Clear", "BLOCKED", "#V = clear"),
        ("1.0", "0.0", "#(V)=1"),
        ("1", "0", "#3!=0"),
        ("0,{k}", "-0,{k}", "#v>=0,1"),
        ("1.200,5", "999,5", "#v>1000"),
        ("{k}e-3", "0", "#v>0"),
        ("9", "10", "#v<10"),
        ("{k}0%", "5%", "#v>5"),
    ],
)
def test_ways_to_write_a_condition(yes, no, selector):
    assert links(survey("from;to;v", "{a};{b};{v}", yes, no) + selector) == (CLEAR, "")


@pytest.mark.parametrize(
    ("no", "selector", "words"),
    [
        ("n/a", "#v>0", "line 4: '#v>0' leaves out the cells that hold no number, such as 'n/a'"),
        ("0", "#v>0#v!=-1", "'#v!=-1' leaves out nothing; 'v' holds '0' (8 rows) and '5' (7 rows)"),
    ],
)
def test_a_condition_says_what_it_could_not_judge(no, selector, words):
    found, said = links(survey("from,to,v", "{a},{b},{v}", "5", no) + selector)
    assert (found, words in said) == (CLEAR, True)


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("survey-words.csv#path=klar", "'path' holds 'clear' (7 rows), 'blocked' (6 rows) and 'marginal'"),
        ("survey-words.csv#pth=clear", "the columns are 'from', 'to' and 'path'"),
        ("survey-words.csv#Survey", "names a sheet or a folder, and this file has none"),
        ("survey-words.csv#from,from", "picked for both"),
        ("survey-clearance.csv#clearance_m>99", "go from -11.3 to 10.6"),
        ("survey-clearance.csv#clearance_m>high", "needs a plain number"),
        ("sheets.xlsx#Klar", "it has 'Customers', 'Masts', 'Blocked' and 'Clear'"),
        ("sheets.xlsx#Clear#Blocked", "give one at a time"),
        ("network.kmz#Klar", "it has 'Masts', 'Paths', 'Clear' and 'Blocked'"),
        ("network.kmz#Masts", "there are lines in 'Clear' and 'Blocked'"),
        ("lines.geojson#path=klar", "'path' holds 'blocked'"),
        ("absent.csv#path=clear", "absent.csv: cannot read it"),
    ],
)
def test_a_selector_that_matches_nothing_lists_what_there_is(source, words):
    found, said = links(source)
    assert (found, words in said) == (None, True)


def test_a_condition_never_guesses_at_a_number():
    assert "'1,250' may be a decimal fraction" in links(survey("a\tb\tv", "{a}\t{b}\t1,250") + "#v>2").said
    assert links("file.csv#v>0") == (PAIRS, "")
    assert "expected 3 cells but found 4" in links(survey("from,to,v", "{a},{b},0,5") + "#v>0.2").said


@pytest.mark.parametrize("selector", ["", "#desde=1"])
def test_numbers_that_are_ids_by_chance_are_never_ends_in_silence(selector):
    name = write("desde,hasta,km\n1,2,3\n1,3,5\n1,4,2\n1,5,6")
    assert "'km'" in links(name + selector, columns="id=").said


def test_a_sparse_column_of_numbers_makes_no_adjacency_list():
    name = write("site1,site2,floors\n1,2,3\n1,3,\n1,4,2")
    assert links(name, columns="id=") == ([(0, 1), (0, 2), (0, 3)], "")


def test_one_common_word_among_many_reasons_is_doubted():
    name = survey("from,to,path", "{a},{b},{v}", "libre", "obstacle {k}")
    [selector] = links(name).selectors
    assert links(name + selector) == (CLEAR, "")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("# Fri\nAlder,Birch\n\n# Stengt\nAlder,Cedar\n", "line 4: this comment may head a second table"),
        ("from,to,,de,vers\nAlder,Birch,,Cedar,Hazel\nAlder,Cedar,,,", "'de' and 'vers' hold ids too"),
        ("from,to,Sicht\nAlder,Birch,frei\nAlder,Cedar,verdeckt", "'#Sicht=frei' (1 row)"),
    ],
)
def test_two_kinds_of_links_in_a_short_file(text, words):
    found, said = links(write(text))
    assert (found, words in said) == (CLEAR[:2], True)


def test_zero_degrees_twice_are_a_missing_position():
    found, said = site_ids(write("id,lat,lon\nA,47,0\nB,0,0.0\nC,47.1,0"), skip_missing=True)
    assert (found, "'B' in line 3" in said) == (("A", "C"), True)


def test_a_real_name_wins():
    listed(CLEAR)
    write("Alder,Birch", "file.csv#1=Birch")
    assert links("file.csv#1=Birch").value == [(0, 1)]
    assert links("file.csv#1=Hazel").value == [(3, 5)]

    workbook = Workbook()
    for title, pair in zip(["a=b", "x, y", "Survey #2"], CLEAR, strict=False):
        workbook.create_sheet(title).append([NAMES[end] for end in pair])
    workbook.save("no #1.xlsx")
    assert [links(f"no #1.xlsx#{title}").value for title in ("a=b", "X, Y", "Survey #2")] == [
        [p] for p in CLEAR[:3]
    ]
    assert [links(f"no #1.xlsx{s}").value for s in links("no #1.xlsx").selectors] == [[p] for p in CLEAR[:3]]


def test_a_frame_is_doubted_too():
    frame = pd.read_csv("survey-words.csv")
    assert "filter it first" in links(frame).said
    assert links(frame[frame.path == "clear"]) == (CLEAR, "")


def test_sites_that_are_not_selected_keep_their_numbers_and_lose_their_links():
    assert site_ids("status.csv#status=active", columns="id=").value == (1, 2, 4, 5, 7, 8)
    found, said = links("unknown-ids.csv", "status.csv#status=active")
    assert (found, "not among the 6 that are read" in said) == (CLEAR, True)


def test_rows_that_are_not_selected_may_be_anything():
    rows = "".join(f"{name};{lat};{lon};i drift\n{name};?;;gammel\n" for name, lat, lon in PLACES)
    assert site_ids(write(f"navn;lat;lon;tilstand\n{rows}") + "#tilstand=i drift") == (NAMES, "")


def test_a_second_pair_of_coordinates_needs_no_known_heading():
    rows = "".join(f"{name},{lat},{lon},47.4,12.01\n" for name, lat, lon in PLACES)
    said = site_ids(write(f"name,lat,lon,πλάτος,μήκος\n{rows}")).said
    assert "second pair of coordinates, in 'πλάτος' and 'μήκος'" in said
    assert site_ids("file.csv", columns=shlex.split(re.search("--columns (.*)", said)[1])[0]) == (NAMES, "")


def test_a_row_for_each_sector_keeps_the_names_in_any_language():
    rows = "".join(f"{name},{lat},{lon},{turn}\n" for name, lat, lon in PLACES for turn in (0, 120))
    assert site_ids(write(f"Állomás,lat,lon,irány\n{rows}"), merge_duplicates=True).value == NAMES


def test_a_slip_is_no_missing_position():
    assert "'4x.5'" in site_ids(write("id,x,y\nA,1,2\nB,4x.5,3\nC,,"), skip_missing=True).said
    assert "no row has a position" in site_ids(write("id,x,y\nA,,\nB,?,?"), skip_missing=True).said
    assert "nor is any other id" in links(write("from,to\nElm,Fir"), skip_missing=True).said


@pytest.mark.parametrize("skip_missing", [False, True])
@pytest.mark.parametrize(
    ("make", "columns", "words"),
    [
        (lambda: matrix("Standort", NAMES, ";", "", "x", "-"), None, "a matrix"),
        (lambda: matrix("", NUMBERS), "id=", "a matrix"),
        (lambda: matrix("", (), " "), "id=", "a matrix"),
        (lambda: matrix("from/to", NUMBERS, no="", yes="2.5", diagonal=""), "id=", "a matrix"),
        (
            lambda: write("Knoten;Nachbar 1;Nachbar 2\nAlder;Birch;Cedar\nBirch;Hazel;"),
            None,
            "adjacency list",
        ),
        (lambda: write('site,sees\nAlder,"Birch, Cedar"\nHazel,Rowan'), None, "adjacency list"),
        (lambda: write("Alder: Birch Cedar\nBirch: Hazel Rowan"), None, "adjacency list"),
        (lambda: write("from,to,to 2\nAlder,Birch,Cedar\nBirch,Hazel,"), None, "adjacency list"),
        (lambda: write("1 2 3 5\n2 4 6\n3 5"), "id=", "adjacency list"),
        (lambda: write("from,to\n" + "Alder,Birch\n" * 300 + "Birch,Hazel,Rowan"), None, "adjacency list"),
        (lambda: listed(CLEAR, "lien", "{}-{}"), None, "both ends in one cell"),
        (lambda: listed(CLEAR, "lien;km", "{}→{};2"), None, "both ends in one cell"),
        (lambda: write("de;vers;;de;vers\nAlder;Birch;;Alder;Hazel"), None, "side by side"),
        (lambda: write("from,to\nAlder,Birch\n\nsource,target\nAlder,Hazel"), None, "a second table"),
        (lambda: write("de,vers\nAlder,Birch\n\nObstrués\nde,vers\nAlder,Hazel"), None, "a second table"),
        (lambda: "sites.csv", None, "only 'name' holds ids"),
        (lambda: write("from,to,v") + "#v=1", None, "no rows below its header"),
        (lambda: write('name,WKT\np,"LINESTRING (1 2, 3 4)"'), None, "with no site within 25 m"),
        (lambda: write("<gpx><rte/></gpx>"), None, "found no lines, only 1 track"),
        (lambda: write("graph {\nAlder -- Birch\n}"), None, "Graphviz file, which is not read"),
        (lambda: write('<?xml version="1.0"?><gexf/>'), None, "save the links as CSV"),
    ],
)
def test_other_layouts_are_refused_by_name(make, columns, words, skip_missing):
    found, said = links(make(), columns=columns, skip_missing=skip_missing)
    assert (found, words in said) == (None, True), said


@pytest.mark.parametrize("header", ["canal 1,canal 2,sitio 1,sitio 2", "mast_a,mast_b,sted1,sted2"])
def test_two_pairs_of_numbers_are_both_offered(header):
    name = listed(CLEAR, header, "4,2,{},{}", NUMBERS)
    found = [links(name + selector, columns="id=") for selector in links(name, columns="id=").selectors]
    assert found == [([(1, 3)], ""), (CLEAR, "")]
