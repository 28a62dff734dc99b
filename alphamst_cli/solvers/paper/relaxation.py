"""A formulation's LP bound, by a plain cutting-plane loop on SCIP's LP solver.

SCIP's own root node would mix in presolving, propagation and stalling limits.
"""

import math
from itertools import islice

import numpy as np
from pyscipopt import LP, SCIP_LPPARAM

from alphamst_cli.solvers.paper.cuts.graph import complete_graph, value_matrix
from alphamst_cli.solvers.paper.formulation import (
    SCALED_WEIGHT,
    Formulation,
    Row,
    edge_bounds,
    spanning_weight,
)
from alphamst_cli.solvers.paper.separators import NamedSeparators, UserSeparators
from alphamst_cli.solvers.run import RunState

_ROWS_AT_ONCE = 2000
_PIVOTS_AT_ONCE = 500  # the time limit and Ctrl-C are seen only between calls of the LP solver


def solve_relaxation(run: RunState, formulation: Formulation, separators: NamedSeparators) -> None:
    graph = complete_graph(run.points, run.alpha)
    m, lightest = len(graph.ends), spanning_weight(run)
    scale = SCALED_WEIGHT / lightest
    run.raise_bound(lightest)
    costs = (graph.weights * scale).tolist() + [0.0] * (2 * m * formulation.has_rays)
    users = UserSeparators(run, graph, separators)
    lp = LP()
    lp.setIntParam(SCIP_LPPARAM.LPITLIM, _PIVOTS_AT_ONCE)
    lp.setIntParam(SCIP_LPPARAM.PRESOLVING, 0)
    (least, most), rays = edge_bounds(run, graph), len(costs) - m
    lp.addCols([[] for _ in costs], costs, least.tolist() + [0.0] * rays, most.tolist() + [1.0] * rays)
    rows = formulation.rows(graph)
    while not run.should_stop() and (batch := list(islice(rows, _ROWS_AT_ONCE))):
        _add_rows(lp, batch)
    while not run.should_stop():
        objective = lp.solve()
        if not lp.isOptimal():
            if lp.getNIterations() >= _PIVOTS_AT_ONCE:
                continue
            if lp.getDualRay() is None:
                raise RuntimeError("the LP solver gave up on numerical grounds")
            run.raise_bound(math.inf)
            return
        run.raise_bound(objective / scale)
        values = np.array(lp.getPrimal()[:m])
        run.edge_values = value_matrix(graph, values)
        cuts = formulation.separate(run, graph, values) or users.separate(values)
        if not cuts:
            run.converged = True
            return
        entries = [list(zip(cut.edges, cut.coefficients, strict=True)) for cut in cuts]
        lp.addRows(entries, [-lp.infinity()] * len(cuts), [cut.limit for cut in cuts])


def _add_rows(lp: LP, rows: list[Row]) -> None:
    lp.addRows(
        [[(j, 1.0) for j in row.plus] + [(j, -1.0) for j in row.minus] for row in rows],
        [row.limit if row.is_equation else -lp.infinity() for row in rows],
        [row.limit for row in rows],
    )
