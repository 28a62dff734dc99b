"""What only a plan has: its bill of materials, and the list of the sites that it leaves out."""

import math
from typing import NamedTuple

from alphamst_cli.exports.checked import checked_plan
from alphamst_cli.exports.numbers import money_decimals
from alphamst_cli.exports.tables import Columns
from alphamst_cli.problem.bill import UNSERVED, Item, bill_of
from alphamst_cli.problem.outcome import Outcome
from alphamst_cli.problem.plan import Plan, Role

PAID, LEFT_OUT, TOTAL = "paid", "left out", "total"
NO_DEMAND = "no demand"


class Line(NamedTuple):
    """One line of a bill for readers. A sum has no amount."""

    item: str
    amount: float | None
    price: float | None
    cost: float


def bill_lines(outcome: Outcome, plan: Plan) -> list[Line]:
    """List what is bought and its sum, then the price of the demand that is left out, and the total.

    The costs are rounded so that they add up.
    """
    decimals = money_decimals(outcome)
    items = _rounded(bill_of(plan), decimals)
    antennas = "sectors" if plan.problem.equipment.has_sectors else "extra antennas"
    names = {"antennas": antennas, UNSERVED: LEFT_OUT}
    lines = [Line(names.get(item.part, item.part), *item[1:]) for item in items]

    def total(name: str, parts: list[Line]) -> Line:
        return Line(name, None, None, round(math.fsum(line.cost for line in parts), decimals))

    bought = [line for line in lines if line.item != LEFT_OUT]
    return [*bought, total(PAID, bought), *lines[len(bought) :], total(TOTAL, lines)]


def bill_table(outcome: Outcome) -> Columns:
    lines = bill_lines(outcome, checked_plan(outcome))
    units = {"length": "m" if outcome.instance.geography else None, LEFT_OUT: "demand"}
    columns: Columns = {
        "item": [line.item for line in lines],
        "amount": [line.amount for line in lines],
        "unit": [units.get(line.item) for line in lines],
        "price": [line.price for line in lines],
        "cost": [line.cost for line in lines],
    }
    if currency := outcome.problem.equipment.values["currency"]:
        columns["currency"] = [currency] * len(lines)
    return columns


def left_out_table(outcome: Outcome) -> Columns:
    """A row for each site that is left out, those with a demand first.

    The reason is empty if the plan's gateways could reach the site, but for angles, loads or prices.
    """
    from alphamst_cli.solvers.reach import obstacles  # `--help` must not wait for numba

    plan = checked_plan(outcome)
    instance = outcome.instance
    equipment = outcome.problem.equipment
    demands = equipment.values["demand"].tolist()
    sites = sorted(plan.sites_with(Role.LEFT_OUT), key=lambda site: demands[site] == 0)
    reasons = obstacles(outcome.problem, outcome.is_gateway) if any(demands[site] for site in sites) else {}

    columns: Columns = {
        "id": [instance.ids[site] for site in sites],
        "x": instance.points[sites, 0].tolist(),
        "y": instance.points[sites, 1].tolist(),
    }
    if instance.geography is not None:
        columns["latitude"] = instance.geography.latitudes[sites].tolist()
        columns["longitude"] = instance.geography.longitudes[sites].tolist()
    return columns | {
        "demand": [demands[site] for site in sites],
        "cost": equipment.left_out_costs[sites].tolist(),
        "reason": [str(reasons.get(site, "")) or None if demands[site] else NO_DEMAND for site in sites],
    }


def _rounded(items: list[Item], decimals: int) -> list[Item]:
    """Round each cost so that their sum is the rounded total. Those rounded most take up the difference."""
    costs = [round(item.cost, decimals) for item in items]
    total = round(math.fsum(item.cost for item in items), decimals)
    if 1e-9 <= total < 1e12:
        step = 10.0**-decimals
        missing = round((total - math.fsum(costs)) / step)
        by_need = sorted(range(len(items)), key=lambda k: missing * (costs[k] - items[k].cost))
        for k in by_need[: abs(missing)]:
            costs[k] = round(costs[k] + math.copysign(step, missing), decimals)
    return [item._replace(cost=cost) for item, cost in zip(items, costs, strict=True)]
