import json
import math

import numpy as np
import pandas as pd
import pytest
from openpyxl import Workbook

from alphamst_cli import Equipment, Instance, load_instance, solve
from alphamst_cli.problem.kinds import NO_LIMIT
from alphamst_cli.readers.equipment import read_equipment
from alphamst_cli.readers.load import read_instance
from alphamst_cli.readers.source.name import Reading
from tests.readers.village import hear, write

pytestmark = pytest.mark.usefixtures("folder")

SITES = Instance([(0, 0), (4, 0), (4, 3)], ids=["Old Mill", "Gåte", "7"])
HEADER = "id,angle,antennas,max_links,gateway\n"
TABLE = HEADER + "Old Mill,60.5,3,,yes\n7,,,1,\n"
EXPECTED = [(60.5, 3, NO_LIMIT, True), (90, 2, NO_LIMIT, False), (90, 2, 1, False)]
SITE_LIST = (
    "name,x,y,angle,antennas,max_links,gateway\nOld Mill,0,0,60.5,3,,yes\nGåte,4,0,,,,no\n7,4,3,,,1,no\n"
)


def read(sites=None, instance=SITES, skip_missing=False, **options):
    def values():
        equipment = Equipment(antennas=2, sites=sites, **options)
        found = read_equipment(equipment, instance, math.pi / 2, Reading(skip_missing=skip_missing))
        columns = np.degrees(found.angles).round(9), found.antennas, found.max_links, found.is_gateway
        return list(zip(*(column.tolist() for column in columns), strict=True))

    return hear(values)


@pytest.mark.parametrize(
    "text",
    [
        TABLE,
        TABLE + "Old Mill,60.5deg,3.0,,TRUE\nGåte,pi/2,,,no\n,,,,\n",
        "Angle, May\n\nGateway;Max. links;Angle (°);ID;Antennas\nJa;;60,5°;Old Mill;3,0\n;1;;7.0;",
        'angle_deg\tantennas\tMaxLinks\tgateway\tПункт\n60.5\t3\t\t1\t"Old Mill"\n\t\t1\t0\t7',
        HEADER + "-,deg,,,\nOld Mill,60.5,3,,x\n7,,,1",
        SITE_LIST,
    ],
)
def test_ways_to_write_a_table(text):
    assert read(write(text)) == (EXPECTED, "")


def test_a_workbook_a_frame_and_a_mapping():
    workbook = Workbook()
    workbook.active.append(["Old Mill", "7"])
    sheet = workbook.create_sheet("Radios")
    for row in (HEADER.strip().split(","), ["Old Mill", 60.5, 3, None, True], [7, None, None, 1, False]):
        sheet.append(row)
    workbook.save("plan.xlsx")

    frame = pd.read_csv(write(TABLE))
    mapping = {
        "Old Mill": {"angle": "60.5", "antennas": 3, "gateway": True},
        7: {"max_links": 1, "angle": None},
    }
    for sites in ("plan.xlsx", "plan.xlsx#Radios", frame, frame.set_index("id"), mapping):
        assert read(sites) == (EXPECTED, "")


@pytest.mark.parametrize("columns", [None, "id="])
def test_the_site_list_itself(columns):
    name = write(SITE_LIST)
    instance, said = hear(lambda: load_instance(name, columns=columns))
    found, said_of_equipment = read(name, instance)
    assert (said, found) == ("", EXPECTED)
    assert ("'name' is not used" in said_of_equipment) == bool(said_of_equipment) == (columns == "id=")
    assert read(name, load_instance(name, 2, columns=columns)).value == EXPECTED[:2]
    assert read(name, load_instance(f"{name}#x>0", columns=columns)).value == EXPECTED[1:]


def test_a_site_list_says_that_its_equipment_is_not_used():
    said = hear(lambda: read_instance(write(SITE_LIST), None, Reading(lacks_equipment_table=True))).said
    assert "'gateway' are ignored, unless the file is given to --equipment" in said


