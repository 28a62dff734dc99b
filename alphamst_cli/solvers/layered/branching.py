"""Split one point's columns in two. Any split is valid; the LP helps to pick a good one."""

import math
from typing import NamedTuple

import numpy as np

from alphamst_cli.arrays import BoolArray
from alphamst_cli.solvers.layered.fans import arc_values
from alphamst_cli.solvers.layered.lp import LinearProgram
from alphamst_cli.solvers.layered.model import Geometry
from alphamst_cli.solvers.layered.node import Node
from alphamst_cli.solvers.layered.tune import T

_FRACTIONAL = 1e-4


class Split(NamedTuple):
    point: int
    kind: int
    left: BoolArray  # for each of the point's columns
    share: float  # of the LP's value on the left
    promise: float

    def sides(self, node: Node) -> tuple[BoolArray, BoolArray]:
        """The living columns of the two children."""
        begin, end = node.columns.first[self.point : self.point + 2]
        left, right = np.ones(len(node.state), bool), np.ones(len(node.state), bool)
        left[begin:end], right[begin:end] = self.left, ~self.left
        return left, right


class Brancher:
    def __init__(self, geometry: Geometry, lp: LinearProgram) -> None:
        self.geometry, self.lp = geometry, lp
        self._history: dict[tuple[int, int], tuple[float, int]] = {}

    def choose(self, node: Node, objective: float, cutoff: float) -> Split | None:
        """None if every point has one column. The node's LP must be the last one solved."""
        splits = self._candidates(node)
        if not splits:
            return _any_split(node)
        known = [total / count for total, count in self._history.values()]
        usual = float(np.quantile(known, T.q)) if known else 1.0

        def expected(split: Split) -> float:
            total, count = self._history.get((split.point, split.kind), (0.0, 0))
            return split.promise * (total + usual * T.prior) / (count + T.prior)

        splits = sorted(splits, key=expected, reverse=True)[: T.sb * (1 if known else 3)]
        if len(splits) == 1:
            return splits[0]
        in_lp = node.state["in_lp"]
        removals = [np.flatnonzero(~side[in_lp]) for split in splits for side in split.sides(node)]
        estimates = np.array(self.lp.estimate_without(removals, T.sbp))
        gains = np.clip(estimates - objective, 1e-3, max(cutoff - objective, 1e-3)).reshape(-1, 2)
        scores = np.sqrt(gains.prod(axis=1))
        for split, score in zip(splits, scores, strict=True):
            total, count = self._history.get((split.point, split.kind), (0.0, 0))
            self._history[split.point, split.kind] = (total + score / split.promise, count + 1)
        best = splits[int(np.argmax(scores))]
        if T.log:
            print(
                "   branch",
                best.point,
                best.kind,
                round(best.share, 2),
                int(np.argmax(scores)),
                gains[np.argmax(scores)].round(2),
            )
        return best

    def _candidates(self, node: Node) -> list[Split]:
        columns, values, splits = node.columns, node.state["value"], []
        flows = arc_values(*node.support(values))
        reach = ((flows + flows.T) * self.geometry.costs).sum(axis=1)
        for point in np.flatnonzero(
            np.maximum.reduceat(values, columns.first[:-1]) < 1 - _FRACTIONAL
        ).tolist():
            own = slice(columns.first[point], columns.first[point + 1])
            for kind, left in enumerate(
                (
                    self._by_direction(columns.ray[own], values[own]),
                    _by_parent(columns.parent[own], values[own]),
                )
            ):
                share = float(values[own][left].sum())
                if _FRACTIONAL < share < 1 - _FRACTIONAL and T.kinds[kind]:
                    promise = math.sqrt(share * (1 - share)) * reach[point] * T.kinds[kind]
                    if kind == 0:
                        promise *= 1e-3 + _separation(
                            columns.ray[own], values[own], left, self.geometry.alpha
                        )
                    splits.append(Split(point, kind, left, share, promise))
        return splits

    def _by_direction(self, rays: np.ndarray, values: np.ndarray) -> BoolArray:
        """Two arcs of the circle of first rays, with their borders in gaps of the LP's support."""
        used = np.flatnonzero(values > 1e-6)
        used = used[np.argsort(rays[used], kind="stable")]
        angles, shares = rays[used], values[used]
        gaps = np.diff(angles, append=angles[0] + math.tau)
        totals = np.cumsum(shares)
        inside = np.abs(totals[:, None] - totals)
        width = np.minimum(np.minimum(gaps[:, None], gaps), self.geometry.alpha)
        first, last = sorted(np.unravel_index(np.argmax(inside * (1 - inside) * width), inside.shape))
        begin, end = angles[first] + gaps[first] / 2, angles[last] + gaps[last] / 2
        return (rays - begin) % math.tau < end - begin


def _separation(rays: np.ndarray, values: np.ndarray, left: BoolArray, alpha: float) -> float:
    """How little the sectors of the two sides overlap, from 0 to 1."""
    a, b = left & (values > 1e-6), ~left & (values > 1e-6)
    apart = np.abs((rays[a, None] - rays[b] + math.pi) % math.tau - math.pi)
    return float(values[a] @ np.minimum(apart / alpha, 1) @ values[b] / (values[a].sum() * values[b].sum()))


def _by_parent(parents: np.ndarray, values: np.ndarray) -> BoolArray:
    return parents == np.argmin(np.abs(np.bincount(parents, values) - 0.5))


def _any_split(node: Node) -> Split | None:
    """For an integral LP solution whose bound has not closed the node: part its column from the rest."""
    counts = np.diff(node.columns.first)
    point = int(np.argmax(counts))
    if counts[point] == 1:
        return None
    values = node.state["value"][node.columns.first[point] : node.columns.first[point + 1]]
    return Split(point, 0, np.arange(len(values)) == np.argmax(values), 1.0, 0.0)
