"""Cost against a limit or a price in a report."""

import pytest

from alphamst_cli import Equipment, Instance, solve
from alphamst_cli.records.record import Record
from alphamst_cli.reports.formats.tree_charts import charts_of_table
from tests.support.records import report_of, table_of, texts

ROAD = Instance([(0, 0), (100, 0), (200, 0), (300, 0)], name="road")


def record(**changes):
    options = {"gateways": [0], "sectors": 1, "unserved_cost": 1000, "site_cost": 10, "currency": "EUR"}
    return Record.from_outcome(
        solve(ROAD, "60deg", "heuristic", 0.1, equipment=Equipment(**options | changes))
    )


@pytest.mark.parametrize(
    ("name", "costs"),
    [
        ("max_hops", {3: 340, 1: 640, 2: 440}),
        ("capacity", {3: 340, 1: 2120, 2: 1230}),
        ("relay_cost", {500: 640, 20: 380}),
    ],
)
def test_cost_against_what_varies(tmp_path, name, costs):
    report = report_of(tmp_path, [record(**{name: value}) for value in costs])
    table = table_of(report.parts[0], f"cost-against-{name.replace('_', '-')}")
    assert [(row.cells["value"].value, row.cells["cost"].value) for row in table.rows] == sorted(
        costs.items()
    )
    assert texts(table)["cost"].endswith(" EUR")
    assert len(list(charts_of_table(table))) == 1


def test_what_is_paid_stands_apart(tmp_path):
    table = table_of(report_of(tmp_path, [record(capacity=1)]).parts[0], "plans")
    assert [texts(table)[key] for key in ("cost", "paid", "served")] == [
        "2,120.00 EUR",
        "120.00 EUR",
        "2 of 4",
    ]
