"""The stored form of a run; docs/records.md describes it."""

import math
from collections import Counter
from functools import cache
from typing import Any, Literal, NamedTuple, Self

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, JsonValue, PositiveFloat, model_validator

from alphamst_cli.problem.bill import bill_of, costs_by_part
from alphamst_cli.problem.check import network_length
from alphamst_cli.problem.equipment import RowEquipment
from alphamst_cli.problem.errors import InputError
from alphamst_cli.problem.instance import Instance, PointId
from alphamst_cli.problem.outcome import CutEffort, Outcome, Status, TracePoint
from alphamst_cli.problem.parameters import entry_hash
from alphamst_cli.problem.plan import Network
from alphamst_cli.problem.problem import Problem
from alphamst_cli.problem.rules import NO_RULES, RowRules
from alphamst_cli.readers.bundled import BENCHMARK_SIZES
from alphamst_cli.readers.load import load_bundled
from alphamst_cli.records.equipment import StoredEquipment
from alphamst_cli.records.geography import StoredGeography, restore_geography, store_geography
from alphamst_cli.records.provenance import cpu_model, versions

# What a record knows of a run beyond its `Outcome`.
_PROVENANCE = ("versions", "cpu_model")
_OPTIONAL = (
    *("algorithm", "formulation", "message", "bearings", "ids", "coordinates", "geography"),
    *("rules", "rules_hash", "gap_limit", "cause"),
    *("equipment", "equipment_hash", "antenna_counts"),
    *("roots", "edge_antennas", "costs"),
    *("use", "parameters", "separators", "code_hash"),
)


class ProblemKey(NamedTuple):
    """Equal for records whose networks and bounds can be compared."""

    coordinates_hash: str
    alpha: float
    rules_hash: str | None
    equipment_hash: str | None


class StoredRules(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False, extra="forbid")  # an unknown rule must not be dropped

    max_range: PositiveFloat | None = None
    forbid: list[tuple[PointId, PointId]] = []
    require: list[tuple[PointId, PointId]] = []
    allow: list[tuple[PointId, PointId]] | None = None


