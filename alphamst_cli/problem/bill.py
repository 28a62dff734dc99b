"""A plan's bill: what it buys, and what it costs to leave sites out."""

import math
from typing import NamedTuple

import numpy as np

from alphamst_cli.arrays import FloatArray
from alphamst_cli.problem.check import network_length
from alphamst_cli.problem.plan import Plan, Role

PAID = ("sites", "relays", "gateways", "antennas", "length")
UNSERVED = "unserved"
_MOST_PRICES = 5  # a part with more different ones gets a single line


class Item(NamedTuple):
    """One line of the bill."""

    part: str  # one of `PAID`, or `UNSERVED`
    amount: float  # a number of things, a length or a demand
    price: float | None  # of each unit; None if the line has several
    cost: float


def bill_of(plan: Plan) -> list[Item]:
    """List each part at each of its prices. A part of which the plan has nothing has no line."""
    equipment = plan.problem.equipment
    values = equipment.values
    roles = np.array(plan.roles)
    antennas = np.array(list(map(len, plan.antennas)))
    paid_antennas = antennas if equipment.has_sectors else np.maximum(antennas - 1, 0)
    length = network_length(plan.problem.instance, plan.network.edges)
    return [
        *_items("sites", roles != Role.LEFT_OUT, values["site_cost"]),
        *_items("relays", roles == Role.RELAY, values["relay_cost"]),
        *_items("gateways", roles == Role.GATEWAY, values["gateway_cost"]),
        *_items("antennas", paid_antennas, values["antenna_cost"]),
        *_items("length", np.array([length]), np.array([values["length_cost"]])),
        *_items(UNSERVED, (roles == Role.LEFT_OUT) * values["demand"], values["unserved_cost"]),
    ]


def costs_by_part(bill: list[Item]) -> dict[str, float]:
    return {part: math.fsum(item.cost for item in bill if item.part == part) for part in (*PAID, UNSERVED)}


def _items(part: str, amounts: np.ndarray, prices: FloatArray) -> list[Item]:
    """`amounts` and `prices` have an entry for each site."""
    prices = prices[amounts > 0]
    amounts = amounts[amounts > 0].astype(float)
    distinct = np.unique(prices).tolist()
    if len(distinct) > _MOST_PRICES:
        return [Item(part, math.fsum(amounts), None, math.fsum(amounts * prices))]
    totals = [math.fsum(amounts[prices == price]) for price in distinct]
    return [Item(part, total, price, total * price) for total, price in zip(totals, distinct, strict=True)]
