"""From a cut's generating set to its coefficients, on whichever columns are alive.

A cut is a kind, a target point and a set of arcs. It is valid for any family of columns, so no
coefficient is ever stored, and a cut found at one node or stage holds at every other.
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from alphamst_cli.arrays import FloatArray, IntArray
from alphamst_cli.compiled import kernel, kernel_in_place, kernel_inlined
from alphamst_cli.problem.sectors import covers
from alphamst_cli.solvers.layered.bits import has, meet
from alphamst_cli.solvers.layered.model import Columns, Geometry

FAN, TURN = 0, 1  # a kind is also the right-hand side of its rows; a link is a fan of one arc
MOST_FAN_ARCS = 8


class Cuts(NamedTuple):
    kind: IntArray
    target: IntArray
    arcs: IntArray  # (cuts, n, words): for each tail, the set of heads


class Matrix(NamedTuple):
    """Rows `>= lower`, in compressed form."""

    starts: np.ndarray
    indices: np.ndarray
    values: np.ndarray
    lower: FloatArray


@kernel_inlined
def touches(kind: int, target: int, arcs: IntArray, point: int) -> bool:
    """False if all of the point's coefficients are 0."""
    if point == target:
        return True
    return meet(arcs, point, arcs, point) if kind == TURN else has(arcs, target, point)


@kernel_in_place
def fill_coefficients(
    geometry: Geometry,
    columns: Columns,
    kind: int,
    target: int,
    arcs: IntArray,
    out: FloatArray,
    weight: float,
) -> None:
    """Add `weight` times the cut's coefficient to each column's entry of `out`."""
    first, _, parent, _, children, _ = columns
    for point in range(len(first) - 1):
        if not touches(kind, target, arcs, point):
            continue
        # Unsigned, so that numba skips its test for negative indices.
        begin, end = np.uint64(first[point]), np.uint64(first[point + 1])
        if kind == TURN:
            for column in range(begin, end):
                leads_on = (point == target) | meet(children, column, arcs, point)
                out[column] += weight * (leads_on & (not has(arcs, parent[column], point)))
        elif point == target:
            for column in range(begin, end):
                if meet(children, column, arcs, point):
                    out[column] += weight * _most_children(geometry, columns, column, arcs)
        else:
            for column in range(begin, end):
                out[column] -= weight * (parent[column] == target)


@kernel_in_place
def _most_children(geometry: Geometry, columns: Columns, column: int, arcs: IntArray) -> int:
    """The most heads of a fan that the column allows and that fit in one sector with its parent."""
    i, j, most = columns.point[column], columns.parent[column], 0
    directions, alpha = geometry.directions[i], geometry.alpha
    start = j
    while start >= 0:
        if i == j or covers(directions[start], directions[j], alpha):
            count, k = 0, _next_head(columns.children, column, arcs, i, -1)
            while k >= 0:
                count += covers(directions[start], directions[k], alpha)
                k = _next_head(columns.children, column, arcs, i, k)
            most = max(most, count)
        start = _next_head(columns.children, column, arcs, i, -1 if start == j else start)
    return most


@kernel_inlined
def _next_head(children: IntArray, column: int, arcs: IntArray, tail: int, after: int) -> int:
    for word in range((after + 1) >> 6, children.shape[1]):
        heads = children[column, word] & arcs[tail, word]
        if word == (after + 1) >> 6:
            heads &= -1 << ((after + 1) & 63)
        if heads:
            return 64 * word + trailing_zeros(heads)
    return -1


@kernel
def surpluses(
    geometry: Geometry, columns: Columns, values: FloatArray, cuts: Cuts, chosen: IntArray
) -> tuple[FloatArray, FloatArray]:
    """Left-hand side less right-hand side, and a fingerprint that is equal for cuts with equal rows."""
    surplus, fingerprint = np.empty(len(chosen)), np.empty(len(chosen))
    row, scatter = np.zeros(len(values)), np.sin(np.arange(len(values)) ** 2 + 1.0)
    for index, cut in enumerate(chosen):
        kind, target, arcs = cuts.kind[cut], cuts.target[cut], cuts.arcs[cut]
        fill_coefficients(geometry, columns, kind, target, arcs, row, 1.0)
        total = mark = -float(kind)
        for point in range(len(columns.first) - 1):
            if touches(kind, target, arcs, point):
                for column in range(np.uint64(columns.first[point]), np.uint64(columns.first[point + 1])):
                    total += row[column] * values[column]
                    mark += row[column] * scatter[column]
                    row[column] = 0.0
        surplus[index], fingerprint[index] = total, mark
    return surplus, fingerprint


@kernel
def lp_matrix(geometry: Geometry, columns: Columns, cuts: Cuts, chosen: IntArray) -> Matrix:
    """A point's columns sum to 1, so where most of them have the coefficient 1 it moves to the right."""
    n, size = len(columns.first) - 1, len(columns.point)
    starts, lower = np.zeros(len(chosen) + 1, np.uint32), np.empty(len(chosen))
    indices, values, count = np.empty(16 * size, np.uint32), np.empty(16 * size, np.float32), 0
    row = np.zeros(size)
    for index, cut in enumerate(chosen):
        kind, target, arcs = cuts.kind[cut], cuts.target[cut], cuts.arcs[cut]
        fill_coefficients(geometry, columns, kind, target, arcs, row, 1.0)
        if count + size >= len(indices):
            indices, values = np.concatenate((indices, indices)), np.concatenate((values, values))
        side = float(kind)
        for point in range(n):
            if not touches(kind, target, arcs, point):
                continue
            begin, end, balance = columns.first[point], columns.first[point + 1], 0
            for column in range(begin, end):
                balance += int(row[column] == 1) - int(row[column] == 0)
            shift = 1.0 if balance > 1 else 0.0
            side -= shift
            for column in range(begin, end):
                indices[count], values[count] = column, row[column] - shift
                count += row[column] != shift
                row[column] = 0.0
        starts[index + 1], lower[index] = count, side
    return Matrix(starts, indices[:count], values[:count], lower)
