"""An article's table: a row for each instance, with each algorithm's bound, tree, gap, time and nodes."""

import math
from collections.abc import Iterator
from typing import Any

import pandas as pd

from alphamst_cli.reports import paper
from alphamst_cli.reports.methods import label, methods_in
from alphamst_cli.reports.sweep import Sweep
from alphamst_cli.reports.table import Cell, Column, Row, Shown, Table
from alphamst_cli.reports.tables.by_instance import common_conditions, name_cells, name_columns, told_apart

# The key of a figure in `Sweep.runs`, its title, and its decimals.
_FIGURES = (
    ("lower_bound", "bound", 2),
    ("upper_bound", "tree", 2),
    ("tree_spread", "±", 2),
    ("gap_percent", "gap, %", 2),
    ("cpu_seconds", "CPU s", 2),
    ("seconds_spread", "±", 2),
    ("nodes", "nodes", 0),
    ("solved_seeds", "solved", 0),
    ("status", "status", 0),
)
_OF_SEEDS = ("tree_spread", "seconds_spread", "solved_seeds")
_WEIGHTS = ("lower_bound", "upper_bound", "tree_spread")
_NOTE = "Gap: of the algorithm's own bound to its own tree, as a share of the tree's weight."
_NOTE_ON_SEEDS = "±: the standard deviation of the figure before it. Solved: on so many of the seeds."


def each_instance(sweep: Sweep) -> Iterator[Table]:
    algorithms = methods_in(sweep.runs)
    if not algorithms:
        return
    angles = sweep.runs.drop_duplicates("key").set_index("key")["angle"]
    known = told_apart(sweep.known[sweep.known.index.isin(angles.index)].assign(angle=angles))
    runs = {(run["key"], run["method"]): run for run in sweep.runs.to_dict("records")}

    rows = []
    for key, found in known.to_dict("index").items():
        cells = name_cells(found)
        for name in algorithms:
            run = runs.get((key, name), {})
            cells |= {f"{figure}:{name}": _cell(run, figure, found["upper_bound"]) for figure, *_ in _FIGURES}
        rows.append(Row(cells, found["alpha"]))

    columns = [
        Column(f"{figure}:{name}", title, label(name), decimals)
        for name in algorithms
        for figure, title, decimals in _FIGURES
    ]
    is_comparison = len(algorithms) > 1 and not set(algorithms) >= set(paper.VARIANTS)
    yield Table(
        "by-instance",
        "Each algorithm on each instance",
        name_columns(known) + columns,
        rows,
        f"{_NOTE} {_NOTE_ON_SEEDS}" if sweep.has_seeds else _NOTE,
        csv_only=tuple(f"{figure}:{name}" for name in algorithms for figure in _idle_figures(sweep, name)),
        remarks=tuple(common_conditions(known)),
        shown=Shown.FOR_USERS if sweep.is_own_study or is_comparison else Shown.AS_A_PIECE,
    )


def _idle_figures(sweep: Sweep, name: str) -> Iterator[str]:
    """Yield the figures that say nothing of this algorithm, such as the nodes of a heuristic."""
    runs = sweep.runs[sweep.runs["method"] == name]
    yield "status"
    if not sweep.has_seeds:
        yield from _OF_SEEDS
    if not (runs["tree_spread"] > 1e-7 * runs["upper_bound"]).any():
        yield "tree_spread"
    if not runs["is_exact"].any():
        yield "solved_seeds"
    if runs["lower_bound"].isna().all():
        yield from ("lower_bound", "gap_percent")
    if not runs["nodes"].any():
        yield "nodes"


def _cell(run: dict[Any, Any], figure: str, best_tree: float) -> Cell:
    value = None if pd.isna(run.get(figure)) else run[figure]
    if figure == "upper_bound" and run and (run["cut_short"] or run["status"] == "infeasible"):
        return Cell(value, spelling=run["status"])
    if figure == "solved_seeds" and run:
        return Cell(value, spelling=f"{value}/{run['seeds']}")
    if figure in _WEIGHTS and value is not None and 0 < best_tree < 100:  # two decimals would show too little
        return Cell(value, spelling=f"{value:.{4 - math.floor(math.log10(best_tree))}f}")
    return Cell(value)
