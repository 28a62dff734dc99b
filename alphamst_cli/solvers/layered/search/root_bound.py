"""The LP bound on the complete graph: no column is fixed against an incumbent."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from alphamst_cli.arrays import FloatArray, IntArray
from alphamst_cli.solvers.layered.cuts.separation import Stage
from alphamst_cli.solvers.layered.lp.relaxation import Relaxation
from alphamst_cli.solvers.layered.parameters import Patience
from alphamst_cli.solvers.layered.search.candidate_arcs import CandidateArcs
from alphamst_cli.solvers.layered.search.progress import Progress
from alphamst_cli.solvers.run import RunState


class _Phase(NamedTuple):
    patience: Patience
    restarts: int
    violation: float  # the least of a cut


# Rough solutions come first.
_PHASES = (
    _Phase(Patience(rounds=8, share_of_gap=1.0, share_of_bound=2e-5), restarts=8, violation=5e-3),
    _Phase(Patience(rounds=10, share_of_gap=1.0, share_of_bound=1e-6), restarts=40, violation=5e-4),
)
_EXACT_VIOLATION = 1e-5
_NO_VALUE = 1e-9

# Ever smaller bends take many times as long, for a few hundredths of a percent.
_BEND_PHASE = _Phase(Patience(rounds=10, share_of_gap=1.0, share_of_bound=1e-5), restarts=6, violation=3e-3)
_BEND_VIOLATION = 0.01
LEAST_BEND = 0.02


class RootBound:
    """The rounds that solve the root's LP.

    They end when no cut is violated, no column would gain, and no far column has a value.
    """

    def __init__(self, run: RunState, relaxation: Relaxation, guide: IntArray | None) -> None:
        """`guide` is a tree that only steadies the first rounds of separation."""
        self._run = run
        self._relaxation = relaxation
        self._candidates = CandidateArcs(relaxation, guide)
        self._node = self._candidates.node
        self._heaviest = relaxation.geometry.heaviest  # a bound that reaches it shows that there is no tree
        self._report()

    def converge(self, with_bends: bool) -> None:
        relaxation = self._relaxation
        usual = relaxation.parameters
        # In a small LP, the last rounds to convergence retire and fetch the same rows again and again.
        keeping_more = replace(usual, idle_columns=60, slack_rounds=10)

        for phase in _PHASES:
            self._solve_roughly(phase)

        relaxation.parameters = keeping_more
        self._solve_exactly(_EXACT_VIOLATION)

        if with_bends:
            relaxation.allow_bends(self._node)
            relaxation.separator.enter(Stage.STALLED)
            if self._solve_exactly_once(_BEND_VIOLATION):
                relaxation.parameters = usual
                self._solve_roughly(_BEND_PHASE)
                relaxation.parameters = replace(keeping_more, idle_columns=20)
                self._solve_exactly(_BEND_VIOLATION)

        self._run.converged = True

    def _solve_roughly(self, phase: _Phase) -> None:
        node = self._node
        progress = Progress(phase.patience)

        while node.bound < self._heaviest:
            prices = self._relaxation.solve_roughly(node, self._heaviest, phase.restarts)
            self._report()
            self._relaxation.extend(node, prices, phase.violation, everywhere=True)
            progress.note(node)

            if progress.has_stalled(node, self._heaviest):
                has_listed = self._candidates.list_behind(node.values() > phase.violation)
                if not has_listed:
                    return

    def _solve_exactly(self, violation: float) -> None:
        has_grown = True
        while has_grown:
            has_grown = self._solve_exactly_once(violation)

    def _solve_exactly_once(self, violation: float) -> bool:
        """Solve the LP exactly and extend it, and tell whether it has grown."""
        node = self._node
        prices = self._relaxation.solve_exactly(node, self._heaviest)
        self._report()
        self._run.edge_values = self._edge_values()

        if node.bound >= self._heaviest:
            return False

        has_grown = self._relaxation.extend(node, prices, violation, everywhere=True)
        return has_grown or self._candidates.list_behind(node.values() > _NO_VALUE)

    def _edge_values(self) -> FloatArray:
        """Add up both directions of each listed edge, in the instance's own numbers."""
        node = self._node
        arcs = node.living.arcs
        order = self._relaxation.geometry.order
        values = np.zeros((len(order), len(order)))
        values[order[arcs.tail], order[arcs.head]] = node.lp_columns().arc_sums(arcs, node.lp["value"])
        return values + values.T

    def _report(self) -> None:
        bound = self._node.bound
        self._run.raise_bound(
            self._relaxation.geometry.weight_of(bound) if bound < self._heaviest else math.inf
        )
