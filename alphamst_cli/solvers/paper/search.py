"""What the SCIP plugins share: the model's variables, and the way back to the run."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from pyscipopt import SCIP_STAGE, Model, Variable

from alphamst_cli.arrays import FloatArray, IntArray
from alphamst_cli.heuristics.building.kruskal import kruskal_forest
from alphamst_cli.heuristics.state.forest import edges_of, missing_edges
from alphamst_cli.solvers.paper.cuts.graph import CompleteGraph
from alphamst_cli.solvers.paper.formulation import Formulation, edge_bounds
from alphamst_cli.solvers.paper.separators import NamedSeparators, UserSeparators
from alphamst_cli.solvers.run import RunState


class Search:
    def __init__(
        self,
        run: RunState,
        formulation: Formulation,
        graph: CompleteGraph,
        model: Model,
        scale: float,
        separators: NamedSeparators,
    ) -> None:
        self.run, self.formulation, self.graph, self.model, self.scale = run, formulation, graph, model, scale
        self.separators = UserSeparators(run, graph, separators)
        self.failure: BaseException | None = None
        least, most = edge_bounds(run, graph)
        self._permitted = np.flatnonzero(most)
        self.variables = [
            model.addVar(vtype="B", lb=lb, ub=ub, obj=cost)
            for lb, ub, cost in np.column_stack((least, most, graph.weights * scale)).tolist()
        ]
        self.edge_variables = self.variables.copy()
        if formulation.has_rays:
            kind = "B" if formulation.rays_follow_edges else "C"
            self.variables += [model.addVar(vtype=kind, ub=1) for _ in range(2 * len(graph.ends))]

    @cached_property
    def lp_variables(self) -> list[Variable]:
        return [self.model.getTransformedVar(variable) for variable in self.edge_variables]

    def lp_values(self) -> FloatArray:
        return np.fromiter(map(Variable.getLPSol, self.lp_variables), float, len(self.lp_variables))

    def rounded_values(self, solution: Any) -> FloatArray:
        return np.round([self.model.getSolVal(solution, variable) for variable in self.edge_variables])

    def tree_of(self, values: FloatArray) -> IntArray:
        return self.graph.ends[values > 0.5]

    def kruskal_solution(self, values: FloatArray, heuristic: Any = None) -> Any:
        """The heuristic's tree on the costs w(1 - x) as a SCIP solution, or None unless it is a new best."""
        run, graph = self.run, self.graph
        edges, costs = graph.ends[self._permitted], (graph.weights * (1 - values))[self._permitted]
        forest = kruskal_forest(run.points, graph.alpha, edges, costs, run.rules.required)
        tree = edges_of(forest)
        if missing_edges(forest) or not run.offer_tree(tree):
            return None
        solution = self.model.createOrigSol(heuristic)
        for index in self.formulation.ones_of(graph, tree):
            self.model.setSolVal(solution, self.variables[index], 1.0)
        return solution

    def report(self) -> None:
        self.run.nodes = self.model.getNNodes()
        bound = self.model.getDualbound()
        if not self.model.isInfinity(abs(bound)):
            self.run.raise_bound(bound / self.scale)
        if self.run.nodes <= 1:
            self.run.root_bound = self.run.lower_bound

    def guarded(self, step: Callable[[], int], on_failure: int) -> dict[str, int]:
        """Run a callback's work. SCIP would print an exception and go on, so keep it for later."""
        try:
            result = step()
            if self.failure is not None or self.run.should_stop():
                self._interrupt()
        except BaseException as failure:
            self.failure, result = failure, on_failure
            self._interrupt()
        return {"result": result}

    def _interrupt(self) -> None:
        # SCIP refuses while it is starting up. The next callback asks again.
        if self.model.getStage() != SCIP_STAGE.INITSOLVE:
            self.model.interruptSolve()
