"""The LP bound of stage B on the complete graph: no column is fixed against a tree."""

import math

from alphamst_cli.arrays import IntArray
from alphamst_cli.solvers.layered.model import Geometry
from alphamst_cli.solvers.layered.node import Node
from alphamst_cli.solvers.layered.progress import Patience, Progress
from alphamst_cli.solvers.layered.relaxation import Relaxation
from alphamst_cli.solvers.layered.stages import stage_a, stage_b
from alphamst_cli.solvers.run import Run

_STAGE_A = Patience(rounds=3, share_of_gap=1.0, share_of_bound=1e-3)
_STAGE_B = Patience(rounds=8, share_of_gap=1.0, share_of_bound=2e-5)
_RESTARTS = 8
_ROUGH_VIOLATION, _EXACT_VIOLATION = 5e-3, 1e-5


def converge_root(run: Run, geometry: Geometry, guide: IntArray | None) -> None:
    """`guide` is a tree that only steadies the first rounds of separation."""
    relaxation = Relaxation(run, geometry)

    def report(node: Node) -> bool:
        """False once the bound shows that there is no tree."""
        run.raise_bound(node.bound / geometry.scale if node.bound < geometry.heaviest else math.inf)
        return node.bound < geometry.heaviest

    def approach(node: Node, patience: Patience, with_fans: bool) -> None:
        progress = Progress(patience)
        while True:
            prices = relaxation.solve_roughly(node, geometry.heaviest, _RESTARTS)
            if not report(node) or progress.has_stalled(node, geometry.heaviest):
                return
            relaxation.extend(node, prices, _ROUGH_VIOLATION, with_fans)

    arcs = stage_a(geometry, run.lower_bound * geometry.scale, guide)
    approach(arcs, _STAGE_A, with_fans=True)
    sectors = stage_b(geometry, arcs, math.inf)
    assert sectors is not None
    approach(sectors, _STAGE_B, with_fans=False)
    while not run.converged:
        prices = relaxation.solve_exactly(sectors, geometry.heaviest)
        run.converged = not (report(sectors) and relaxation.extend(sectors, prices, _EXACT_VIOLATION, False))
