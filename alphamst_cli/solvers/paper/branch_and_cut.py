"""Assemble a formulation in SCIP and run the search."""

import math

import numpy as np
from pyscipopt import Expr
from pyscipopt.scip import Term

from alphamst_cli.heuristics.building.hubs import hub_tree
from alphamst_cli.solvers.paper.cuts.graph import complete_graph
from alphamst_cli.solvers.paper.formulation import SCALED_WEIGHT, Formulation, spanning_weight
from alphamst_cli.solvers.paper.plugins import KruskalAfterNodes, LazyCuts
from alphamst_cli.solvers.paper.search import Search
from alphamst_cli.solvers.paper.separators import NamedSeparators
from alphamst_cli.solvers.paper.settings import new_model
from alphamst_cli.solvers.run import RunState


def branch_and_cut(
    run: RunState, formulation: Formulation, use_heuristic: bool, separators: NamedSeparators
) -> None:
    graph = complete_graph(run.points, run.alpha)
    lightest = spanning_weight(run)
    run.raise_bound(lightest)
    model = new_model(run.seed)
    try:
        search = Search(run, formulation, graph, model, SCALED_WEIGHT / lightest, separators)
        LazyCuts(search).include()
        first = None
        if use_heuristic:
            KruskalAfterNodes(search).include()
            first = search.kruskal_solution(np.zeros(len(graph.ends)))
        if _add_rows(search):
            if first is not None:
                model.addSol(first)
            _optimize(search)
    finally:
        model.free()
    # Only after the search, which it must not help: a stopped run still answers with a tree.
    last_resort = hub_tree(run.points, run.alpha) if run.tree is None else None
    if last_resort is not None and run.rules.admits(run.points, last_resort):
        run.offer_tree(last_resort)
    search.separators.check_best_tree()


def _add_rows(search: Search) -> bool:
    """Add the formulation's rows, and return False if the run ended first."""
    terms = [Term(variable) for variable in search.variables]
    for row in search.formulation.rows(search.graph):
        if search.run.should_stop():
            return False
        total = Expr({terms[j]: 1.0 for j in row.plus} | {terms[j]: -1.0 for j in row.minus})
        search.model.addCons(total == row.limit if row.is_equation else total <= row.limit)
    return True


def _optimize(search: Search) -> None:
    run, model = search.run, search.model
    # SCIP's clock also counts the compilation of kernels, so it may stop early and has to go on.
    while not run.should_stop():
        model.setParam("limits/time", min(model.getSolvingTime() + run.seconds_left + 0.01, 1e19))
        model.optimize()
        if search.failure is not None:
            raise search.failure
        if model.getNSols():
            run.offer_tree(search.tree_of(search.rounded_values(model.getBestSol())))
        search.report()
        status = model.getStatus()
        if status == "infeasible":
            run.raise_bound(math.inf)
        if status in ("optimal", "infeasible"):
            return
        if status not in ("timelimit", "userinterrupt"):
            raise RuntimeError(f"SCIP stopped with the status {status}")