def test_a_map_is_its_own_equipment_table():
    features = [
        {
            "type": "Feature",
            "properties": values,
            "geometry": {"type": "Point", "coordinates": [10, 60 + i / 99]},
        }
        for i, values in enumerate([{"name": "A", "gateway": True}, {"name": "B", "max_links": 1}])
    ]
    name = write(json.dumps({"type": "FeatureCollection", "features": features}))
    assert read(name, load_instance(name)) == ([(90, 2, NO_LIMIT, True), (90, 2, 1, False)], "")
    assert solve(name, "pi", equipment=Equipment(sites=name)).equipment.gateways == ["A"]


def test_a_selector_picks_a_scenario():
    name = write("id,antennas,phase\n7,3,now\n7,4,later\nGåte,1,now")
    assert "line 3: '7' is already given in line 2, with another value for antennas" in read(name).said
    assert [site[1] for site in read(f"{name}#phase=later").value] == [2, 2, 4]


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("Gåte,0,,,", "angle must be above 0"),
        ("Gåte,400,,,", "got '400'"),
        ("Gåte,wide,,,", "got 'wide'"),
        ("Gåte,,2.5,,", "antennas must be a whole number from 1"),
        ("Gåte,,,0,", "max_links must be a whole number"),
        ("Gåte,,,,maybe", "gateway must be yes, no, candidate or empty; got 'maybe'"),
        ("Gåte,60,5,3,4,yes", "expected 5 cells but found 6"),
        ("Gate,,3,,", "no point has the id 'Gate'; the nearest id is 'Gåte'; --skip-missing"),
        (",,3,,", "the id is missing"),
        ("7,,,2,", "'7' is already given in line 3"),
    ],
)
def test_a_wrong_row_names_its_line(row, words):
    said = read(write(TABLE + row)).said
    assert ("refused: file.csv, line 4: " in said, words in said) == (True, True), said


def test_unknown_ids_can_be_skipped():
    found, said = read(write(TABLE + "Elm,,3,,"), skip_missing=True)
    assert (found, "skipped 1 row with an unknown id: 'Elm' in line 4" in said) == (EXPECTED, True)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("id,antenas\n7,3", "refused: file.csv, line 1: no column is headed angle"),
        ("id,angle,max_link\n7,60,3", "for 'max_link', did you mean max_links?"),
        ("7,60,3", "it needs a header"),
        ("angle,antennas\n60,3", "no column is headed `id`"),
        ("id,angle,Angle\n7,60,90", "two columns are headed 'angle'"),
        ("id,angle\n", "it holds no site"),
    ],
)
def test_a_wrong_header(text, words):
    assert words in read(write(text)).said


@pytest.mark.parametrize("gateways", ["7", 7, [7.0], np.array([7]), iter(["7"])])
def test_gateways_are_matched_as_the_ends_of_links_are(gateways):
    assert [site[3] for site in read(gateways=gateways).value] == [False, False, True]


def test_a_bare_name_is_one_gateway():
    assert [site[3] for site in read(gateways="Old Mill").value] == [True, False, False]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (
            {"gateways": ["Old Mil"]},
            "unknown gateway: no point has the id 'Old Mil'; the nearest id is 'Old Mill'",
        ),
        ({"gateways": "7,Gåte"}, "give --gateway once for each"),
        ({"gateways": [[7]]}, "gateways takes ids of sites"),
        ({"gateways": 7, "instance": SITES.first(2)}, "not among the 2 points"),
        ({"per_group": "no"}, "per_group must be True or False"),
        ({"sites": [7]}, "sites must be the path of a table"),
        ({"sites": {7: 3}}, "for '7', expected a mapping"),
        ({"sites": {7: {"antenna": 3}}}, "there is no key 'antenna': did you mean antennas?"),
        ({"sites": {7: {"antennas": True}}}, "for '7', antennas must be a whole number"),
        ({"sites": {7: {"angle": [60]}}}, "angle must be"),
        ({"sites": {7: {"gateway": []}}}, "gateway must be"),
        ({"sites": {8: {}}}, "no point has the id '8'"),
    ],
)
def test_wrong_equipment_from_python(options, words):
    found, said = read(**options)
    assert (found, words in said) == (None, True), said
