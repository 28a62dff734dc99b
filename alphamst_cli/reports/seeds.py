"""Pool the runs of one method on one instance over their seeds."""

import pandas as pd

METHOD_ON_INSTANCE = ["key", "is_bound", "method"]

_AVERAGED = ["upper_bound", "lower_bound", "root_bound", "gap_percent", "cpu_seconds", "seconds", "nodes"]


def one_for_each_seed(records: pd.DataFrame) -> pd.DataFrame:
    """Drop the repeats of a run. One that ran to its end comes before one that was cut short."""
    in_order = records.sort_values(["cut_short", "seed", "file"])
    return in_order.drop_duplicates([*METHOD_ON_INSTANCE, "seed"])


def pooled(runs: pd.DataFrame) -> pd.DataFrame:
    """Give one row for each instance and method, from one for each seed.

    Its figures are means over the seeds that have them. It is solved if every seed is, and cut short if any
    is. Its status and file are those of a seed that did worst.
    """
    seeds = runs.groupby(METHOD_ON_INSTANCE)
    pooled_runs = runs.assign(
        **seeds[_AVERAGED].transform("mean"),
        seconds_to_solve=seeds["seconds_to_solve"]
        .transform("mean")
        .where(_all_have(runs, "seconds_to_solve")),
        seconds_spread=seeds["cpu_seconds"].transform("std"),
        tree_spread=seeds["upper_bound"].transform("std"),
        seeds=seeds["seed"].transform("size"),
        solved_seeds=seeds["solved"].transform("sum"),
        solved=seeds["solved"].transform("all"),
        gave_up=seeds["gave_up"].transform("any"),
        cut_short=seeds["cut_short"].transform("any"),
    )
    worst_first = runs.sort_values(["cut_short", "solved", "seed"], ascending=[False, True, True])
    worst = worst_first.drop_duplicates(METHOD_ON_INSTANCE)
    return pooled_runs[pooled_runs.index.isin(worst.index)]


def _all_have(runs: pd.DataFrame, column: str) -> pd.Series:
    return runs[column].notna().groupby([runs[key] for key in METHOD_ON_INSTANCE]).transform("all")
