"""The lines of the summary that only a plan has. Each is a title and a text."""

from collections.abc import Iterator

from alphamst_cli.exports.numbers import format_amount, format_cost, format_length, format_money
from alphamst_cli.exports.plan_tables import LEFT_OUT, PAID, TOTAL, Line, bill_lines
from alphamst_cli.problem.outcome import Outcome
from alphamst_cli.problem.plan import Plan


def headline(outcome: Outcome, plan: Plan) -> str:
    served, wanted = plan.served
    return f"{format_cost(outcome.upper_bound, outcome)}, {served:,} of {wanted:,} served"


def bill_entries(outcome: Outcome, plan: Plan) -> Iterator[tuple[str, str]]:
    """Set the bill in columns. Without a price for leaving sites out, the total is what is paid."""
    lines = bill_lines(outcome, plan)
    if not any(line.item == LEFT_OUT for line in lines):
        lines = [line for line in lines if line.item != TOTAL]

    cells = [(_amount(line, outcome), _price(line), format_money(line.cost, outcome)) for line in lines]
    amount_width, price_width, cost_width = (max(map(len, column)) for column in zip(*cells, strict=True))
    for line, (amount, price, cost) in zip(lines, cells, strict=True):
        text = f"{amount:>{amount_width}} {price:<{price_width}}  {cost:>{cost_width}}"
        if line.item == LEFT_OUT:
            yield line.item, f"{text}  for demand that is not served; nobody pays it"
        else:
            yield line.item if line.item in (PAID, TOTAL) else f"  {line.item.removeprefix('extra ')}", text


def limit_entries(outcome: Outcome, plan: Plan) -> Iterator[tuple[str, str]]:
    """Say how close the plan comes to the limits on hops and load."""
    ids = outcome.instance.ids
    equipment = outcome.problem.equipment
    if not plan.network.edges or not plan.network.roots:
        return
    most = max(plan.hops.values())
    farthest = [site for site, hops in plan.hops.items() if hops == most]
    others = f" and {len(farthest) - 1:,} more" if len(farthest) > 1 else ""
    yield "most hops", f"{most:,}, to {ids[min(farthest)]!r}{others}"

    if not equipment.has_sectors:
        child = max((child for _, child in plan.network.edges), key=lambda site: plan.loads[site])
        yield "busiest link", f"a load of {format_amount(plan.loads[child])}, to {ids[child]!r}"
        return
    capacities = equipment.values["capacity"].tolist()
    sectors = [(site, plan.load_of(site, served)) for site in plan.order for served in plan.antennas[site]]
    site, load = max(sectors, key=lambda sector: (sector[1] / capacities[sector[0]], sector[1]))
    capacity = f" of {format_amount(capacities[site])}" if capacities[site] < float("inf") else ""
    yield "busiest sector", f"a load of {format_amount(load)}{capacity}, at {ids[site]!r}"


def _amount(line: Line, outcome: Outcome) -> str:
    if line.amount is None:
        return ""
    if line.item == "length":
        return format_length(line.amount, outcome)
    return format_amount(line.amount) + " extra" * (line.item == "extra antennas")


def _price(line: Line) -> str:
    if line.amount is None:
        return ""
    return "at several prices" if line.price is None else f"× {format_amount(line.price)}"
