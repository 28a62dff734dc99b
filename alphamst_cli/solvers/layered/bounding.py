"""Raise a node's bound: solve, price, fix and separate, round after round."""

import math

import numpy as np

from alphamst_cli.arrays import FloatArray
from alphamst_cli.solvers.layered.first_order import Estimate, FirstOrder
from alphamst_cli.solvers.layered.lp import LinearProgram
from alphamst_cli.solvers.layered.model import Geometry, select
from alphamst_cli.solvers.layered.node import Node
from alphamst_cli.solvers.layered.pool import Pool
from alphamst_cli.solvers.layered.pricing import Prices, entering, lagrangian, subtract_rows
from alphamst_cli.solvers.layered.rows import lp_matrix
from alphamst_cli.solvers.layered.separation import Separator
from alphamst_cli.solvers.layered.tune import T
from alphamst_cli.solvers.run import Run

_COEFFICIENTS_AT_ONCE = 50_000_000  # priced between two looks at the clock


class Stopped(Exception):
    """The time is up, or the user has interrupted."""


class Bounder:
    def __init__(self, run: Run, geometry: Geometry, violation: float) -> None:
        self.run, self.geometry = run, geometry
        self.pool = Pool(len(geometry.costs))
        self.lp = LinearProgram(self.checkpoint)
        self.separator = Separator(run, geometry, self.pool, violation)
        self.objective = 0.0
        self.rounds = 0
        self.exact = False
        self.rough = FirstOrder()

    def checkpoint(self) -> None:
        if self.run.should_stop():
            raise Stopped

    def solve(self, node: Node, cutoff: float) -> Prices:
        """Solve the LP once, and raise the node's bound and its columns' floors from the duals."""
        self.checkpoint()
        self.rounds += 1
        n, state = len(self.geometry.costs), node.state
        if not self.exact:
            bare = np.add.reduceat(state["in_lp"], node.columns.first[:-1]) == 0
            state["in_lp"] |= bare[node.columns.point]
        in_lp = np.flatnonzero(state["in_lp"])
        columns = select(node.columns, in_lp)
        matrix = lp_matrix(self.geometry, columns, self.pool.cuts, node.slots)
        self.nnz = len(matrix.values)
        if self.exact:
            is_basic = np.concatenate((state["is_basic"][in_lp], node.spare_basis, node.rows["is_basic"]))
            solution = self.lp.solve(columns.first, columns.cost, matrix, cutoff * 1.001, is_basic)
            self.objective = solution.objective
            self.is_artificial = solution.values[-1] > 1e-6
            state["is_basic"][in_lp], node.spare_basis, node.rows["is_basic"] = np.split(
                solution.is_basic, [len(in_lp), len(in_lp) + n + 1]
            )
            values, duals = solution.values[:-1], np.maximum(solution.duals[n:], 0.0)
        else:
            self.rough.load(columns.first, columns.cost, matrix)
            start = Estimate(0.0, state["value"][in_lp], node.rows["dual"].astype(float))
            self.last = self.objective, values, duals = self.rough.improve(start, T.restarts, cutoff * 1.001)
            self.last = Estimate(*self.last)
            self.is_artificial = False
            state["is_basic"][in_lp], node.rows["is_basic"] = values > 0, duals == 0
            node.spare_basis = np.zeros(n + 1, bool)
        state["value"] = 0.0
        state["value"][in_lp] = values
        node.rows["dual"] = duals
        prices = self._price(node, duals)
        node.bound = max(node.bound, prices.bound)
        state["floor"] = np.maximum(state["floor"], prices.bound + prices.extra)
        return prices

    def extend(self, node: Node, prices: Prices, with_cuts: bool, with_fans: bool) -> bool:
        """Bring in columns and cuts, and retire idle ones. False if there were none to bring."""
        state, n = node.state, len(self.geometry.costs)
        enters = entering(node.columns, prices.extra, state["in_lp"].copy(), T.enter)
        slots = np.zeros(0, np.int64)
        if with_cuts and not self.is_artificial:
            weight = 1 - T.decay if state["average"].any() else 1.0
            state["average"] += weight * (state["value"] - state["average"])
            self.separator.violation = T.viol if self.exact else T.fviol
            slots = self.separator.separate(node, with_fans)
        if not len(slots) and not enters.any():
            return False
        if not self.is_artificial:
            self._retire(node, prices)
        state["in_lp"] |= enters
        if T.near:
            outside = np.flatnonzero(~state["in_lp"])
            count = int(T.near * n)
            state["in_lp"][
                outside[np.argpartition(prices.extra[outside], count)[:count]]
                if count < len(outside)
                else outside
            ] = True
        node.add_rows(slots)
        return True

    def _retire(self, node: Node, prices: Prices) -> None:
        state, rows, n = node.state, node.rows, len(self.geometry.costs)
        rows["age"] = np.where(rows["is_basic"], rows["age"] + 1, 0)
        node.rows = rows[rows["age"] < T.age]
        idle = np.flatnonzero(state["in_lp"] & ~state["is_basic"] & (state["value"] <= 0))
        if len(idle) > 1.25 * T.keep * n:
            state["in_lp"][idle[np.argsort(prices.extra[idle], kind="stable")[int(T.keep * n) :]]] = False

    def _price(self, node: Node, duals: FloatArray) -> Prices:
        slots, duals = node.slots[duals > 0], duals[duals > 0]
        self.pool.mark_used(slots)
        reduced = node.columns.cost.copy()
        step = _COEFFICIENTS_AT_ONCE // len(reduced) + 1
        for begin in range(0, len(slots), step):
            self.checkpoint()
            part = slice(begin, begin + step)
            subtract_rows(self.geometry, node.columns, self.pool.cuts, slots[part], duals[part], reduced)
        return lagrangian(node.columns, reduced, float(duals @ self.pool.cuts.kind[slots]))

    def estimate_without(self, removals, _):
        return [self.rough.improve(self.last, T.sbr, math.inf, removed).bound for removed in removals]
