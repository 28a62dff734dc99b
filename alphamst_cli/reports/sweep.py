"""The records that may share a table: one folder, one time limit."""

import math
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from alphamst_cli.problem.duration import format_duration
from alphamst_cli.reports.paper import GRAPHS, PAPER_ANGLES, benchmark_hashes


@dataclass(frozen=True, eq=False)
class Sweep:
    name: str
    time_limit: float | None
    records: pd.DataFrame

    @cached_property
    def counted(self) -> pd.DataFrame:
        """For each instance and method, the lowest seed that ran to its end: never the luckiest."""
        in_order = self.records.sort_values(["cut_short", "seed", "file"])
        return in_order.drop_duplicates(["key", "is_bound", "method"])

    @cached_property
    def runs(self) -> pd.DataFrame:
        return self.counted[~self.counted["is_bound"]]

    @cached_property
    def bounds(self) -> pd.DataFrame:
        return self.counted[self.counted["is_bound"]]

    @property
    def limit_text(self) -> str:
        return "no time limit" if self.time_limit is None else f"limit {format_duration(self.time_limit)}"

    @property
    def title(self) -> str:
        return f"{self.name} ({self.limit_text})"

    @cached_property
    def angles_on_grid(self) -> frozenset[float]:
        """The paper's angles at which the sweep has most of the paper's graphs, and no other.

        On a handful of graphs the paper's figures would only mislead.
        """
        angles = set()
        for alpha in PAPER_ANGLES:
            graphs = set(self.records.loc[self.records["alpha"] == alpha, "coordinates_hash"])
            if len(graphs) > GRAPHS / 2 and graphs <= benchmark_hashes():
                angles.add(alpha)
        return frozenset(angles)

    @property
    def is_on_grid(self) -> bool:
        """Whether the paper's totals apply too."""
        return self.angles_on_grid == set(PAPER_ANGLES) == set(self.records["alpha"])


def split_into_sweeps(frame: pd.DataFrame) -> list[Sweep]:
    sweeps = []
    for _, records in frame.groupby(["sweep", "time_limit"], dropna=False):
        name, limit = records["sweep"].iloc[0], float(records["time_limit"].iloc[0])
        sweeps.append(Sweep(name, None if math.isnan(limit) else limit, records))
    return sweeps
