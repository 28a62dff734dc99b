"""The best plans, and their cost against each limit or price that a sweep varies."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from alphamst_cli.exports.numbers import format_amount, format_cost
from alphamst_cli.problem.attributes import WITH_OPTIONS, Attribute
from alphamst_cli.problem.bill import UNSERVED, bill_of, costs_by_part
from alphamst_cli.problem.outcome import Outcome
from alphamst_cli.problem.plan import Role
from alphamst_cli.records.store import read_record
from alphamst_cli.reports.table import Cell, Column, Row, Table
from alphamst_cli.reports.tables.by_instance import (
    GAP,
    STATUS,
    common_conditions,
    has_open,
    name_cells,
    name_columns,
    open_note,
    told_apart,
)

PLANS, COST_AGAINST = "plans", "cost-against-"
VARIED = "value"  # the key of the column with the limit or price

_SWEPT = tuple(attribute for attribute in WITH_OPTIONS if attribute.kind.is_number)
_FIGURES = (
    Column("cost", "cost", decimals=2),
    Column("paid", "paid", decimals=2),
    Column("served", "served"),
    Column("gateways", "gateways"),
    Column("relays", "relays"),
    Column("most_hops", "most hops"),
)
_NOTE = "Cost: what is paid, plus the price of the demand that is left out. Served: sites with a demand."


def plan_tables(known: pd.DataFrame) -> Iterator[Table]:
    """`known` holds rows of `best_known` that are plans. Readers get the whole list if it adds a row."""
    outcomes = [_best_outcome(found) for found in known.to_dict("records")]
    cells = [_cells(found, each) for found, each in zip(known.to_dict("records"), outcomes, strict=True)]
    known = told_apart(known).assign(cells=pd.Series(cells, index=known.index))

    series = {attribute: _in_series(known, attribute) for attribute in _SWEPT}
    swept = {attribute: rows for attribute, rows in series.items() if not rows.empty}
    is_told = known.index.isin([key for rows in swept.values() for key in rows.index])
    plans = _table(PLANS, "The best plans", known)
    yield plans.only_for_csv() if is_told.all() else plans
    for attribute, rows in swept.items():
        key = COST_AGAINST + attribute.name.replace("_", "-")
        yield _table(key, f"Cost against {_title(attribute)}", told_apart(rows), attribute)


def _best_outcome(found: dict[Any, Any]) -> Outcome:
    return read_record(found["path" if pd.isna(found["tree_path"]) else "tree_path"]).to_outcome()


def _in_series(known: pd.DataFrame, attribute: Attribute) -> pd.DataFrame:
    """Keep the rows that differ from another in this attribute alone, each series in its rising order."""
    names = [
        (found["coordinates_hash"], found["alpha"], _words_but_for(found, attribute))
        for found in known.to_dict("records")
    ]
    series = known.assign(
        series=pd.factorize(pd.Series(names))[0],
        place=[cells[attribute.name].value for cells in known["cells"]],
    )
    is_swept = series.groupby("series")["place"].transform("nunique") > 1
    return series[is_swept].sort_values(["series", "place"], kind="stable")


def _words_but_for(found: dict[Any, Any], attribute: Attribute) -> tuple[str, ...]:
    return tuple(text for aspect, text in found["conditions"].phrases.items() if aspect != attribute.name)


def _table(key: str, title: str, known: pd.DataFrame, swept: Attribute | None = None) -> Table:
    own_column = () if swept is None else (swept.name,)
    rows = []
    for found in known.to_dict("records"):
        cells = name_cells(found, own_column) | found["cells"]
        rows.append(Row(cells | ({VARIED: cells[swept.name]} if swept else {}), found["alpha"]))

    varied = [] if swept is None else [Column(VARIED, _title(swept), is_key=True)]
    is_all_paid = all(row.cells["paid"].value == row.cells["cost"].value for row in rows)
    return Table(
        key,
        title,
        [*name_columns(known, own_column), *varied, *_FIGURES, STATUS, GAP],
        rows,
        " ".join([_NOTE, *open_note(known)]),
        csv_only=("paid",) * is_all_paid + (GAP.key,) * (not has_open(known)),
        remarks=tuple(common_conditions(known)),
    )


def _title(attribute: Attribute) -> str:
    return attribute.name.replace("_", " ")


def _cells(found: dict[Any, Any], outcome: Outcome) -> dict[str, Cell]:
    cells = {column.key: Cell(None) for column in _FIGURES}
    cells |= {key: Cell(None if pd.isna(found[key]) else found[key]) for key in (STATUS.key, GAP.key)}
    cells |= {attribute.name: _value_cell(attribute, outcome) for attribute in _SWEPT}
    plan = None if pd.isna(found["tree_path"]) else outcome.plan
    if plan is None or outcome.upper_bound is None:
        return cells

    paid = outcome.upper_bound - costs_by_part(bill_of(plan))[UNSERVED]
    served, wanted = plan.served
    return cells | {
        "cost": Cell(outcome.upper_bound, spelling=format_cost(outcome.upper_bound, outcome)),
        "paid": Cell(paid, spelling=format_cost(paid, outcome)),
        "served": Cell(served, spelling=f"{served:,} of {wanted:,}"),
        "gateways": Cell(len(plan.network.roots)),
        "relays": Cell(len(plan.sites_with(Role.RELAY))),
        "most_hops": Cell(max(plan.hops.values(), default=0)),
    }


def _value_cell(attribute: Attribute, outcome: Outcome) -> Cell:
    """Give the value that most sites have. No limit, or no price for leaving sites out, is infinite."""
    values, counts = np.unique(outcome.problem.equipment.values[attribute.name], return_counts=True)
    value = attribute.kind.plain(values[counts.argmax()])
    mark = " at most sites" if len(values) > 1 else ""
    if value is None:
        return Cell(math.inf, spelling=f"none{mark}")
    return Cell(value, spelling=f"{format_amount(value)}{mark}")
