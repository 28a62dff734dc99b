"""Calls that reach each kernel of a run for a plan, in two groups that a first run compiles side by side."""

import numpy as np

from alphamst_cli.heuristics.rooted.search import PlanSearch
from alphamst_cli.problem.equipment import RowEquipment
from alphamst_cli.problem.instance import Instance
from alphamst_cli.problem.problem import Problem
from alphamst_cli.solvers.reach import obstacles

_EQUIPMENT = RowEquipment.uniform(4, np.pi, {"candidate": True, "gateway_cost": 1.0})
_PROBLEM = Problem(Instance(np.random.default_rng(0).random((4, 2))), np.pi, equipment=_EQUIPMENT)


def annealing() -> None:
    search = PlanSearch(_PROBLEM, np.zeros(_PROBLEM.n, bool), None, 0, lambda: False)
    search.build()
    search.kick_gateways(1.0)


def other_kernels() -> None:
    obstacles(_PROBLEM, np.arange(_PROBLEM.n) == 0)