class Record(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False, frozen=True)

    format: Literal[1, 2, 3, 4]
    instance: str
    n: int
    alpha: float
    algorithm: str | None = None
    formulation: str | None = None
    use: str | None = None
    parameters: dict[str, JsonValue] | None = None
    separators: list[str] | None = None
    code_hash: str | None = None
    status: Status
    upper_bound: float | None
    lower_bound: float | None
    cpu_seconds: float
    nodes: int
    time_limit: float | None
    seed: int
    coordinates_hash: str
    rules_hash: str | None = None
    equipment_hash: str | None = None
    gap_limit: float | None = Field(None, gt=0, lt=1)
    cause: str | None = None  # why no tree exists
    message: str | None = None  # why a run failed
    root_bound: float | None = None
    cuts: dict[str, CutEffort] = {}
    versions: dict[str, str] = {}
    cpu_model: str = ""
    trace: list[TracePoint] = []
    edges: list[tuple[PointId, PointId]]
    roots: list[PointId] | None = None  # a plan's gateways
    edge_antennas: list[int] | None = None  # in a plan with a capacity
    costs: dict[str, float] | None = None  # a plan's cost, part by part
    antenna_counts: list[int] | None = None  # for each site; without it each has one
    directions: list[float] = []
    bearings: list[float] | None = None
    ids: list[PointId] | None = None
    coordinates: list[tuple[float, float]] | None = None
    geography: StoredGeography | None = None
    rules: StoredRules | None = None
    equipment: StoredEquipment | None = None
    proof: bytes | None = Field(None, exclude=True, repr=False)  # on its way to a file of its own

    @model_validator(mode="after")
    def _names_one_method(self) -> Self:
        if (self.algorithm is None) == (self.formulation is None):
            raise ValueError("a record names either an algorithm or a formulation")
        if not (self.algorithm or self.formulation or "").strip():
            raise ValueError("the name of its algorithm or formulation is empty")
        return self

    @model_validator(mode="after")
    def _has_the_format_that_it_needs(self) -> Self:
        if (self.rules is None) != (self.rules_hash is None):
            raise ValueError("rules and rules_hash belong together, and one of them is missing")
        if (self.equipment is None) != (self.equipment_hash is None):
            raise ValueError("equipment and equipment_hash belong together, and one of them is missing")
        has_later_attribute = self.equipment is not None and not self.equipment.is_of_format_3
        if (self.format == 4) != (self.entry_hash is not None or has_later_attribute):
            raise ValueError(
                "only a record with use, parameters, a user's code or later equipment has format 4"
            )
        if self.format < 4 and (self.format == 3) != (self.equipment is not None):
            raise ValueError("a record with equipment has format 3, and no other has")
        if (self.equipment is None) != (self.antenna_counts is None):
            raise ValueError("a record with equipment has antenna_counts, and no other has")
        if self.format == 1 and (self.rules or self.gap_limit):
            raise ValueError("a record with rules or a gap limit has format 2")
        return self

    @property
    def problem(self) -> ProblemKey:
        return ProblemKey(self.coordinates_hash, self.alpha, self.rules_hash, self.equipment_hash)

    @property
    def entry_hash(self) -> str | None:
        return entry_hash(self.use, self.parameters, self.separators, self.code_hash)

    @property
    def extra_antennas(self) -> int:
        """Count the antennas after each site's first."""
        return sum(max(count - 1, 0) for count in self.antenna_counts or ())

    @property
    def length(self) -> float | None:
        """Return the length of the links, which is the cost without the extra antennas."""
        if self.upper_bound is None or not (self.extra_antennas or self.costs):
            return self.upper_bound
        instance = self.load_points()
        return network_length(instance, self.tree_in(instance))

    @property
    def claim(self) -> float:
        """The cost that it says no network is below."""
        return math.inf if self.status == Status.INFEASIBLE else self.lower_bound or 0.0

    @classmethod
    def from_outcome(cls, outcome: Outcome) -> Self:
        instance = outcome.instance
        antennas = outcome.antennas
        is_bundled = _is_bundled(instance)
        geography = instance.geography

        equipment = None
        antenna_counts = None
        if outcome.problem.has_equipment:
            equipment = StoredEquipment.of(outcome.problem.equipment, instance)
            counts = Counter(antenna.site for antenna in antennas)
            antenna_counts = [] if outcome.upper_bound is None else [counts[row] for row in range(instance.n)]

        provenance: dict[str, Any] = {"versions": versions(), "cpu_model": cpu_model()}
        return cls(
            format=_format_for(outcome),
            instance=instance.name,
            n=instance.n,
            alpha=outcome.alpha,
            algorithm=outcome.algorithm,
            formulation=outcome.formulation,
            use=outcome.use,
            parameters=outcome.parameters if _format_for(outcome) == 4 else None,
            separators=list(outcome.separators) or None,
            code_hash=outcome.code_hash,
            status=outcome.status,
            message=outcome.message,
            upper_bound=outcome.upper_bound,
            lower_bound=outcome.lower_bound,
            cpu_seconds=round(outcome.cpu_seconds, 4),
            nodes=outcome.nodes,
            time_limit=outcome.time_limit,
            seed=outcome.seed,
            coordinates_hash=instance.coordinates_hash,
            rules_hash=outcome.row_rules.digest,
            rules=StoredRules(**vars(outcome.rules)) if outcome.row_rules else None,
            equipment_hash=outcome.problem.equipment_hash,
            equipment=equipment,
            gap_limit=outcome.gap_limit,
            cause=outcome.cause,
            root_bound=outcome.root_bound,
            cuts={name: CutEffort(cut.count, round(cut.seconds, 4)) for name, cut in outcome.cuts.items()},
            trace=list(outcome.trace),
            edges=outcome.edges,
            roots=outcome.roots if outcome.problem.is_plan else None,
            edge_antennas=None if outcome.edge_antennas is None else list(outcome.edge_antennas),
            costs=None if outcome.plan is None else costs_by_part(bill_of(outcome.plan)),
            antenna_counts=antenna_counts,
            directions=[antenna.direction for antenna in antennas],
            bearings=[antenna.bearing for antenna in antennas if antenna.bearing is not None] or None,
            ids=None if is_bundled else list(instance.ids),
            coordinates=None if is_bundled else instance.points.tolist(),
            geography=None if geography is None else store_geography(geography),
            proof=outcome.proof,
            **provenance | outcome.provenance,
        )

    def to_outcome(self) -> Outcome:
        instance = self.load_points()
        network = self.network_in(instance)
        return Outcome(
            instance=instance,
            alpha=self.alpha,
            status=self.status,
            algorithm=self.algorithm,
            formulation=self.formulation,
            time_limit=self.time_limit,
            seed=self.seed,
            upper_bound=self.upper_bound,
            lower_bound=self.lower_bound,
            tree=tuple(network.edges),
            row_roots=network.roots,
            edge_antennas=network.edge_antennas,
            cpu_seconds=self.cpu_seconds,
            nodes=self.nodes,
            root_bound=self.root_bound,
            cuts=dict(self.cuts),
            trace=tuple(self.trace),
            proof=self.proof,
            row_rules=self.rules_in(instance),
            row_equipment=self.equipment_in(instance),
            gap_limit=self.gap_limit,
            cause=self.cause,
            use=self.use,
            parameters=dict(self.parameters or {}),
            separators=tuple(self.separators or ()),
            code_hash=self.code_hash,
            message=self.message,
            provenance={key: getattr(self, key) for key in _PROVENANCE},
        )

    def to_json(self) -> str:
        """Strict JSON. Keys that do not apply are left out; a missing bound is `null`."""
        absent: dict[str, Any] = {key: True for key in _OPTIONAL if getattr(self, key) is None}
        if self.geography is not None and self.geography.source_points is None:
            absent["geography"] = {"source_points"}
        return self.model_dump_json(exclude=absent)

    def load_problem(self) -> Problem:
        instance = self.load_points()
        return Problem(instance, self.alpha, self.rules_in(instance), self.equipment_in(instance))

    def load_points(self) -> Instance:
        """The instance that the run solved: stored in the record, or bundled."""
        if self.coordinates is not None:
            geography = None if self.geography is None else restore_geography(self.geography)
            instance = Instance(self.coordinates, name=self.instance, ids=self.ids, geography=geography)
        elif self.instance in BENCHMARK_SIZES:
            if self.ids is not None or self.geography is not None:
                raise InputError("the record has ids or a geography, but no coordinates")
            instance = _bundled(self.instance).first(self.n)
        else:
            raise InputError(f"the record has no coordinates, and {self.instance!r} is not bundled")
        if instance.n != self.n or instance.coordinates_hash != self.coordinates_hash:
            raise InputError("the coordinates do not match the record's n and hash")
        return instance

    def tree_in(self, instance: Instance) -> list[tuple[int, int]]:
        """The edges as row numbers in the instance's points."""
        return _in_rows(instance, self.edges, "an edge")

    def network_in(self, instance: Instance) -> Network:
        roots = _in_rows(instance, [(root, root) for root in self.roots or ()], "the list of roots")
        numbers = None if self.edge_antennas is None else tuple(self.edge_antennas)
        return Network(self.tree_in(instance), tuple(row for row, _ in roots), numbers)

    def rules_in(self, instance: Instance) -> RowRules:
        """The rules in row numbers of the instance's points."""
        if (stored := self.rules) is None:
            return NO_RULES
        forbidden, required, allowed = (
            np.array(_in_rows(instance, links or [], "a link of the rules"), np.int64)
            for links in (stored.forbid, stored.require, stored.allow)
        )
        rules = RowRules(
            stored.max_range or math.inf, forbidden, required, None if stored.allow is None else allowed
        )
        if rules.digest != self.rules_hash:
            raise InputError("the rules do not match the record's rules_hash")
        return rules

    def equipment_in(self, instance: Instance) -> RowEquipment | None:
        """The equipment in row numbers of the instance's points; None for the plain problem."""
        if self.equipment is None:
            return None
        equipment = self.equipment.in_rows(instance, self.alpha)
        if equipment.digest != self.equipment_hash:
            raise InputError("the equipment does not match the record's equipment_hash")
        if not equipment.in_use:
            raise InputError("the equipment is that of the plain problem, whose records have none")
        return equipment


def _format_for(outcome: Outcome) -> Literal[1, 2, 3, 4]:
    """Return the oldest format that holds the outcome."""
    if entry_hash(outcome.use, outcome.parameters, outcome.separators, outcome.code_hash):
        return 4
    if outcome.problem.has_equipment:
        return 4 if outcome.problem.equipment.beyond_format_3 else 3
    return 2 if outcome.row_rules or outcome.gap_limit else 1


def _in_rows(instance: Instance, links: list[tuple[PointId, PointId]], what: str) -> list[tuple[int, int]]:
    rows = {point_id: row for row, point_id in enumerate(instance.ids)}
    try:
        return [(rows[a], rows[b]) for a, b in links]
    except KeyError as error:
        raise InputError(f"{what} ends at the unknown point {error.args[0]!r}") from None


@cache
def _bundled(name: str) -> Instance:
    return load_bundled(name)


def _is_bundled(instance: Instance) -> bool:
    """A user's file may share a bundled name, so the points decide."""
    if instance.name not in BENCHMARK_SIZES:
        return False
    whole, n = _bundled(instance.name), instance.n
    return whole.ids[:n] == instance.ids and np.array_equal(whole.points[:n], instance.points)
