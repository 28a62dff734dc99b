"""What a run found, as plain data."""

from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from alphamst_cli.arrays import BoolArray, FloatArray
from alphamst_cli.problem.antennas import Antenna, aim_antennas, aim_antennas_of_plan
from alphamst_cli.problem.attributes import Equipment
from alphamst_cli.problem.check import network_length
from alphamst_cli.problem.equipment import RowEquipment
from alphamst_cli.problem.instance import Instance, PointId
from alphamst_cli.problem.plan import Network, Plan
from alphamst_cli.problem.problem import Problem
from alphamst_cli.problem.rules import NO_RULES, RowRules, Rules


class Status(StrEnum):
    """Why a run stopped."""

    OPTIMAL = "optimal"  # for a bound: its LP converged
    INFEASIBLE = "infeasible"
    TIME_LIMIT = "time_limit"  # also a heuristic that found no tree with its effort
    GAP_LIMIT = "gap_limit"
    FEASIBLE = "feasible"
    MEMORY_LIMIT = "memory_limit"
    INTERRUPTED = "interrupted"
    ERROR = "error"


class TracePoint(NamedTuple):
    seconds: float
    lower_bound: float | None
    upper_bound: float | None


@dataclass(frozen=True)
class CutEffort:
    count: int = 0
    seconds: float = 0.0


@dataclass(frozen=True)
class Outcome:
    """The outcome of `solve`, where `algorithm` is set, or of `bound`, where `formulation` is.

    `upper_bound` is the network's cost, and None without one. No network costs less than `lower_bound`.
    `alpha` is in radians. `tree` holds the links of all its trees.
    """

    instance: Instance
    alpha: float
    status: Status
    algorithm: str | None = None
    formulation: str | None = None
    time_limit: float | None = None  # None: the heuristic chose its own effort
    seed: int = 0
    upper_bound: float | None = None
    lower_bound: float | None = None
    tree: tuple[tuple[int, int], ...] = field(default=(), repr=False)  # row numbers in `instance.points`
    cpu_seconds: float = 0.0
    nodes: int = 0
    root_bound: float | None = None
    cuts: dict[str, CutEffort] = field(default_factory=dict, repr=False)
    trace: tuple[TracePoint, ...] = field(default=(), repr=False)
    proof: bytes | None = field(default=None, repr=False)  # of `lower_bound`, as its file holds it
    row_rules: RowRules = field(default=NO_RULES, repr=False)
    gap_limit: float | None = None
    cause: str | None = None  # why no tree exists, where that is simple to say
    # Of a loaded result: the machine and versions that made it, which saving it again must not replace.
    provenance: dict[str, Any] = field(default_factory=dict, repr=False, compare=False)
    row_equipment: RowEquipment | None = field(default=None, repr=False)  # None for the plain problem
    use: str | None = None  # what ran, unless the run has the name of a built-in method
    parameters: dict[str, Any] = field(default_factory=dict)
    separators: tuple[str, ...] = field(default=(), repr=False)  # by name
    code_hash: str | None = field(default=None, repr=False)  # of a user's code, whose bounds are only claims
    message: str | None = None  # why the run failed
    # Of a bound: its LP's solution as a symmetric n × n matrix. A record does not hold it.
    edge_values: FloatArray | None = field(default=None, repr=False, compare=False)
    row_roots: tuple[int, ...] = field(default=(), repr=False)  # the gateways of a plan
    # In a plan with a capacity: for each edge, the number of the parent's sector that serves it.
    edge_antennas: tuple[int, ...] | None = field(default=None, repr=False)

    @classmethod
    def before_run(cls, problem: Problem, **settings: Any) -> Self:
        """What a run is asked: it has not started, and so counts as interrupted."""
        return cls(
            problem.instance,
            problem.alpha,
            Status.INTERRUPTED,
            row_rules=problem.rules,
            row_equipment=problem.equipment if problem.has_equipment else None,
            **settings,
        )

    @cached_property
    def problem(self) -> Problem:
        return Problem(self.instance, self.alpha, self.row_rules, self.row_equipment)

    @property
    def network(self) -> Network:
        return Network(self.tree, self.row_roots, self.edge_antennas)

    @cached_property
    def plan(self) -> Plan | None:
        """The roles, hops and loads, if the run has found a plan. Its network must have passed the check."""
        return (
            Plan(self.problem, self.network)
            if self.problem.is_plan and self.upper_bound is not None
            else None
        )

    @property
    def is_gateway(self) -> BoolArray:
        """Tell for each site whether it is a gateway of the network, fixed or chosen."""
        return self.problem.equipment.is_gateway | np.isin(np.arange(self.instance.n), self.row_roots)

    @property
    def roots(self) -> list[PointId]:
        """The ids of the network's gateways."""
        rows = self.row_roots if self.problem.is_plan else self.problem.equipment.gateways
        return [] if self.upper_bound is None else [self.instance.ids[row] for row in rows]

    @property
    def edges(self) -> list[tuple[PointId, PointId]]:
        """The tree as pairs of point ids. In a plan, each is a parent and its child."""
        ids = self.instance.ids
        return [(ids[i], ids[j]) for i, j in self.tree]

    @property
    def rules(self) -> Rules:
        """The run's rules, with links as lists of pairs of point ids."""
        return self.row_rules.by_id(self.instance)

    @property
    def equipment(self) -> Equipment:
        """The run's equipment, by point id."""
        return self.problem.equipment.by_id(self.instance)

    @property
    def antennas(self) -> list[Antenna]:
        """List all antennas that the network needs, site by site. Without a network there are none."""
        if self.plan is not None:
            return aim_antennas_of_plan(self.plan)
        return [] if self.upper_bound is None else aim_antennas(self.problem, self.tree)

    @property
    def length(self) -> float | None:
        """Return the length of the links, which is the cost without the extra antennas."""
        return None if self.upper_bound is None else network_length(self.instance, self.tree)

    @property
    def gap(self) -> float | None:
        """(upper bound - lower bound) / upper bound."""
        if self.upper_bound is None or self.lower_bound is None:
            return None
        return 1 - self.lower_bound / self.upper_bound if self.upper_bound else 0.0
