"""Each formulation's bound against the best known tree."""

from collections.abc import Iterator

import pandas as pd

from alphamst_cli.reports.averages import gap_percent
from alphamst_cli.reports.methods import label, methods_in
from alphamst_cli.reports.sweep import Sweep
from alphamst_cli.reports.table import Cell, Column, Shown, Table
from alphamst_cli.reports.tables.by_angle import ANGLE, INSTANCES, at_angle, instance_count, rows_by_angle

_NOTE = "The mean gap of a converged bound to the lightest tree in any record of this report."


def root_gaps(sweep: Sweep) -> Iterator[Table]:
    formulations = methods_in(sweep.bounds)
    gaps = with_gaps(sweep.bounds[sweep.bounds["status"] == "optimal"], "lower_bound")
    if gaps.empty:
        return

    def measure(alpha: float | None) -> dict[str, Cell]:
        by_method = at_angle(gaps, alpha).groupby("method")["gap"]
        means, sizes = by_method.mean().to_dict(), by_method.size().to_dict()
        cells = {f"gap:{name}": Cell(means.get(name), sizes.get(name, 0)) for name in formulations}
        return instance_count(sweep.bounds, alpha) | cells

    columns = [Column(f"gap:{name}", label(name), decimals=2) for name in formulations]
    rows = rows_by_angle(sweep, "root-gaps", sweep.bounds, measure, total=False)
    is_proven = (sweep.known.loc[gaps["key"], "status"] == "optimal").all()
    note = _NOTE if is_proven else f"{_NOTE} Where that tree is not optimal, the true gap is smaller."
    if "bends" in formulations:
        note += " bends is layered with bend cuts, converged to a coarser tolerance."
    yield Table(
        "root-gaps",
        "Root gaps, %",
        [ANGLE, INSTANCES, *columns],
        rows,
        note,
        shown=Shown.ALWAYS,
        is_of_bounds=True,
    )


def with_gaps(records: pd.DataFrame, bound: str) -> pd.DataFrame:
    """The records that have this bound and a known tree, with the `gap` between the two."""
    return records.assign(gap=gap_percent(records[bound], records["best_tree"])).dropna(subset="gap")
