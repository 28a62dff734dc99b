"""What a run returns."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from alphamst_cli.problem.antennas import Antenna, aim_antennas
from alphamst_cli.problem.instance import Instance, PointId


class Status(StrEnum):
    """Why a run stopped."""

    OPTIMAL = "optimal"  # for a bound: its LP converged
    INFEASIBLE = "infeasible"
    TIME_LIMIT = "time_limit"  # also a heuristic that found no tree with its effort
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
class Result:
    """The outcome of `solve`, where `algorithm` is set, or of `bound`, where `formulation` is."""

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

    @property
    def edges(self) -> list[tuple[PointId, PointId]]:
        """The tree as pairs of point ids."""
        ids = self.instance.ids
        return [(ids[i], ids[j]) for i, j in self.tree]

    @property
    def antennas(self) -> list[Antenna]:
        """Each point's antenna; empty without a tree."""
        return [] if self.upper_bound is None else aim_antennas(self.instance, self.tree)

    @property
    def gap(self) -> float | None:
        """(upper bound - lower bound) / upper bound."""
        if self.upper_bound is None or self.lower_bound is None:
            return None
        return 1 - self.lower_bound / self.upper_bound if self.upper_bound else 0.0
