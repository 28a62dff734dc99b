"""A node's LP: solve it, price every living column, and change its rows and columns."""

from typing import NamedTuple

import numpy as np

from alphamst_cli.arrays import BoolArray, FloatArray, IntArray
from alphamst_cli.solvers.layered.first_order import Estimate, FirstOrder, Problem, problem_of
from alphamst_cli.solvers.layered.model import Columns, Geometry, select
from alphamst_cli.solvers.layered.node import Node
from alphamst_cli.solvers.layered.pool import Pool
from alphamst_cli.solvers.layered.pricing import Prices, ascend, entering, lagrangian, subtract_rows
from alphamst_cli.solvers.layered.rows import TURN, Matrix, lp_matrix, surpluses
from alphamst_cli.solvers.layered.separation import Separator
from alphamst_cli.solvers.layered.simplex import Simplex
from alphamst_cli.solvers.run import Run

_ENTERING, _NEARLY_ENTERING = 8, 2  # columns for each point: with a negative reduced cost, and a small one
_WHOLLY_MISSED = -0.99  # as a turn cut's surplus
_COEFFICIENTS_AT_ONCE = 50_000_000  # priced between two looks at the clock
_ABOVE_CUTOFF = 1.001  # no LP is solved beyond this; the margin leaves room for pricing


class Stopped(Exception):
    """The time is up, or the user has interrupted."""


class Retention(NamedTuple):
    """What stays in the LP though it is not in use."""

    idle_columns: int = 10  # for each point
    slack_rounds: int = 3  # after which a row leaves


