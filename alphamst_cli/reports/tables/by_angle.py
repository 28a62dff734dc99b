"""The shape of most tables: a row for each angle."""

from collections.abc import Callable
from dataclasses import replace

import pandas as pd

from alphamst_cli.reports.paper import GRAPHS, MISPRINTS, PAPER_ANGLES, PaperTable, published
from alphamst_cli.reports.sweep import Sweep
from alphamst_cli.reports.table import Cell, Column, Highlight, Row, Table

ANGLE = Column("angle", "α", is_text=True)
INSTANCES = Column("instances", "instances")

Measure = Callable[[float | None], dict[str, Cell]]  # the cells of an angle; of all angles for `None`


def rows_by_angle(sweep: Sweep, key: str, records: pd.DataFrame, measure: Measure, total: bool) -> list[Row]:
    """Measure each angle of the records, and set the paper's figures in table `key` beside the cells.

    A cell that does not rest on all the paper's instances cannot be compared with its figure.
    """
    angles: list[float | None] = [*sorted(set(records["alpha"]))]
    if total and len(angles) > 1:
        angles.append(None)
    rows = []
    for alpha in angles:
        on_grid = sweep.is_on_grid if alpha is None else alpha in sweep.angles_on_grid
        figures = published(key, alpha) if on_grid else {}
        cells = measure(alpha)
        instances = cells[INSTANCES.key].value
        has_all = instances == GRAPHS * (len(PAPER_ANGLES) if alpha is None else 1)
        for column, cell in cells.items():
            runs = None if cell.runs == instances else cell.runs
            is_comparable = cell.is_comparable and has_all and runs is None
            cells[column] = cell._replace(runs=runs, paper=figures.get(column), is_comparable=is_comparable)

        name = "total" if alpha is None else sweep.angle_names[alpha]
        rows.append(Row({ANGLE.key: Cell(name), **cells}, alpha, is_total=alpha is None))
    return rows


def with_number(table: Table, sweep: Sweep, original: PaperTable) -> Table:
    """Add the paper's number and misprints, if some of that table's methods ran on the benchmark."""
    records = sweep.records[
        sweep.records["is_benchmark"] & (sweep.records["is_bound"] == original.is_of_bounds)
    ]
    if not records["method"].isin(original.methods).any():
        return table
    compared = {
        (original.key, row.alpha, column)
        for row in table.rows
        for column, cell in row.cells.items()
        if cell.paper and cell.is_comparable
    }
    misprints = [
        f"A misprint in the paper: {text}." for place, text in MISPRINTS.items() if place in compared
    ]
    return replace(table, number=original.number, remarks=(*table.remarks, *misprints))


def with_highlights(table: Table, highlights: list[Highlight]) -> Table:
    """Put rows of other sweeps under this table's rows of their angles."""
    rows = list(table.rows)
    for found in highlights:
        place = sum(row.alpha is not None and row.alpha <= (found.row.alpha or 0) for row in rows)
        rows.insert(place, found.row)
    remarks = dict.fromkeys(found.remark for found in highlights)
    return replace(table, rows=rows, remarks=(*table.remarks, *remarks))


def at_angle(records: pd.DataFrame, alpha: float | None) -> pd.DataFrame:
    return records if alpha is None else records[records["alpha"] == alpha]


def instance_count(records: pd.DataFrame, alpha: float | None) -> dict[str, Cell]:
    return {INSTANCES.key: Cell(at_angle(records, alpha)["key"].nunique())}
