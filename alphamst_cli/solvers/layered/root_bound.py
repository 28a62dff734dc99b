"""The LP bound of stage B on the complete graph: no column is fixed against a tree."""

import math
from typing import NamedTuple

from alphamst_cli.arrays import IntArray
from alphamst_cli.solvers.layered.model import Geometry
from alphamst_cli.solvers.layered.node import Node
from alphamst_cli.solvers.layered.progress import Patience, Progress
from alphamst_cli.solvers.layered.relaxation import Relaxation, Retention
from alphamst_cli.solvers.layered.stages import stage_a, stage_b
from alphamst_cli.solvers.run import Run


class _Phase(NamedTuple):
    patience: Patience
    restarts: int
    violation: float
    with_fans: bool = False


_STAGE_A = _Phase(Patience(rounds=3, share_of_gap=1.0, share_of_bound=1e-3), 8, 5e-3, with_fans=True)
_STAGE_B = _Phase(Patience(rounds=8, share_of_gap=1.0, share_of_bound=2e-5), 8, 5e-3)
_STAGE_B_FINE = _Phase(Patience(rounds=10, share_of_gap=1.0, share_of_bound=1e-6), 40, 5e-4)
_EXACT_VIOLATION = 1e-5
# With the search's small LP, the last rounds retire and fetch the same rows and columns again and again.
_EXACT_RETENTION = Retention(idle_columns=60, slack_rounds=10)


def converge_root(run: Run, geometry: Geometry, guide: IntArray | None) -> None:
    """`guide` is a tree that only steadies the first rounds of separation."""
    relaxation = Relaxation(run, geometry)

    def report(node: Node) -> bool:
        """False once the bound shows that there is no tree."""
        run.raise_bound(node.bound / geometry.scale if node.bound < geometry.heaviest else math.inf)
        return node.bound < geometry.heaviest

    def approach(node: Node, phase: _Phase) -> None:
        progress = Progress(phase.patience)
        while True:
            prices = relaxation.solve_roughly(node, geometry.heaviest, phase.restarts)
            if not report(node) or progress.has_stalled(node, geometry.heaviest):
                return
            relaxation.extend(node, prices, phase.violation, phase.with_fans)

    arcs = stage_a(geometry, run.lower_bound * geometry.scale, guide)
    approach(arcs, _STAGE_A)
    sectors = stage_b(geometry, arcs, math.inf)
    assert sectors is not None
    approach(sectors, _STAGE_B)
    approach(sectors, _STAGE_B_FINE)
    relaxation.retention = _EXACT_RETENTION
    while not run.converged:
        prices = relaxation.solve_exactly(sectors, geometry.heaviest)
        run.converged = not (report(sectors) and relaxation.extend(sectors, prices, _EXACT_VIOLATION, False))
