"""Fill numba's cache once, so that parallel runs do not each compile."""

from collections.abc import Iterable

import numpy as np

from alphamst_cli.solvers.api import bound, solve


def warm_up(algorithms: Iterable[str], formulations: Iterable[str]) -> None:
    """Run each method on a small instance that is hard enough to reach all of its kernels."""
    points = np.random.default_rng(0).random((14, 2))
    for algorithm in algorithms:
        solve(points, "pi/3", algorithm, time_limit=0.3)
    for formulation in formulations:
        bound(points, "pi/3", formulation, time_limit=0.3)