class Relaxation:
    def __init__(self, run: Run, geometry: Geometry) -> None:
        self.run, self.geometry, self.n = run, geometry, len(geometry.costs)
        self.pool, self.retention = Pool(self.n), Retention()
        self.first_order = FirstOrder(self.checkpoint)
        self._simplex = Simplex(self.checkpoint)
        self._separator = Separator(run, geometry, self.pool)

    def checkpoint(self) -> None:
        if self.run.should_stop():
            raise Stopped

    def rough_problem(self, node: Node) -> tuple[Problem, Estimate]:
        """The node's LP for the first-order method, and where that last stood."""
        in_lp, columns, matrix = self._lp_of(node)
        start = Estimate(node.objective, node.state["value"][in_lp], node.rows["dual"].astype(float))
        return problem_of(columns, matrix), start

    def solve_roughly(self, node: Node, cutoff: float, restarts: int) -> Prices:
        estimate = self.first_order.improve(*self.rough_problem(node), restarts, cutoff * _ABOVE_CUTOFF)
        # A guess at a basis, should the simplex method take over.
        node.state["is_basic"][node.state["in_lp"]] = estimate.values > 0
        node.rows["is_basic"], node.spare_basis = estimate.duals == 0, None
        return self._adopt(node, estimate)

    def solve_exactly(self, node: Node, cutoff: float) -> Prices:
        self.checkpoint()
        in_lp, columns, matrix = self._lp_of(node)
        spare = np.zeros(self.n + 1, bool) if node.spare_basis is None else node.spare_basis
        is_basic = np.concatenate((node.state["is_basic"][in_lp], spare, node.rows["is_basic"]))
        solution = self._simplex.solve(columns.first, columns.cost, matrix, cutoff * _ABOVE_CUTOFF, is_basic)
        node.state["is_basic"][in_lp], node.spare_basis, node.rows["is_basic"] = np.split(
            solution.is_basic, [len(in_lp), len(in_lp) + self.n + 1]
        )
        duals = np.maximum(solution.duals[self.n :], 0.0)
        return self._adopt(node, Estimate(solution.objective, solution.values[:-1], duals))

    def extend(self, node: Node, prices: Prices, violation: float, with_fans: bool) -> bool:
        """Bring in columns and cuts, and retire idle ones. False if there were none to bring."""
        state = node.state
        enters = entering(node.columns, prices.extra, state["in_lp"].copy(), _ENTERING)
        is_artificial = state["value"].sum() < self.n - 0.01
        slots = (
            np.zeros(0, np.int64) if is_artificial else self._separator.separate(node, violation, with_fans)
        )
        if not len(slots) and not enters.any():
            return False
        if not is_artificial:
            self._retire(node, prices)
        state["in_lp"] |= enters
        extra = prices.extra.copy()
        node.add_rows(slots, self._first_duals(node, slots, extra))
        state["in_lp"][_cheapest(extra, ~state["in_lp"], _NEARLY_ENTERING * self.n)] = True
        return True

    def _first_duals(self, node: Node, slots: IntArray, extra: FloatArray) -> FloatArray:
        """Dual ascent on the turn cuts that the solution misses wholly. It lowers `extra` to match.

        A cut round a far cluster has no column in the LP and needs a large dual. Gradient steps overshoot
        it, all arcs across then look cheap and push out the short ones, and the rounds go in circles.
        """
        cuts, duals, in_lp = self.pool.cuts, np.zeros(len(slots)), node.state["in_lp"].copy()
        surplus, _ = surpluses(self.geometry, *node.support(node.state["value"]), cuts, slots)
        is_missed = (cuts.kind[slots] == TURN) & (surplus < _WHOLLY_MISSED)
        duals[is_missed] = ascend(self.geometry, node.columns, cuts, slots[is_missed], extra, in_lp)
        node.state["in_lp"] = in_lp
        return duals

    def _lp_of(self, node: Node) -> tuple[IntArray, Columns, Matrix]:
        state = node.state
        is_bare = ~np.logical_or.reduceat(state["in_lp"], node.columns.first[:-1])
        if is_bare.any():
            state["in_lp"] |= is_bare[node.columns.point]
        in_lp = np.flatnonzero(state["in_lp"])
        columns = select(node.columns, in_lp)
        return in_lp, columns, lp_matrix(self.geometry, columns, self.pool.cuts, node.slots)

    def _adopt(self, node: Node, estimate: Estimate) -> Prices:
        """Keep the solution, and raise the node's bound and its columns' floors by its duals."""
        state = node.state
        state["value"] = 0.0
        state["value"][state["in_lp"]] = estimate.values
        node.objective, node.rows["dual"] = estimate.bound, estimate.duals
        prices = self._price(node, estimate.duals)
        node.bound = max(node.bound, prices.bound)
        state["floor"] = np.maximum(state["floor"], prices.bound + prices.extra)
        return prices

    def _price(self, node: Node, duals: FloatArray) -> Prices:
        slots, duals, cuts = node.slots[duals > 0], duals[duals > 0], self.pool.cuts
        self.pool.mark_used(slots)
        reduced = node.columns.cost.copy()
        step = _COEFFICIENTS_AT_ONCE // len(reduced) + 1
        for begin in range(0, len(slots), step):
            self.checkpoint()
            part = slice(begin, begin + step)
            subtract_rows(self.geometry, node.columns, cuts, slots[part], duals[part], reduced)
        return lagrangian(node.columns, reduced, float(duals @ cuts.kind[slots]))

    def _retire(self, node: Node, prices: Prices) -> None:
        state, rows, kept = node.state, node.rows, self.retention.idle_columns * self.n
        rows["age"] = np.where(rows["is_basic"], rows["age"] + 1, 0)
        node.rows = rows[rows["age"] < self.retention.slack_rounds]
        idle = state["in_lp"] & ~state["is_basic"]
        if idle.sum() > 1.25 * kept:
            state["in_lp"][idle] = False
            state["in_lp"][_cheapest(prices.extra, idle, kept)] = True


def _cheapest(extra: FloatArray, among: BoolArray, count: int) -> IntArray:
    columns = np.flatnonzero(among)
    return columns if count >= len(columns) else columns[np.argpartition(extra[columns], count)[:count]]
