"""The paper's formulations, each with its branch-and-cut, as data."""

from dataclasses import dataclass

from alphamst_cli.solvers.paper.branch_and_cut import branch_and_cut
from alphamst_cli.solvers.paper.formulation import COVERS, LACS, ODD_CYCLES, SUBTOURS, Formulation
from alphamst_cli.solvers.paper.relaxation import solve_relaxation
from alphamst_cli.solvers.paper.separators import NamedSeparators
from alphamst_cli.solvers.run import RunState


@dataclass(frozen=True)
class Variant:
    formulation: Formulation

    def solve(self, run: RunState, *, heuristics: bool = True, separators: NamedSeparators = ()) -> None:
        branch_and_cut(run, self.formulation, heuristics, separators)

    def bound(self, run: RunState, *, separators: NamedSeparators = ()) -> None:
        solve_relaxation(run, self.formulation, separators)


FX = Variant(Formulation((SUBTOURS, COVERS)))
FXY = Variant(Formulation((SUBTOURS,), has_rays=True, rays_follow_edges=True))
FXY_STAR = Variant(Formulation((SUBTOURS,), has_rays=True))
FX_PLUS = Variant(Formulation((SUBTOURS, LACS)))
FX_PLUS_PLUS = Variant(Formulation((SUBTOURS, LACS, ODD_CYCLES)))
