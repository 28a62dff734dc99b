"""The two SCIP plugins: lazy cuts, and the heuristic after each node."""

from typing import Any

import numpy as np
from pyscipopt import SCIP_HEURTIMING, SCIP_LPSOLSTAT, SCIP_RESULT, Conshdlr, Heur

from alphamst_cli.arrays import FloatArray
from alphamst_cli.solvers.paper.cuts.graph import WeightedCut
from alphamst_cli.solvers.paper.search import Search

_LAST = -5_000_000  # after integrality and the linear rows
Answer = dict[str, int]


class LazyCuts(Conshdlr):
    def __init__(self, search: Search) -> None:
        self.search = search

    def include(self) -> None:
        model = self.search.model
        model.includeConshdlr(
            self, "tree", "α-spanning tree", enfopriority=_LAST, chckpriority=_LAST, sepafreq=1
        )
        model.addPyCons(model.createCons(self, "tree", propagate=False))

    def conssepalp(self, *_: Any) -> Answer:
        return self.search.guarded(self._separate, SCIP_RESULT.DIDNOTRUN)

    def consenfolp(self, *_: Any) -> Answer:
        return self.search.guarded(self._enforce, SCIP_RESULT.CUTOFF)

    def consenfops(self, *_: Any) -> Answer:
        return self.search.guarded(lambda: self._check(None), SCIP_RESULT.CUTOFF)

    def conscheck(self, _constraints: Any, solution: Any, *_: Any) -> Answer:
        return self.search.guarded(lambda: self._check(solution), SCIP_RESULT.INFEASIBLE)

    def conslock(self, constraint: Any, locktype: int, positive: int, negative: int) -> None:
        search = self.search
        for variable in search.edge_variables if constraint.isOriginal() else search.lp_variables:
            self.model.addVarLocksType(variable, locktype, positive + negative, positive + negative)

    def _separate(self) -> int:
        search = self.search
        search.report()
        values = search.lp_values()
        cuts = self._own_cuts(values) or search.separators.separate(values)
        return self._add_cuts(cuts, SCIP_RESULT.DIDNOTFIND)

    def _enforce(self) -> int:
        values = np.round(self.search.lp_values())
        result = self._add_cuts(self._own_cuts(values), SCIP_RESULT.FEASIBLE)
        if result == SCIP_RESULT.FEASIBLE:
            self.search.run.offer_tree(self.search.tree_of(values))
        return result

    def _check(self, solution: Any) -> int:
        search = self.search
        values = search.rounded_values(solution)
        is_cut_off = any(family.separate(search.graph, values) for family in search.formulation.families)
        return SCIP_RESULT.INFEASIBLE if is_cut_off else SCIP_RESULT.FEASIBLE

    def _own_cuts(self, values: FloatArray) -> list[WeightedCut]:
        search = self.search
        return search.formulation.separate(search.run, search.graph, values, self.model.getDepth())

    def _add_cuts(self, cuts: list[WeightedCut], without_cuts: int) -> int:
        model = self.model
        add, variables = model.addVarToRow, self.search.lp_variables
        for edges, coefficients, limit in cuts:
            row = model.createEmptyRowUnspec(lhs=None, rhs=limit, local=False, removable=True)
            model.cacheRowExtensions(row)
            for edge, coefficient in zip(edges, coefficients, strict=True):
                add(row, variables[edge], coefficient)
            model.flushRowExtensions(row)
            is_infeasible = model.addCut(row, forcecut=True)
            model.releaseRow(row)
            if is_infeasible:
                return SCIP_RESULT.CUTOFF
        return SCIP_RESULT.SEPARATED if cuts else without_cuts


class KruskalAfterNodes(Heur):
    def __init__(self, search: Search) -> None:
        self.search = search

    def include(self) -> None:
        self.search.model.includeHeur(
            self, "kruskal", "Kruskal-like on w(1 - x)", "K", timingmask=SCIP_HEURTIMING.AFTERLPNODE
        )

    def heurexec(self, *_: Any) -> Answer:
        return self.search.guarded(self._try_tree, SCIP_RESULT.DIDNOTRUN)

    def _try_tree(self) -> int:
        if self.model.getLPSolstat() != SCIP_LPSOLSTAT.OPTIMAL:
            return SCIP_RESULT.DIDNOTRUN
        solution = self.search.kruskal_solution(self.search.lp_values(), self)
        is_stored = solution is not None and self.model.trySol(solution, printreason=False)
        return SCIP_RESULT.FOUNDSOL if is_stored else SCIP_RESULT.DIDNOTFIND
