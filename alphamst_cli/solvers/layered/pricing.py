"""Reduced costs, the Lagrangian bound, and the choice of columns that enter the LP."""

from typing import NamedTuple

import numpy as np

from alphamst_cli.arrays import BoolArray, FloatArray, IntArray
from alphamst_cli.compiled import kernel
from alphamst_cli.solvers.layered.model import Columns, Geometry
from alphamst_cli.solvers.layered.rows import Cuts, fill_coefficients

_WORTH_ENTERING = 1e-7


class Prices(NamedTuple):
    bound: float  # on every tree of the living columns
    extra: FloatArray  # what choosing each column adds to that bound


@kernel
def subtract_rows(
    geometry: Geometry, columns: Columns, cuts: Cuts, chosen: IntArray, duals: FloatArray, reduced: FloatArray
) -> None:
    for index, cut in enumerate(chosen):
        fill_coefficients(
            geometry, columns, cuts.kind[cut], cuts.target[cut], cuts.arcs[cut], reduced, -duals[index]
        )


def lagrangian(columns: Columns, reduced: FloatArray, dual_value: float) -> Prices:
    """π·b plus each point's least reduced cost is a bound for any π >= 0, however inexact the LP was."""
    least = np.minimum.reduceat(reduced, columns.first[:-1])
    return Prices(dual_value + float(least.sum()), reduced - least[columns.point])


@kernel
def entering(columns: Columns, extra: FloatArray, in_lp: BoolArray, most_each: int) -> BoolArray:
    """For each point, the best columns that beat all of its columns in the LP; one for each arc."""
    enters = np.zeros(len(extra), np.bool_)
    taken = np.full(len(columns.first), -1)
    for point in range(len(columns.first) - 1):
        begin, end, to_beat = columns.first[point], columns.first[point + 1], np.inf
        for column in range(begin, end):
            if in_lp[column]:
                to_beat = min(to_beat, extra[column] - _WORTH_ENTERING)
        for _ in range(most_each):
            best, best_extra = -1, to_beat
            for column in range(begin, end if to_beat > 0 else begin):
                if extra[column] < best_extra and taken[columns.parent[column]] != point:
                    best, best_extra = column, extra[column]
            if best < 0:
                break
            enters[best], taken[columns.parent[best]] = True, point
    return enters


@kernel
def ascend(
    geometry: Geometry, columns: Columns, cuts: Cuts, chosen: IntArray, extra: FloatArray, in_lp: BoolArray
) -> FloatArray:
    """Duals for new turn cuts: each rises until one of its columns has no extra cost, and that one enters."""
    duals, row = np.zeros(len(chosen)), np.zeros(len(extra))
    for index, cut in enumerate(chosen):
        fill_coefficients(geometry, columns, cuts.kind[cut], cuts.target[cut], cuts.arcs[cut], row, 1.0)
        best, least = -1, np.inf
        for column in range(len(row)):
            if row[column] > 0 and extra[column] < least:
                best, least = column, extra[column]
        if best >= 0:
            duals[index], in_lp[best] = least, True
            for column in range(len(row)):
                extra[column] -= least * row[column]
                row[column] = 0.0
    return duals
