"""Rules and equipment in a report."""

import base64
import csv
import io
import math
import random
from dataclasses import replace
from itertools import combinations
from xml.etree import ElementTree

import pytest

from alphamst_cli import Equipment, Instance, Rules, Status
from alphamst_cli.readers.load import load_instance
from alphamst_cli.records.record import Record
from alphamst_cli.reports.conditions import conditions_of, side_by_side
from alphamst_cli.reports.formats import latex, markdown, page, spreadsheet, terminal
from alphamst_cli.reports.formats.instance_list import instance_list
from alphamst_cli.reports.formats.tree_charts import charts_of_table
from alphamst_cli.reports.report import build_report
from tests.support.plans import CROSS, plan_of
from tests.support.records import HOSTILE, benchmark_graphs, report_of, save, table_of, texts

ALPHA = math.pi / 2
# With two antennas the hub serves both ends, in 20. With one, a link has to pass it: 30.
ROAD = Instance([(0, 0), (10, 0), (-10, 0)], name="road", ids=["hub", "east", "west"])
STAR = [("hub", "east"), ("hub", "west")]
PAST = [("hub", "east"), ("east", "west")]
PAIRS = list(combinations(CROSS.ids, 2))


def optimum(links, rules=None, instance=ROAD, **equipment):
    plan = plan_of(instance, ALPHA, Equipment(**equipment), links, rules)
    return Record.from_outcome(replace(plan, status=Status.OPTIMAL, lower_bound=plan.upper_bound))


def problem(rules=None, **equipment):
    return plan_of(CROSS, ALPHA, Equipment(**equipment), None, rules).problem


def own_words(*problems):
    return [conditions.own_words() for conditions in side_by_side(conditions_of(problems))]


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


@pytest.mark.parametrize(
    ("first", "second", "words"),
    [
        (
            problem(Rules(forbid=PAIRS[:1], max_range=50)),
            problem(Rules(forbid=PAIRS[1:2], max_range=50)),
            ["1 forbidden link (hub–east)", "1 forbidden link (hub–north)"],
        ),
        (
            problem(Rules(allow=PAIRS[:-1])),
            problem(Rules(allow=PAIRS[1:])),
            ["14 allowed links (among them hub–east)", "14 allowed links (among them far–lone)"],
        ),
        (
            problem(Rules(max_range=5)),
            problem(Rules(max_range=5.000000000001)),
            ["range 5 (exactly 5.0)", "range 5 (exactly 5.000000000001)"],
        ),
        (None, problem(Rules(max_range=5)), ["any range", "range 5"]),
        (problem(gateways=["hub"]), problem(gateways=["far"]), ["1 gateway (hub)", "1 gateway (far)"]),
        (
            problem(sites={"hub": {"antennas": 3}}),
            problem(sites={"east": {"antennas": 3}}),
            ["up to 3 antennas at 1 site (hub has 3)", "up to 3 antennas at 1 site (hub has the default)"],
        ),
    ],
    ids=["one link", "many links", "near ranges", "no rules", "gateways", "sites"],
)
def test_only_what_differs_is_said_in_a_row(first, second, words):
    assert own_words(first, second) == words


def test_different_problems_never_get_the_same_words():
    draw = random.Random(0)
    changes = [
        *(
            lambda kind=kind: {"rules": Rules(**{kind: draw.sample(PAIRS[:5], 3)})}
            for kind in ("forbid", "require")
        ),
        lambda: {"gateways": draw.sample(CROSS.ids, 3)},
        lambda: {"per_group": True},
        lambda: {"antenna_cost": draw.choice([1, 2])},
        lambda: {"sites": {site: {"angle": draw.choice([30, 60])} for site in draw.sample(CROSS.ids, 2)}},
        lambda: {"sites": {site: {"antennas": draw.choice([2, 3])} for site in draw.sample(CROSS.ids, 2)}},
        lambda: {"sites": {site: {"max_links": draw.choice([1, 2])} for site in draw.sample(CROSS.ids, 2)}},
    ]
    drawn = [problem(**draw.choice(changes)() | draw.choice(changes)()) for _ in range(150)]
    problems = {(each.rules.digest, each.equipment_hash): each for each in drawn}
    assert len(set(own_words(None, *problems.values()))) == len(problems) + 1 > 100


@pytest.mark.parametrize("output", [terminal, markdown, latex, page])
def test_every_format_has_the_words_as_text_and_no_hash(tmp_path, output):
    instance = Instance(ROAD.points, name="road", ids=["hub", "east", HOSTILE])
    records = [
        optimum([("hub", end), ("east", HOSTILE)], Rules(forbid=[("hub", other)]), instance)
        for end, other in (("east", HOSTILE), (HOSTILE, "east"))
    ]
    text = output.render(report_of(tmp_path, records))
    assert text.count("1 forbidden link (hub") >= 2
    assert records[0].rules_hash[:6] not in text
    assert (HOSTILE in text) == (output is terminal)


@pytest.fixture(scope="module")
def costs(tmp_path_factory):
    records = [optimum(STAR if cost < 10 else PAST, antennas=2, antenna_cost=cost) for cost in (15, 0, 5)]
    return report_of(tmp_path_factory.mktemp("costs"), [*records, optimum(PAST)])


