"""The instances that no record of the report settles."""

from collections.abc import Iterator

import pandas as pd

from alphamst_cli.reports.best_known import OPEN, best_known
from alphamst_cli.reports.sweep import Sweep
from alphamst_cli.reports.table import Cell, Column, Row, Table
from alphamst_cli.reports.tables.by_instance import common_conditions, name_cells, name_columns, told_apart

_NUMBERS = [
    Column("upper_bound", "best tree", decimals=3),
    Column("lower_bound", "best bound", decimals=3),
    Column("gap_percent", "gap, %", decimals=2),
    Column("longest_run", "longest run, CPU s", decimals=1),
]
_NOTE = "No record of this report settles these. The gap is a share of the tree's weight."


def open_instances(sweep: Sweep) -> Iterator[Table]:
    """List the instances that stay open.

    If other sweeps settle them all, the table has no rows, and its CSV file is still written.
    """
    own = _still_open(best_known(sweep.records))
    if not own.empty:
        yield open_table(sweep.known.loc[own.index].assign(angle=own["angle"]))


def open_table(known: pd.DataFrame) -> Table:
    """`known` holds rows of `best_known`. The widest gap comes first."""
    left = told_apart(_still_open(known))
    left = left.sort_values("gap_percent", ascending=False, na_position="first", kind="stable")
    rows = []
    for found in left.to_dict("records"):
        numbers = {key: Cell(None if pd.isna(found[key]) else found[key]) for key, *_ in _NUMBERS}
        rows.append(Row(name_cells(found) | numbers, found["alpha"]))

    columns = name_columns(left) + _NUMBERS
    remarks = tuple(common_conditions(left))
    return Table("open-instances", "Open instances", columns, rows, _NOTE, remarks=remarks)


def _still_open(known: pd.DataFrame) -> pd.DataFrame:
    return known[(known["status"] == OPEN) & known["longest_run"].notna()]
