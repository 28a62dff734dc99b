"""Prices, demands and the other columns of a plan in an equipment table."""

import math

import pytest

from alphamst_cli import Equipment, Instance
from alphamst_cli.readers.equipment import read_equipment
from tests.readers.village import hear, write

pytestmark = pytest.mark.usefixtures("folder")

SITES = Instance([(0, 0), (4, 0), (4, 3)], ids=["Mill", "Inn", "Farm"])


def read(text, name):
    equipment = Equipment(gateways=["Farm"], sectors=2, sites=write(text))
    return hear(lambda: read_equipment(equipment, SITES, math.pi / 2).values[name].tolist()[:2])


@pytest.mark.parametrize(
    ("text", "name", "values"),
    [
        ("id,demand\nMill,0\nInn,2.5\n", "demand", [0, 2.5]),
        ("id;Demand\nMill;\nInn;2,5\n", "demand", [1, 2.5]),
        ("id,Site cost (EUR)\nMill,360\nInn,1200.50\n", "site_cost", [360, 1200.5]),
        ('id,relay_cost\nMill,"13,000"\nInn,"1,200.50"\n', "relay_cost", [13_000, 1200.5]),
        ("id;relay_cost\nMill;13.000\nInn;1.200,50\n", "relay_cost", [13_000, 1200.5]),
        ("id,gateway\nMill,candidate\nInn,\n", "candidate", [True, False]),
        ("id,sectors\nMill,0\nInn,\n", "sectors", [0, 2]),
    ],
)
def test_values(text, name, values):
    assert read(text, name) == (values, "")


@pytest.mark.parametrize(
    ("name", "cell"),
    [
        ("site_cost", "-5"),
        ("gateway_cost", "inf"),
        ("relay_cost", '"13,000"'),
        ("unserved_cost", "dear"),
        ("demand", "many"),
        ("demand", "-1"),
        ("demand", "inf"),
        ("capacity", "0"),
        ("sectors", "1.5"),
        ("gateway", "perhaps"),
    ],
)
def test_a_bad_value_is_refused_with_its_line(name, cell):
    values, message = read(f"id,{name}\nMill,\nInn,{cell}\n", "demand")
    assert values is None
    assert "line 3" in message and cell.strip('"') in message
