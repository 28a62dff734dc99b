"""The instances that a sweep's algorithms left open."""

from collections.abc import Iterator

import pandas as pd

from alphamst_cli.problem.angle import format_angle
from alphamst_cli.reports.best_known import OPEN, best_known
from alphamst_cli.reports.sweep import Sweep
from alphamst_cli.reports.table import Cell, Column, Row, Table

MOST_ROWS = 30

_NUMBERS = [
    Column("upper_bound", "best tree", decimals=3),
    Column("lower_bound", "best bound", decimals=3),
    Column("gap_percent", "gap, %", decimals=2),
    Column("longest_run", "longest run, CPU s", decimals=1),
]
_NAMES = [Column("instance", "points", is_text=True), Column("n", "n"), Column("angle", "α", is_text=True)]


def open_instances(sweep: Sweep) -> Iterator[Table]:
    best = best_known(sweep.records)
    left = best[(best["status"] == OPEN) & best["longest_run"].notna()]
    if left.empty:
        return
    widest = left.sort_values("gap_percent", ascending=False, na_position="first", kind="stable")
    rows = []
    for found in widest.head(MOST_ROWS).to_dict("records"):
        names = {"instance": found["label"], "n": found["n"], "angle": format_angle(found["alpha"])}
        numbers = {key: None if pd.isna(found[key]) else found[key] for key, *_ in _NUMBERS}
        rows.append(Row({key: Cell(value) for key, value in (names | numbers).items()}))
    note = "No record of this sweep settles these. The gap is a share of the tree's weight."
    if len(left) > MOST_ROWS:
        note += f" These are the {MOST_ROWS} widest gaps of {len(left)}; the page and the CSV have all."
    yield Table("open-instances", "Open instances", _NAMES + _NUMBERS, rows, note)
