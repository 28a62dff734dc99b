"""The problem as a compact integer program, for any solver: Fxy* with a flow in place of its subtour rows.

Points are named by their row, from 0. `x_i_j`, with i < j, is 1 for an edge of the tree. `y_i_j` is the share
of i's sector that starts at the ray to j. `f_i_j` is a flow from i to j: point 0 sends a unit to each other
point, along the tree's edges only. So the n - 1 edges are connected.
"""

import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import highspy
import numpy as np
from scipy.sparse import csr_array

from alphamst_cli.files import write_atomically
from alphamst_cli.problem.errors import InputError
from alphamst_cli.problem.problem import Problem
from alphamst_cli.solvers.paper.cuts.graph import CompleteGraph, complete_graph
from alphamst_cli.solvers.paper.formulation import SUBTOURS, Formulation

SUFFIXES = (".mps", ".lp")
MOST_POINTS = 200  # the rows of Fxy* have up to n³ entries

_INFINITE_COST = 1e20  # to most solvers

_Row = tuple[dict[int, float], float, float]  # its coefficients by column, and its least and greatest value


def check_model(n: int, path: Path) -> None:
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"cannot write a model to {path.name!r}: its name must end in .mps or .lp")
    if not 2 <= n <= MOST_POINTS:
        raise InputError(f"a model takes 2 to {MOST_POINTS} points, and this instance has {n:,}")


def write_model(problem: Problem, path: Path) -> None:
    check_model(problem.n, path)
    highs = highspy.Highs()
    highs.silent()
    with tempfile.TemporaryDirectory() as folder:
        draft = Path(folder, f"alphamst{path.suffix.lower()}")  # HiGHS picks the format by the suffix
        for status in (highs.passModel(_program(problem)), highs.writeModel(str(draft))):
            if status == highspy.HighsStatus.kError:
                raise OSError(f"cannot write {path}: HiGHS refused the model")
        write_atomically(path, draft.read_bytes())


def _program(problem: Problem) -> Any:
    """Columns are numbered as in `Formulation`, with the flows after the rays, and unusable ones dropped."""
    graph = complete_graph(problem.points, problem.alpha)
    m = len(graph.ends)
    is_required = problem.rules.requires(*graph.ends.T)
    is_permitted = problem.rules.permits(problem.points, *graph.ends.T)
    is_used = is_permitted | is_required
    is_used[0] |= not is_used.any()  # a solver would call a model without variables empty, and not infeasible
    if graph.weights[is_used].max() >= _INFINITE_COST:
        raise InputError(f"a model cannot hold a length of {_INFINITE_COST:g} or more: use a larger unit")
    kept = np.flatnonzero(np.concatenate((is_used, np.tile(is_used.repeat(2), 2))))

    rows = [*_sector_rows(graph, is_used.tolist()), *_flow_rows(graph, np.flatnonzero(is_used).tolist())]
    rows += [({edge: 1.0}, -np.inf, 0.0) for edge in np.flatnonzero(is_used & ~is_permitted).tolist()]
    starts = np.cumsum([0, *(len(terms) for terms, _, _ in rows)])
    columns = [column for terms, _, _ in rows for column in terms]
    values = [value for terms, _, _ in rows for value in terms.values()]
    matrix = csr_array((values, columns, starts), shape=(len(rows), 5 * m))[:, kept].tocsc()

    arcs = np.stack((graph.ends, graph.ends[:, ::-1]), axis=1).reshape(-1, 2)
    names = [
        f"{kind}_{i}_{j}" for kind, ends in zip("xyf", (graph.ends, arcs, arcs), strict=True) for i, j in ends
    ]
    kinds = highspy.HighsVarType

    program = highspy.HighsLp()
    program.model_name_ = "alphamst"
    program.num_row_, program.num_col_ = matrix.shape
    program.col_names_ = [names[column] for column in kept]
    program.col_cost_ = np.append(graph.weights, np.zeros(4 * m))[kept]
    program.col_lower_ = np.append(is_required, np.zeros(4 * m))[kept]
    program.col_upper_ = np.append(np.ones(m), np.full(4 * m, np.inf))[kept]
    program.integrality_ = [kinds.kInteger if column < m else kinds.kContinuous for column in kept]
    program.row_names_ = [f"r{number}" for number in range(len(rows))]
    program.row_lower_ = np.array([least for _, least, _ in rows])
    program.row_upper_ = np.array([most for _, _, most in rows])
    program.a_matrix_.start_ = matrix.indptr
    program.a_matrix_.index_ = matrix.indices
    program.a_matrix_.value_ = matrix.data
    return program


def _sector_rows(graph: CompleteGraph, is_used: list[bool]) -> Iterator[_Row]:
    """Yield the rows of Fxy*. Each inequality is about one edge, which comes first in it."""
    for row in Formulation((SUBTOURS,), has_rays=True).rows(graph):
        if row.is_equation or is_used[row.plus[0]]:
            terms = dict.fromkeys(row.plus, 1.0) | dict.fromkeys(row.minus, -1.0)
            yield terms, row.limit if row.is_equation else -np.inf, row.limit


def _flow_rows(graph: CompleteGraph, edges: list[int]) -> Iterator[_Row]:
    n = len(graph.around)
    inflows: list[dict[int, float]] = [{} for _ in range(n)]
    for edge in edges:
        lower, higher = graph.ends[edge]
        up = 3 * len(graph.ends) + 2 * edge
        down = up + 1
        inflows[higher] |= {up: 1.0, down: -1.0}
        inflows[lower] |= {up: -1.0, down: 1.0}
        yield {up: 1.0, down: 1.0, edge: 1.0 - n}, -np.inf, 0.0
    for terms in inflows[1:]:
        yield terms, 1.0, 1.0
