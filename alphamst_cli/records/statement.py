"""A problem in the terms of the proof checker, which imports nothing of ours."""

from alphamst_cli.problem.problem import Problem
from alphamst_cli.proofs.format import ProofError
from alphamst_cli.proofs.plane import Statement

# Written by hand: an attribute belongs here only once the statement holds it, and the checker reads it.
STATED_ATTRIBUTES = ("angle", "antennas", "antenna_cost", "max_links", "gateway", "per_group", "currency")


def statement_of(problem: Problem) -> Statement:
    equipment = problem.equipment
    rules = problem.rules
    for name in equipment.in_use:
        if name not in STATED_ATTRIBUTES:
            raise ProofError(f"the checker does not know the attribute {name}")
    return Statement(
        points=problem.instance.points,
        angles=equipment.angles,
        antennas=equipment.antennas,
        max_links=equipment.max_links,
        is_gateway=equipment.is_gateway,
        antenna_cost=equipment.antenna_cost,
        per_group=equipment.per_group,
        max_range=rules.max_range,
        forbidden=rules.forbidden,
        required=rules.required,
        allowed=rules.allowed,
    )
