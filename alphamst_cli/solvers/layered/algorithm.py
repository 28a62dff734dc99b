from contextlib import suppress

from alphamst_cli.heuristics.tree_search import TreeSearch
from alphamst_cli.solvers.layered.bounding import Stopped
from alphamst_cli.solvers.layered.primal import Primal
from alphamst_cli.solvers.layered.search import Search
from alphamst_cli.solvers.run import Run

LAST = [None]


def solve(run: Run) -> None:
    trees = TreeSearch(run.points, run.alpha, run.seed, run.should_stop)
    run.raise_bound(trees.minimum_spanning_weight)
    primal = Primal(run, trees)
    primal.start()
    if not run.is_solved:
        with suppress(Stopped):
            LAST[0] = Search(run, primal)
            LAST[0].solve()