def test_equipment_makes_another_instance(costs):
    assert costs.contradictions == []
    assert costs.known["upper_bound"].tolist() == [30, 20, 25, 30]
    assert costs.parts[0].headline == ["1 point set at 1 angle: 4 optimal."]


def test_a_sweep_over_antennas_shows_length_against_antennas(costs):
    table = table_of(costs.parts[0], "length-against-antennas")
    assert [list(texts(table, row).values())[3:] for row in range(4)] == [
        ["1", "0", "3", "0", "30.00000", "optimal"],
        ["2", "0", "4", "1", "20.00000", "optimal"],
        ["2", "5", "4", "1", "20.00000", "optimal"],
        ["2", "15", "3", "0", "30.00000", "optimal"],
    ]

    (chart,) = charts_of_table(table)
    words = set(ElementTree.fromstring(base64.b64decode(chart.address.partition(",")[2])).itertext())
    assert {"antennas in all", "length", "0, 5"} <= words


def test_new_csv_columns_follow_the_released_ones(costs):
    files = spreadsheet.all_files(costs)
    assert files["answers.csv"].splitlines()[0] == (
        "instance,n,angle,status,weight,gap_percent,longest_link,excess_percent,"
        "conditions,length,extra_antennas,forest_excess_percent"
    )
    assert files["runs.csv"].splitlines()[0].endswith(",coordinates_hash,file,equipment_hash,conditions")
    # The excess is one of length: 20 is the minimum spanning tree's.
    assert [float(row["excess_percent"]) for row in rows_of(files["answers.csv"])] == [50, 0, 0, 50]
    assert len({row["instance"] for row in rows_of(files["instances.csv"])}) == 4
    assert len(rows_of(files["length-against-antennas.csv"])) == 4


def test_what_a_tables_rows_share_stands_once_under_it(tmp_path):
    save(tmp_path / "other", [optimum(PAST)])
    records = [optimum(STAR, antennas=2, antenna_cost=cost, gateways=["hub"]) for cost in (1, 2)]
    save(tmp_path / "costs", records)
    answers = build_report([tmp_path]).parts[0].tables[0]
    assert [texts(answers, row)["conditions"] for row in (0, 1)] == [
        "1 for each extra antenna",
        "2 for each extra antenna",
    ]
    assert "Every row of road (n = 3) has: up to 2 antennas, 1 gateway (hub)." in answers.caption


def test_a_sketch_has_each_sites_own_angle_and_marks_the_gateways(tmp_path):
    records = [optimum(PAST, gateways=["hub"], sites={"west": {"angle": angle}}) for angle in (10, 20)]
    first, second = (item.sketch for item in instance_list(report_of(tmp_path, records)).items)
    assert first.wedges != second.wedges
    assert first.gateways.count("M") == 1


def test_our_words_keep_a_csv_file_in_ascii(tmp_path):
    records = [optimum(PAST, Rules(forbid=[("hub", "west")]), sites={"hub": {"angle": 60}}), optimum(PAST)]
    files = spreadsheet.all_files(report_of(tmp_path, records))
    assert all(text.isascii() for text in files.values())
    assert (
        rows_of(files["answers.csv"])[1]["conditions"]
        == "1 forbidden link (hub-west), angles of 60deg at 1 site"
    )


def test_at_80_columns_long_words_stand_above_their_rows(costs):
    lines = terminal.render(costs, 80).splitlines()
    assert max(map(len, lines)) <= 80
    row = lines[lines.index("· with up to 2 antennas, 5 for each extra antenna:") + 1]
    assert row.split()[:5] == ["road", "3", "π/2", "optimal", "25.00000"]


def test_the_excess_is_over_the_shortest_network_that_the_rules_and_gateways_leave(tmp_path):
    records = [optimum(PAST, Rules(forbid=[("hub", "west")])), optimum(STAR[1:], gateways=["hub", "east"])]
    report = report_of(tmp_path, records)
    assert [texts(report.parts[0].tables[0], row)["forest_excess_percent"] for row in (0, 1)] == ["0.00"] * 2
    rows = rows_of(spreadsheet.all_files(report)["answers.csv"])
    assert sorted(float(row["excess_percent"]) for row in rows) == [-50, 50]


def test_a_contradiction_under_equipment_is_found_and_names_it(tmp_path):
    records = [optimum(links, antennas=2, antenna_cost=5) for links in (STAR, PAST)]
    (text,) = report_of(tmp_path, records).contradictions
    assert "up to 2 antennas, 5 for each extra antenna: two optima differ" in text


def test_stricter_rules_may_give_a_cheaper_network(tmp_path):
    records = [optimum(PAST, per_group=True), optimum([], Rules(max_range=1), per_group=True)]
    report = report_of(tmp_path, records)
    assert (report.contradictions, sorted(report.known["upper_bound"])) == ([], [0, 30])


def test_the_papers_graphs_with_equipment_are_not_its_benchmark(tmp_path):
    plans = [
        plan_of(load_instance(graph["points"], graph["n"]), ALPHA, Equipment(antennas=2), None)
        for graph in benchmark_graphs()[:21]
    ]
    report = report_of(tmp_path, map(Record.from_outcome, plans))
    assert not report.frame["is_benchmark"].any()
    assert not report.sections[0].sweep.angles_on_grid
