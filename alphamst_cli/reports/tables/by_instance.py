"""The shape of the tables with a row for each instance."""

from collections.abc import Container, Iterator
from typing import Any

import pandas as pd

from alphamst_cli.reports.best_known import OPEN
from alphamst_cli.reports.conditions import Conditions, side_by_side
from alphamst_cli.reports.table import Cell, Column

CONDITIONS = Column("conditions", "with", is_text=True, is_heading=True, is_last_in_csv=True)
STATUS = Column("status", "status", is_text=True)
GAP = Column("gap_percent", "gap, %", decimals=2)
_NAMES = [
    Column("instance", "points", is_text=True, is_key=True),
    Column("n", "n", is_key=True),
    Column("angle", "α", is_text=True, is_key=True),
]


def told_apart(known: pd.DataFrame) -> pd.DataFrame:
    """Rows of `best_known` for one table. The functions below need to know how a point set's rows differ."""
    conditions: dict[str, Conditions] = {}
    for _, rows in known.groupby("coordinates_hash"):
        conditions.update(zip(rows.index, side_by_side(list(rows["conditions"])), strict=True))
    return known.assign(conditions=known.index.map(conditions))


def name_columns(known: pd.DataFrame, but_for: Container[str] = ()) -> list[Column]:
    """`but_for` are aspects that have columns of their own."""
    is_told_apart = any(conditions.own_words(but_for) for conditions in known["conditions"])
    return [*_NAMES, CONDITIONS] if is_told_apart else [*_NAMES]


def name_cells(found: dict[Any, Any], but_for: Container[str] = ()) -> dict[str, Cell]:
    return {
        "instance": Cell(found["label"], spelling=found["points"]),
        "n": Cell(found["n"]),
        "angle": Cell(found["angle"]),
        CONDITIONS.key: Cell(found["conditions"].own_words(but_for)),
    }


def common_conditions(known: pd.DataFrame) -> Iterator[str]:
    """What all rows of a point set share is said once, under the table."""
    for found in known.drop_duplicates("coordinates_hash").to_dict("records"):
        if words := found["conditions"].common_words:
            yield f"Every row of {found['points']} (n = {found['n']}) has: {words}."


def has_open(known: pd.DataFrame) -> bool:
    return bool((known["status"] == OPEN).any())


def open_note(known: pd.DataFrame) -> list[str]:
    note = "Open: not proven optimal. The optimum is lower by at most the gap."
    return [note] if has_open(known) else []
