"""The records that may share a table: one folder, one time limit, one gap limit."""

import math
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from alphamst_cli.problem.duration import format_duration
from alphamst_cli.reports.lineup import Lineup
from alphamst_cli.reports.methods import exact_methods
from alphamst_cli.reports.paper import GRAPHS, PAPER_ANGLES, TIME_LIMIT, VARIANTS
from alphamst_cli.reports.seeds import one_for_each_seed, pooled
from alphamst_cli.reports.table import ABOUT, Table, ratio_sign
from alphamst_cli.text import listed

PUBLISHED_FOLDER = "published"
MIXED_SETUPS = "The runs may differ in their machines or versions."

_MOST_TITLES = 3


def share_a_setup(records: pd.DataFrame) -> bool:
    """Tell whether the records have one CPU model and the same versions, so that their times compare."""
    models = set(filter(None, records["cpu_model"]))
    return len(models) <= 1 and records["versions"].nunique() <= 1


@dataclass(frozen=True, eq=False)
class Sweep:
    name: str
    time_limit: float | None
    records: pd.DataFrame
    known: pd.DataFrame  # `best_known` of the whole report
    gap_limit: float | None = None

    @cached_property
    def by_seed(self) -> pd.DataFrame:
        """One record for each instance, method and seed."""
        return one_for_each_seed(self.records)

    @cached_property
    def counted(self) -> pd.DataFrame:
        """One row for each instance and method, pooled over the seeds."""
        return pooled(self.by_seed)

    @property
    def has_seeds(self) -> bool:
        """Tell whether some method ran with several seeds on one instance."""
        return len(self.by_seed) > len(self.counted)

    @property
    def is_own_study(self) -> bool:
        """Tell whether the sweep has several seeds, or methods with a user's parameters, name or code."""
        return self.has_seeds or bool(self.records["is_entry"].any())

    @cached_property
    def compares_algorithms(self) -> bool:
        """Tell whether its counts of certificates say more than the list of its best trees does."""
        exact = set(exact_methods(self.runs))
        return bool((self.angles_on_grid and len(self.runs)) or len(exact) > 1 or exact & set(VARIANTS))

    def fullness(self, table: Table | None = None) -> tuple[int, int, float]:
        """Rank sweeps by what they have for a table: variants' runs, then all runs, then the time limit."""
        runs = self.bounds if table and table.is_of_bounds else self.runs
        if table and table.methods:
            runs = runs[runs["method"].isin(table.methods)]
        return int(runs["method"].isin(VARIANTS).sum()), len(runs), self.time_limit or 0

    @cached_property
    def runs(self) -> pd.DataFrame:
        return self.counted[~self.counted["is_bound"]]

    @cached_property
    def bounds(self) -> pd.DataFrame:
        return self.counted[self.counted["is_bound"]]

    @property
    def limit_text(self) -> str:
        time = "no time limit" if self.time_limit is None else f"limit {format_duration(self.time_limit)}"
        return f"{time}, gap {100 * self.gap_limit:g}%" if self.gap_limit else time

    @property
    def title(self) -> str:
        return f"{self.name} ({self.limit_text}{self.release_text})"

    @cached_property
    def releases(self) -> list[str]:
        """The releases of alphamst that wrote the records."""
        found = {dict(versions).get("alphamst") for versions in self.records["versions"].unique()}
        return sorted(filter(None, found))

    @property
    def release_text(self) -> str:
        """Name the releases after a comma, if the sweep is published: it may be older than this one."""
        if not (self.is_published and self.releases):
            return ""
        return f", release{'s' * (len(self.releases) > 1)} {listed(self.releases)}"

    @cached_property
    def angle_names(self) -> dict[float, str]:
        return dict(sorted(zip(self.records["alpha"], self.records["angle"], strict=True)))

    @cached_property
    def is_published(self) -> bool:
        """A user may have a folder of that name too, so the instances must be the paper's."""
        folder = self.records["path"].iloc[0].parent
        return folder.parent.name == PUBLISHED_FOLDER and bool(self.records["is_benchmark"].all())

    @cached_property
    def has_one_setup(self) -> bool:
        """Tell whether the times of all its algorithms' runs can be compared."""
        return share_a_setup(self.runs)

    def speed_up_sign(self, top_is_cut_off: object, bottom_is_cut_off: object) -> str:
        """Time-outs give a limit only if nothing else differs between the two sides."""
        return ratio_sign(top_is_cut_off, bottom_is_cut_off) if self.has_one_setup else ABOUT

    def is_as_in_paper(self, runs: Lineup, alpha: float | None) -> bool:
        """Tell whether these runs at one angle are of all the paper's graphs, and had its limit or needed
        none.
        """
        needed_no_limit = runs.solved.all() and (runs.seconds <= TIME_LIMIT).all()
        has_all_graphs = alpha in self.angles_on_grid and runs.size == GRAPHS
        return has_all_graphs and bool(self.time_limit == TIME_LIMIT or needed_no_limit)

    @cached_property
    def angles_on_grid(self) -> frozenset[float]:
        """The paper's angles at which the sweep has most of the paper's graphs, and no other.

        On a handful of graphs, or with rules, equipment or a gap limit, the paper's figures would mislead.
        """
        if self.gap_limit or self.records["has_conditions"].any():
            return frozenset()
        angles = set()
        for alpha in PAPER_ANGLES:
            records = self.records[self.records["alpha"] == alpha]
            if records["key"].nunique() > GRAPHS / 2 and records["is_benchmark"].all():
                angles.add(alpha)
        return frozenset(angles)

    @property
    def is_on_grid(self) -> bool:
        """Tell whether the paper's totals apply too."""
        return self.angles_on_grid == set(PAPER_ANGLES) == set(self.records["alpha"])


def titles_of(sweeps: list[Sweep]) -> str:
    """A few by name, and the rest by their number."""
    titles = [sweep.title for sweep in sweeps[:_MOST_TITLES]]
    more = len(sweeps) - _MOST_TITLES
    return ", ".join(titles) + (f" and {more} more" if more > 0 else "")


def split_into_sweeps(frame: pd.DataFrame, known: pd.DataFrame) -> list[Sweep]:
    sweeps = []
    for _, records in frame.groupby(["sweep", "time_limit", "gap_limit"], dropna=False):
        first = records.iloc[0]
        time, gap = (
            None if math.isnan(first[key]) else float(first[key]) for key in ("time_limit", "gap_limit")
        )
        sweeps.append(Sweep(first["sweep"], time, records, known, gap))
    return sweeps
