"""Each heuristic by its excess over the best known trees."""

from collections.abc import Iterator

import numpy as np

from alphamst_cli.arrays import FloatArray
from alphamst_cli.problem.check import OPTIMALITY_GAP
from alphamst_cli.problem.outcome import Status
from alphamst_cli.reports.averages import mean, percent_of
from alphamst_cli.reports.methods import label, methods_in
from alphamst_cli.reports.sweep import Sweep
from alphamst_cli.reports.table import Cell, Column, Row, Shown, Table

_COLUMNS = [
    Column("algorithm", "algorithm", is_text=True),
    Column("instances", "instances"),
    Column("proven", "optimum known"),
    Column("matched", "best tree matched"),
    Column("mean_excess", "mean", "excess, %", decimals=2),
    Column("worst_excess", "worst", "excess, %", decimals=2),
]
_NOTE = (
    "The best tree is the lightest in any record of this report. Optimum known: some record proves that tree "
    "optimal, which is mostly the work of an exact algorithm."
)


def heuristics(sweep: Sweep) -> Iterator[Table]:
    """Set heuristic trees against the best known.

    Only instances count where another record has a tree too, since the excess is else 0.
    """
    runs = sweep.runs[(sweep.runs["other_trees"] > 0) & ~sweep.runs["is_exact"]]
    rows = []
    for name in methods_in(runs):
        own = runs[runs["method"] == name]
        weights, best = own[["upper_bound", "best_tree"]].to_numpy().T
        cells = {
            "algorithm": Cell(label(name)),
            "instances": Cell(len(own)),
            "proven": Cell(int((sweep.known.loc[own["key"], "status"] == Status.OPTIMAL).sum())),
            "matched": Cell(
                int((percent_of(weights - best, best)[~np.isnan(weights)] <= 100 * OPTIMALITY_GAP).sum())
            ),
            **excess_cells(weights, best),
        }
        rows.append(Row(cells))
    if rows:
        title = "Heuristic trees against the best known"
        yield Table(
            "heuristics", title, _COLUMNS, rows, _NOTE, shown=Shown.ALWAYS, methods=tuple(methods_in(runs))
        )


def excess_cells(weights: FloatArray, best: FloatArray) -> dict[str, Cell]:
    """Sum up the excess of the runs that have a tree. The weight of the others is NaN."""
    has_tree = ~np.isnan(weights)
    excess = percent_of(weights - best, best)[has_tree]
    trees = None if has_tree.all() else len(excess)
    return {
        "mean_excess": Cell(mean(excess), trees),
        "worst_excess": Cell(max(excess.tolist(), default=None), trees),
    }
