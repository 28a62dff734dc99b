"""Do all records of an instance agree? A lightest tree is set against every claim of a bound.

Records with other rules or equipment are of another instance, and are not compared. Stricter rules can even
lower the optimum, when they cut the sites into groups that get a tree each.
"""

from typing import Any

import pandas as pd

from alphamst_cli.problem.check import OPTIMALITY_GAP
from alphamst_cli.problem.outcome import Status
from alphamst_cli.reports.methods import label

# An optimum may be this gap above its own bound, and that bound as far above a tree.
TOLERANCE = 2 * OPTIMALITY_GAP


def contradictions(frame: pd.DataFrame) -> list[str]:
    """Give a sentence for each record that fails its check, or that a tree of any sweep refutes."""
    lightest = frame.sort_values(["upper_bound", "solved"], ascending=[True, False]).drop_duplicates("twins")
    trees = {row.twins: row for row in lightest.itertuples()}
    wrong = [
        f"{_instance(row)}: {_who(row)} is wrong, and not counted: {row.fault}."
        for row in frame[frame["fault"] != ""].itertuples()
    ]
    return wrong + [_describe(row, trees[row.twins]) for row in _refuted(frame).itertuples()]


def contradicted_instances(records: pd.DataFrame) -> set[str]:
    return {*_refuted(records)["key"], *records.loc[records["fault"] != "", "key"]}


def _refuted(records: pd.DataFrame) -> pd.DataFrame:
    optimum = records["upper_bound"].where(records["status"] == Status.OPTIMAL)
    claims = pd.concat([records["lower_bound"], records["root_bound"], optimum], axis=1).max(axis=1)
    claims = claims.mask(records["status"] == Status.INFEASIBLE, float("inf"))
    return records[claims > records["best_tree"] * (1 + TOLERANCE)]


def _describe(claim: Any, tree: Any) -> str:
    ceiling = tree.upper_bound * (1 + TOLERANCE)
    has_tree = f"{_who(tree)} has a tree of weight {tree.upper_bound:.10g}"
    if claim.status == Status.INFEASIBLE:
        fault = f"{_who(claim)} says that no tree exists, but {has_tree}"
    elif claim.status == Status.OPTIMAL and claim.upper_bound > ceiling:
        proves = f"{_who(claim)} proves {claim.upper_bound:.10g} optimal"
        if tree.status == Status.OPTIMAL:
            fault = f"two optima differ: {proves}, and {_who(tree)} {tree.upper_bound:.10g}"
        else:
            fault = f"a tree is lighter than an optimum: {proves}, but {has_tree}"
    else:
        bound = claim.lower_bound if claim.lower_bound > ceiling else claim.root_bound
        fault = f"a lower bound is above a tree: {_who(claim)} gives {bound:.10g}, but {has_tree}"
    return f"{_instance(claim)}: {fault}."


def _instance(record: Any) -> str:
    parts = record.points, f"n = {record.n}", f"α = {record.angle}", record.conditions.words
    return ", ".join(filter(None, parts))


def _who(record: Any) -> str:
    return f"{'the bound ' if record.is_bound else ''}{label(record.method)} ({record.file})"
