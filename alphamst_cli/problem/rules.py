"""Which links a tree may use, and which it must.

A link is *permitted* if it is within range, not forbidden, and allowed where there is a list of allowed
links. Being required excuses it from none of the three: if it fails one, no tree exists.
"""

import hashlib
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from os import PathLike
from typing import TypeAlias

import numpy as np

from alphamst_cli.arrays import BoolArray, FloatArray, IntArray
from alphamst_cli.problem.instance import Instance, PointId
from alphamst_cli.text import counted

Links: TypeAlias = Iterable[tuple[PointId, PointId]] | str | PathLike[str] | Iterable[PathLike[str]]

# Of the range: grids have exact ties, and a tie is within range. The 1e-14 is for a length's rounding.
RANGE_TOLERANCE = 1e-9 + 1e-14


@dataclass(frozen=True, kw_only=True)
class Rules:
    """What a tree must obey beside the angle.

    Links are pairs of point ids in either order, a data frame of such pairs, or the path of a table of them.
    Several tables are a list of `Path`s.

    Args:
        max_range: No link is longer. In the points' unit, or text such as "800m" or "5km" on the Earth.
        forbid: Links that no tree may use.
        require: Links that every tree must hold. They have to obey the other rules too.
        allow: The only links that a tree may use. By default all are allowed.
    """

    max_range: float | str | None = None
    forbid: Links | None = None
    require: Links | None = None
    allow: Links | None = None

    def __post_init__(self) -> None:
        for name, links in vars(self).items():
            if isinstance(links, Iterator):  # it would be empty for a second run
                object.__setattr__(self, name, list(links))


def no_links() -> IntArray:
    return np.zeros((0, 2), np.int64)


@dataclass(frozen=True, eq=False)
class RowRules:
    """Rules in row numbers of the points; false if there are none.

    Each list becomes a sorted (k, 2) array without repeats, with the lower number first.
    """

    max_range: float = math.inf
    forbidden: IntArray = field(default_factory=no_links)
    required: IntArray = field(default_factory=no_links)
    allowed: IntArray | None = None

    def __post_init__(self) -> None:
        for name in ("forbidden", "required", "allowed"):
            if (links := getattr(self, name)) is not None:
                keys = np.sort(_keys(*np.asarray(links, np.int64).reshape(-1, 2).T))
                keys = keys[np.diff(keys, prepend=-1) > 0]
                object.__setattr__(self, name, np.column_stack(np.divmod(keys, 1 << 32)))

    def __bool__(self) -> bool:
        has_links = len(self.forbidden) + len(self.required) > 0 or self.allowed is not None
        return has_links or self.max_range < math.inf

    @property
    def reach(self) -> float:
        """The range with its tolerance."""
        return self.max_range * (1 + RANGE_TOLERANCE)

    @property
    def digest(self) -> str | None:
        """SHA-256 of the range and of each list with its length before it; None without rules."""
        if not self:
            return None
        digest = hashlib.sha256(np.array(self.max_range, "<f8").tobytes())
        for links in (self.forbidden, self.required, self.allowed):
            numbers = np.array(-1) if links is None else np.append(len(links), links)
            digest.update(numbers.astype("<i8").tobytes())
        return digest.hexdigest()

    def is_within_range(self, steps: FloatArray) -> BoolArray:
        """Tell which links, given as (dx, dy), are within range.

        They are measured in a power of two near the range.

        The solvers and both checks must agree on each link, because the permitted links decide what the
        groups are. This formula has the same last digit everywhere, and `hypot` has not.
        """
        reach, exponent = math.frexp(self.reach)
        with np.errstate(over="ignore", under="ignore"):
            dx = np.ldexp(steps[..., 0], -exponent)
            dy = np.ldexp(steps[..., 1], -exponent)
            return np.sqrt(dx * dx + dy * dy) <= reach

    def permits(self, points: FloatArray, tails: IntArray, heads: IntArray) -> BoolArray:
        """Tell for each link whether a tree may use it. `tails` and `heads` broadcast."""
        is_permitted = ~is_among(self.forbidden, tails, heads)
        if self.allowed is not None:
            is_permitted &= is_among(self.allowed, tails, heads)
        if self.max_range < math.inf:
            is_permitted &= self.is_within_range(points[heads] - points[tails])
        return is_permitted

    def permitted(self, points: FloatArray, edges: IntArray) -> IntArray:
        return edges[self.permits(points, edges[:, 0], edges[:, 1])] if self else edges

    def requires(self, tails: IntArray, heads: IntArray) -> BoolArray:
        return is_among(self.required, tails, heads)

    def admits(self, points: FloatArray, tree: IntArray) -> bool:
        """Tell whether a tree has only permitted links, and every required one."""
        holds_required = self.requires(tree[:, 0], tree[:, 1]).sum() == len(self.required)
        return holds_required and len(self.permitted(points, tree)) == len(tree)

    def reordered(self, order: IntArray) -> "RowRules":
        """The same rules for `points[order]`."""
        return self.among(order, len(order)) if self else self

    def among(self, rows: IntArray, n: int) -> "RowRules":
        """The rules for `points[rows]`, of n points. The links of the others are left out."""
        numbers = np.full(n, -1)
        numbers[rows] = np.arange(len(rows))

        def kept(links: IntArray) -> IntArray:
            return numbers[links][(numbers[links] >= 0).all(axis=1)]

        allowed = None if self.allowed is None else kept(self.allowed)
        return RowRules(self.max_range, kept(self.forbidden), kept(self.required), allowed)

    def scaled(self, factor: float) -> "RowRules":
        """The same rules for `points * factor`, where the factor is a power of two."""
        return replace(self, max_range=self.max_range * factor)

    def describe(self, instance: Instance) -> str:
        """Put the rules in words, as in `range 800 m, 2 forbidden links`."""
        unit = " m" if instance.geography else ""
        parts = [f"range {self.max_range:.10g}{unit}"] if self.max_range < math.inf else []
        for kind, links in (("forbidden", self.forbidden), ("required", self.required)):
            parts += [counted(len(links), f"{kind} link")] if len(links) else []
        parts += [] if self.allowed is None else [counted(len(self.allowed), "allowed link")]
        return ", ".join(parts)

    def by_id(self, instance: Instance) -> Rules:
        def named(links: IntArray) -> list[tuple[PointId, PointId]]:
            return [(instance.ids[i], instance.ids[j]) for i, j in links.tolist()]

        return Rules(
            max_range=self.max_range if self.max_range < math.inf else None,
            forbid=named(self.forbidden),
            require=named(self.required),
            allow=None if self.allowed is None else named(self.allowed),
        )


def is_among(links: IntArray, tails: IntArray, heads: IntArray) -> BoolArray:
    """`links` is one of the lists of a `RowRules`."""
    if not len(links):
        return np.zeros(np.broadcast(tails, heads).shape, bool)
    known, keys = _keys(links[:, 0], links[:, 1]), _keys(tails, heads)
    return known[np.minimum(np.searchsorted(known, keys), len(known) - 1)] == keys


def _keys(tails: IntArray, heads: IntArray) -> IntArray:
    return np.minimum(tails, heads).astype(np.int64) << 32 | np.maximum(tails, heads)


NO_RULES = RowRules()
