"""The kinds of sites and links that pictures and maps draw in a way of their own."""

from enum import StrEnum

from alphamst_cli.problem.outcome import Outcome
from alphamst_cli.problem.plan import Role


class Look(StrEnum):
    GATEWAY = "gateway"
    # Only in a plan:
    RELAY = "relay"
    CLIENT = "client"
    LEFT_OUT = "left out"
    UNUSED = "no demand, not used"
    BACKBONE = "backbone"
    CLIENT_LINK = "link to a client"


def site_looks(outcome: Outcome) -> list[Look | None]:
    if outcome.plan is None:
        return [Look.GATEWAY if is_gateway else None for is_gateway in outcome.is_gateway.tolist()]
    demands = outcome.problem.equipment.values["demand"].tolist()
    return [
        Look.UNUSED if role == Role.LEFT_OUT and not demand else Look(role.value)
        for role, demand in zip(outcome.plan.roles, demands, strict=True)
    ]
