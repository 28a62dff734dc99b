"""A rough LP solution, many times sooner than the simplex method finds an exact one.

This is the primal-dual hybrid gradient method, reflected and with restarted Halpern averaging. The choice
rows are kept by projection. Rough duals are enough, because the Lagrangian bound holds for any duals.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from alphamst_cli.arrays import BoolArray, FloatArray
from alphamst_cli.compiled import kernel_reordered
from alphamst_cli.solvers.layered.model import Columns
from alphamst_cli.solvers.layered.rows import Matrix

_ITERATIONS_PER_RESTART = 50
_BALANCE = 40.0  # the duals' steps against the values', for costs scaled as in the model
_PROHIBITIVE = 1e7


class Problem(NamedTuple):
    first: np.ndarray  # unsigned, like the matrix's indices: numba then skips its test for negative ones
    costs: FloatArray
    matrix: Matrix
    column_steps: FloatArray
    row_steps: FloatArray

    def without(self, columns: BoolArray) -> "Problem":
        return self._replace(costs=np.where(columns, _PROHIBITIVE, self.costs))


class Estimate(NamedTuple):
    bound: float  # for the problem's columns only
    values: FloatArray
    duals: FloatArray
    forecast: float = math.nan  # of the optimum: no bound, but it settles many times sooner than `bound`


class _Scratch(NamedTuple):
    x: FloatArray
    y: FloatArray
    x_anchor: FloatArray
    y_anchor: FloatArray
    reduced: FloatArray
    reflected: FloatArray
    levels: FloatArray


def problem_of(columns: Columns, matrix: Matrix) -> Problem:
    """With Pock and Chambolle's diagonal steps, which converge on any matrix."""
    sizes, rows = np.abs(matrix.values), len(matrix.lower)
    column_sums = np.bincount(matrix.indices, sizes, len(columns.cost))
    row_sums = np.bincount(np.repeat(np.arange(rows), np.diff(matrix.starts)), sizes, rows)
    steps = 1 / (_BALANCE * (column_sums + 1)), _BALANCE / (row_sums + 1)
    return Problem(columns.first.astype(np.uint32), columns.cost, matrix, *steps)


class FirstOrder:
    def __init__(self, checkpoint: Callable[[], None]) -> None:
        self.work = 0  # coefficients visited: a clock that gives the same search on every run
        self._checkpoint = checkpoint

    def improve(self, problem: Problem, start: Estimate, restarts: int, enough: float) -> Estimate:
        """The last values, with the best duals. Stops early at a bound above `enough`."""
        values, duals, best = start.values.copy(), start.duals.copy(), start._replace(bound=-math.inf)
        reduced, reflected, levels = (
            np.empty(len(values)),
            np.empty(len(values)),
            np.zeros(len(problem.first)),
        )
        self._checkpoint()
        for _ in range(restarts):
            scratch = _Scratch(
                values.copy(), duals.copy(), values.copy(), duals.copy(), reduced, reflected, levels
            )
            bound, forecast = _halpern_run(problem, scratch, values, duals)
            self.work += _ITERATIONS_PER_RESTART * (len(problem.matrix.values) + 4 * len(values))
            if bound > best.bound:
                best = Estimate(bound, values, duals.copy())
            if bound > enough:
                break
        return best._replace(forecast=forecast)


@kernel_reordered
def _halpern_run(
    problem: Problem, scratch: _Scratch, values: FloatArray, duals: FloatArray
) -> tuple[float, float]:
    """Move `values` and `duals` towards the optimum.

    Returns the Lagrangian at its best values, which is a bound, and at `values`, whose error is only the
    product of the primal and the dual error.
    """
    x, y, x_anchor, y_anchor, reduced, reflected, levels = scratch
    starts, indices, entries, lower = problem.matrix
    _reduce_costs(problem, y, reduced)
    for iteration in range(_ITERATIONS_PER_RESTART):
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
    bound = forecast = _reduce_costs(problem, duals, reduced)
    for point in range(len(problem.first) - 1):
        least = math.inf
        for column in range(problem.first[point], problem.first[point + 1]):
            least = min(least, reduced[column])
            forecast += reduced[column] * values[column]
        bound += least
    return bound, forecast


@kernel_reordered
def _reduce_costs(problem: Problem, duals: FloatArray, reduced: FloatArray) -> float:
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


@kernel_reordered
def _project(
    problem: Problem, x: FloatArray, reduced: FloatArray, levels: FloatArray, out: FloatArray
) -> None:
    """A gradient step, with each point's level set by Newton's method so that its columns sum to 1."""
    first, steps = problem.first, problem.column_steps
    for point in range(len(first) - 1):
        level = levels[point]
        for _ in range(50):
            total = slope = 0.0
            for column in range(first[point], first[point + 1]):
                value = x[column] + steps[column] * (level - reduced[column])
                out[column] = value if value > 0 else 0.0
                total += out[column]
                slope += steps[column] if value > 0 else 0.0
            if abs(total - 1) < 1e-6:
                break
            if slope > 0:
                level += (1 - total) / slope
            else:
                level = math.inf
                for column in range(first[point], first[point + 1]):
                    level = min(level, reduced[column] + (1 - x[column]) / steps[column])
        levels[point] = level
