"""Several methods' results, side by side on the instances that all of them have."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from alphamst_cli.arrays import BoolArray, FloatArray

SHORTEST_TIME = 0.01  # a ratio of shorter times is noise


class Lineup(NamedTuple):
    """Arrays with a row for each instance and a column for each method. A missing number is NaN."""

    alpha: FloatArray
    solved: BoolArray
    gave_up: BoolArray  # an exact run that reached no goal
    seconds: FloatArray  # one that gave up is charged its whole limit
    seconds_to_solve: FloatArray  # of the same search in any sweep, with whatever limit
    nodes: FloatArray
    upper_bound: FloatArray
    lower_bound: FloatArray
    best_tree: FloatArray  # over all sweeps

    @property
    def size(self) -> int:
        return len(self.alpha)

    def where(self, keep: BoolArray | np.bool_) -> "Lineup":
        return Lineup._make(array[keep] for array in self)

    def at(self, alpha: float | None) -> "Lineup":
        """The instances of one angle, or of all."""
        return self if alpha is None else self.where(self.alpha[:, 0] == alpha)


def line_up(rows: pd.DataFrame, methods: Sequence[str]) -> Lineup:
    """`rows` holds one row for each instance and method. One that was cut short had no fair chance."""
    rows = rows[rows["method"].isin(methods) & ~rows["cut_short"]]
    rows = rows[rows.groupby("key")["key"].transform("size") == len(methods)]
    places = {method: place for place, method in enumerate(methods)}
    rows = rows.assign(place=rows["method"].map(places)).sort_values(["key", "place"])
    return Lineup._make(
        rows[field].to_numpy(bool if field in ("solved", "gave_up") else float).reshape(-1, len(methods))
        for field in Lineup._fields
    )
