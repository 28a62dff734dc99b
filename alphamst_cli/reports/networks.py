"""What the data frame does not hold of an instance's best network. It is measured anew."""

from typing import Any

import pandas as pd

from alphamst_cli.exports.numbers import format_cost, format_length
from alphamst_cli.exports.summary import longest_link, spanning_weight
from alphamst_cli.geometry.spanning import spanning_forest
from alphamst_cli.problem.check import extra_antennas, network_length
from alphamst_cli.problem.errors import InputError
from alphamst_cli.problem.outcome import Outcome
from alphamst_cli.records.store import read_record
from alphamst_cli.reports.table import Cell

_KEYS = (
    *("status", "weight", "gap_percent", "longest_link", "excess_percent", "forest_excess_percent"),
    *("length", "antennas", "extra_antennas", "most_antennas", "antenna_cost"),
)


class Measurer:
    """Keeps the lengths that the excess is measured against, which many instances share."""

    def __init__(self) -> None:
        self._spanning_lengths: dict[str, float] = {}
        self._forest_lengths: dict[tuple[str, str, bytes], float] = {}

    def cells(self, found: dict[Any, Any]) -> dict[str, Cell]:
        """`found` is a row of `best_known`."""
        values = found | {"weight": found["upper_bound"]}
        cells = {key: Cell(None if pd.isna(values.get(key)) else values[key]) for key in _KEYS}
        has_tree = not pd.isna(found["tree_path"])
        try:
            outcome = read_record(found["tree_path"] if has_tree else found["path"]).to_outcome()
            is_twins = has_tree and found["tree_key"] != found["key"]
            cells |= _equipment_cells(read_record(found["path"]).to_outcome() if is_twins else outcome)
        except InputError:
            return cells
        if not has_tree or outcome.upper_bound is None:
            return cells

        length = network_length(outcome.instance, outcome.tree)
        extra = extra_antennas(outcome.problem, outcome.tree)
        cells["weight"] = Cell(outcome.upper_bound, spelling=format_cost(outcome.upper_bound, outcome))
        cells["length"] = _length_cell(length, outcome)
        cells["antennas"] = Cell(outcome.instance.n + extra)
        cells["extra_antennas"] = Cell(extra)

        if outcome.tree:
            cells["longest_link"] = _length_cell(longest_link(outcome)[0], outcome)
            cells["excess_percent"] = Cell(100 * (length / self._spanning_length(outcome, found) - 1))
            cells["forest_excess_percent"] = Cell(100 * (length / self._forest_length(outcome, found) - 1))
        return cells

    def _spanning_length(self, outcome: Outcome, found: dict[Any, Any]) -> float:
        key = found["coordinates_hash"]
        if key not in self._spanning_lengths:
            self._spanning_lengths[key] = spanning_weight(outcome.instance)
        return self._spanning_lengths[key]

    def _forest_length(self, outcome: Outcome, found: dict[Any, Any]) -> float:
        gateways = outcome.problem.equipment.gateways
        if not outcome.row_rules and len(gateways) < 2:
            return self._spanning_length(outcome, found)

        key = found["coordinates_hash"], found["rules_hash"], gateways.tobytes()
        if key not in self._forest_lengths:
            forest = spanning_forest(outcome.problem)
            self._forest_lengths[key] = network_length(outcome.instance, forest.tolist())
        return self._forest_lengths[key]


def _equipment_cells(outcome: Outcome) -> dict[str, Cell]:
    equipment = outcome.problem.equipment
    unit = " m" if outcome.instance.geography else ""
    return {
        "most_antennas": Cell(int(equipment.antennas.max())),
        "antenna_cost": Cell(equipment.antenna_cost, spelling=f"{equipment.antenna_cost:.10g}{unit}"),
    }


def _length_cell(length: float, outcome: Outcome) -> Cell:
    return Cell(length, spelling=format_length(length, outcome))
