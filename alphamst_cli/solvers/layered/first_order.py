"""A rough LP solution, many times sooner than the simplex method finds an exact one.

This is the primal-dual hybrid gradient method, reflected and with restarted Halpern averaging. The choice
rows are kept by projection. Rough duals are enough, because the Lagrangian bound holds for any duals.
"""

import math
from typing import NamedTuple

import numpy as np

from alphamst_cli.arrays import FloatArray, IntArray
from alphamst_cli.compiled import kernel, kernel_in_place
from alphamst_cli.solvers.layered.rows import Matrix
from alphamst_cli.solvers.layered.tune import T


class _Problem(NamedTuple):
    first: np.ndarray  # unsigned, like the matrix's indices: numba then skips its test for negative ones
    costs: FloatArray
    matrix: Matrix
    column_steps: FloatArray
    row_steps: FloatArray


class Estimate(NamedTuple):
    bound: float  # for the LP's columns only
    values: FloatArray
    duals: FloatArray


class FirstOrder:
    def __init__(self) -> None:
        self.work = 0  # coefficients visited
        self._balance = T.omega

    def load(self, first: IntArray, costs: FloatArray, matrix: Matrix) -> None:
        sizes = np.abs(matrix.values)
        rows = np.repeat(np.arange(len(matrix.lower)), np.diff(matrix.starts))
        column_steps = 1 / (np.bincount(matrix.indices, sizes, len(costs)) + T.c0)
        row_steps = 1 / (np.bincount(rows, sizes, len(matrix.lower)) + T.r0)
        self._problem = _Problem(
            first.astype(np.uint32),
            costs,
            matrix,
            column_steps * T.step / self._balance,
            row_steps * T.step * self._balance,
        )

    def improve(
        self, start: Estimate, restarts: int, target: float, without: IntArray | None = None
    ) -> Estimate:
        """The last values, and the best duals. Stops early at a bound above `target`."""
        problem = self._problem
        if without is not None:
            costs = problem.costs.copy()
            costs[without] = 1e7
            problem = problem._replace(costs=costs)
        values, duals, best = start.values.copy(), start.duals.copy(), start._replace(bound=-math.inf)
        for _ in range(restarts):
            bound = _halpern_run(problem, values, duals, T.period)
            self.work += T.period * (len(problem.matrix.values) + 4 * len(values))
            if bound > best.bound:
                best = Estimate(bound, values, duals.copy())
            if T.log > 1:
                print(
                    "      ",
                    round(bound, 2),
                    round(float(problem.costs @ values), 2),
                    np.linalg.norm(duals - start.duals) / np.linalg.norm(values - start.values),
                )
            if bound > target:
                break
        return best._replace(values=values)


@kernel
def _halpern_run(problem: _Problem, values: FloatArray, duals: FloatArray, iterations: int) -> float:
    """Move `values` and `duals` towards the optimum, and return the duals' Lagrangian bound."""
    x, y = values.copy(), duals.copy()
    x_anchor, y_anchor = values.copy(), duals.copy()
    reduced, reflected, levels = np.empty(len(x)), np.empty(len(x)), np.zeros(len(problem.first))
    _reduce_costs(problem, y, reduced)
    starts, indices, entries, lower = problem.matrix
    for iteration in range(iterations):
        pull = 1 / (iteration + 2)
        _project(problem, x, reduced, levels, values)
        for column in range(len(x)):
            reflected[column] = 2 * values[column] - x[column]
            x[column] = (1 - pull) * reflected[column] + pull * x_anchor[column]
            reduced[column] = problem.costs[column]
        for row in range(len(y)):
            activity = 0.0
            for entry in range(starts[row], starts[row + 1]):
                activity += entries[entry] * reflected[indices[entry]]
            duals[row] = max(y[row] + problem.row_steps[row] * (lower[row] - activity), 0.0)
            y[row] = dual = (1 - pull) * (2 * duals[row] - y[row]) + pull * y_anchor[row]
            if dual != 0:
                for entry in range(starts[row], starts[row + 1]):
                    reduced[indices[entry]] -= dual * entries[entry]
    bound = _reduce_costs(problem, duals, reduced)
    for point in range(len(problem.first) - 1):
        bound += reduced[problem.first[point] : problem.first[point + 1]].min()
    return bound


@kernel_in_place
def _reduce_costs(problem: _Problem, duals: FloatArray, reduced: FloatArray) -> float:
    """Returns π·b."""
    starts, indices, entries, lower = problem.matrix
    for column in range(len(reduced)):
        reduced[column] = problem.costs[column]
    total = 0.0
    for row in range(len(duals)):
        total += duals[row] * lower[row]
        for entry in range(starts[row], starts[row + 1]):
            reduced[indices[entry]] -= duals[row] * entries[entry]
    return total


@kernel_in_place
def _project(
    problem: _Problem, x: FloatArray, reduced: FloatArray, levels: FloatArray, out: FloatArray
) -> None:
    """A gradient step, with each point's level set by Newton's method so that its columns sum to 1."""
    first, steps = problem.first, problem.column_steps
    for point in range(len(first) - 1):
        level = levels[point]
        for _ in range(50):
            total = slope = 0.0
            for column in range(first[point], first[point + 1]):
                value = x[column] + steps[column] * (level - reduced[column])
                out[column] = max(value, 0.0)
                total += max(value, 0.0)
                slope += steps[column] * (value > 0)
            if abs(total - 1) < 1e-7:
                break
            if slope > 0:
                level += (1 - total) / slope
            else:
                level = math.inf
                for column in range(first[point], first[point + 1]):
                    level = min(level, reduced[column] + (1 - x[column]) / steps[column])
        levels[point] = level
