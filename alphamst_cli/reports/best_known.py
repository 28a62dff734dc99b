"""All that a set of records says about each instance."""

import pandas as pd

from alphamst_cli.problem.check import OPTIMALITY_GAP
from alphamst_cli.problem.outcome import Status
from alphamst_cli.reports.averages import gap_percent
from alphamst_cli.reports.cross_check import contradicted_instances

OPEN, CONTRADICTED = "open", "contradicted"

_OF_THE_INSTANCE = (
    *("label", "points", "n", "alpha", "angle", "conditions"),
    *("coordinates_hash", "rules_hash", "equipment_hash", "path", "twins", "is_plan"),
)


def best_known(records: pd.DataFrame) -> pd.DataFrame:
    """A row for each instance: its lightest tree and highest bound, their files, and its status.

    Bounds from a user's code are only claims, and do not count.
    """
    instances = records.drop_duplicates("key").set_index("key")
    runs = records[~records["is_bound"]]
    trusted = records[records["code_hash"] == ""]
    trees = _first(records, "upper_bound", instances, ascending=True)
    bounds = _first(trusted, "lower_bound", instances, ascending=False)
    best = instances[list(_OF_THE_INSTANCE)].assign(
        upper_bound=trees["upper_bound"],
        lower_bound=bounds["lower_bound"],
        longest_run=runs.groupby("key")["cpu_seconds"].max(),
        tree_file=trees["file"],
        tree_path=trees["path"],
        tree_key=trees["key"],
        bound_file=bounds["file"],
    )
    upper, lower = best["upper_bound"], best["lower_bound"]
    status = pd.Series(OPEN, index=best.index)
    status[lower >= upper * (1 - OPTIMALITY_GAP)] = Status.OPTIMAL.value
    status[best["twins"].isin(trusted.loc[trusted["status"] == Status.INFEASIBLE, "twins"])] = "infeasible"
    status[best.index.isin(contradicted_instances(records))] = CONTRADICTED
    lower = lower.mask((status == Status.OPTIMAL) & (lower > upper), upper)  # above by rounding only
    best = best.assign(status=status, lower_bound=lower, gap_percent=gap_percent(lower, upper))
    order = best["conditions"].map(lambda conditions: conditions.order)
    return best.assign(order=order).sort_values(["points", "n", "order", "alpha"])


def _first(records: pd.DataFrame, column: str, instances: pd.DataFrame, ascending: bool) -> pd.DataFrame:
    """Find the best record by the column for each instance and its twins. Among equals, one is solved."""
    ranked = records.dropna(subset=column).sort_values(
        [column, "solved", "file"], ascending=[ascending, False, True]
    )
    return (
        ranked.drop_duplicates("twins")
        .set_index("twins")
        .reindex(instances["twins"])
        .set_axis(instances.index)
    )
