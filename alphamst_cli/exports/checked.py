"""The check that a tree passes before it is drawn or exported."""

from alphamst_cli.problem.antennas import Antenna
from alphamst_cli.problem.errors import InputError
from alphamst_cli.problem.outcome import Outcome
from alphamst_cli.problem.plan import Plan
from alphamst_cli.problem.plan_check import faults_of


def checked_antennas(outcome: Outcome) -> list[Antenna]:
    """Refuses a result without a valid tree, as an edited record gives: nobody should aim antennas by it."""
    if outcome.formulation is not None:
        raise InputError(f"the run holds the bound {outcome.formulation}, and no tree")
    if outcome.upper_bound is None:
        raise InputError(f"the run holds no tree: its status is {outcome.status}")
    if faults := faults_of(outcome.problem, outcome.network):
        raise InputError(f"the run's tree is wrong: {faults[0]}")
    return outcome.antennas


def checked_plan(outcome: Outcome) -> Plan:
    checked_antennas(outcome)
    if outcome.plan is None:
        raise InputError("the run holds no plan: it has none of the options of plans, such as a site cost")
    return outcome.plan
