"""`--algo heuristic`: how the annealing spends its effort or its time."""

import math
from collections.abc import Iterator

from alphamst_cli.heuristics.candidates import spatial_order
from alphamst_cli.heuristics.forest import edges_of, missing_edges
from alphamst_cli.heuristics.tree_search import TreeSearch
from alphamst_cli.solvers.run import Run

_MOVES_PER_SWEEP = 5  # at each point
C = [20]


def solve(run: Run) -> None:
    n = len(run.points)
    order = spatial_order(run.points)  # neighbours in the plane become neighbours in memory
    search = TreeSearch(run.points[order], run.alpha, run.seed, run.should_stop)
    run.raise_bound(search.minimum_spanning_weight())
    forest = search.first_forest()

    def offer() -> None:
        if not missing_edges(forest):
            run.offer_tree(order[edges_of(forest)])

    offer()
    longest = max(C[0] * n // _MOVES_PER_SWEEP, 20)
    sweeps_left = math.inf if run.request.time_limit else _default_sweeps(n)
    while sweeps_left > 0 and not run.is_solved and not run.should_stop():
        sweeps = int(min(longest, sweeps_left))
        search.cool(forest, _progress(run, sweeps), _MOVES_PER_SWEEP)
        offer()
        sweeps_left -= sweeps


def _default_sweeps(n: int) -> int:
    moves = min(max(500 * n, min(5000 * n, 500_000)), max(30_000_000, 30 * n))
    return moves // (n * _MOVES_PER_SWEEP)


def _progress(run: Run, sweeps: int) -> Iterator[float]:
    """From 0 to 1 in so many sweeps, or in the time left if that is less."""
    start, seconds = run.clock.now(), run.seconds_left * 0.99
    for sweep in range(sweeps):
        elapsed = run.clock.now() - start
        share = max((sweep + 1) / sweeps, elapsed * (1 + 1 / max(sweep, 1)) / seconds)
        yield share
        if share >= 1:
            return
