"""Lengths, costs and gaps as a reader sees them."""

import math

from alphamst_cli.problem.outcome import Outcome
from alphamst_cli.text import printable


def format_length(length: float | None, outcome: Outcome) -> str:
    """Write a length for the summary.

    All lengths of a result have one unit, and the decimals that give its weight six or seven digits.
    """
    if length is None:
        return "none"
    if outcome.problem.is_plan:
        return f"{length:,.1f} m" if outcome.instance.geography else format_amount(length, digits=7)
    return _with_unit(_like_the_weight(length, outcome), "m" if outcome.instance.geography else "")


def format_cost(cost: float | None, outcome: Outcome) -> str:
    """Write a cost or a bound, with its unit."""
    if cost is None:
        return "none"
    problem = outcome.problem
    number = format_money(cost, outcome) if problem.is_plan else _like_the_weight(cost, outcome)
    return _with_unit(number, printable(problem.equipment.unit_of_cost(outcome.instance)))


def format_money(cost: float, outcome: Outcome) -> str:
    """Write a part of a plan's cost without its unit."""
    return f"{cost:z,.{money_decimals(outcome)}f}" if 1e-9 <= _size(outcome) < 1e15 else f"{cost:.6e}"


def money_decimals(outcome: Outcome) -> int:
    """Choose cents, or as many decimals as give the plan's cost six digits."""
    return max(2, 5 - math.floor(math.log10(abs(_size(outcome)))))


def format_amount(amount: float, digits: int = 10) -> str:
    """Write a count, a demand or a price without needless zeros."""
    return f"{amount:,.0f}" if 10**digits <= amount < 1e15 else f"{amount:,.{digits}g}"


def format_gap(gap: float | None) -> str:
    return "none" if gap is None else f"{gap:z.3%}"


def _like_the_weight(value: float, outcome: Outcome) -> str:
    size = _size(outcome)
    decimals = 3 if size >= 100 else 6 - math.floor(math.log10(abs(size)))
    return f"{value:.{decimals}f}" if 1e-6 <= size < 1e12 else f"{value:.6e}"


def _size(outcome: Outcome) -> float:
    return outcome.upper_bound or outcome.lower_bound or (1000.0 if outcome.problem.is_plan else 1.0)


def _with_unit(number: str, unit: str) -> str:
    return f"{number} {unit}" if unit else number
