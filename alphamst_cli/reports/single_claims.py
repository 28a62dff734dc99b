"""Those of the paper's claims that are about single instances, and so follow from none of its tables."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from alphamst_cli.problem.angle import format_angle
from alphamst_cli.problem.check import OPTIMALITY_GAP
from alphamst_cli.problem.duration import format_duration
from alphamst_cli.reports import paper
from alphamst_cli.reports.averages import percent_of
from alphamst_cli.reports.lineup import line_up
from alphamst_cli.reports.methods import label
from alphamst_cli.reports.sweep import Sweep
from alphamst_cli.reports.verdicts import Finding, Verdict, verdict_of
from alphamst_cli.text import counted, listed

EQUAL_PERCENT = 0.01  # converged bounds differ by less than this from tolerances alone
OFTEN = 1 / 3  # the paper gives no share


def equal_bounds(sweeps: list[Sweep]) -> Iterator[Finding]:
    """A single instance could refute this claim. Each function here takes sweeps of benchmark instances."""
    both = line_up(_converged(sweeps), ("fx+", "fxy*"))
    if both.size:
        lifted, extended = both.lower_bound.T
        apart = np.abs(percent_of(lifted - extended, extended))
        is_equal = (apart <= EQUAL_PERCENT).tolist()
        evidence = (
            f"within {EQUAL_PERCENT}% on {sum(is_equal)} of {counted(both.size, 'instance')}; "
            f"the largest difference is {apart.max():.4f}%"
        )
        yield Finding("Fx+ and Fxy* give the same bound", verdict_of(is_equal, paper.INSTANCES), evidence)


def root_beats_search(sweeps: list[Sweep]) -> Iterator[Finding]:
    """Set the LP bound of Fx++ against the last bound of BCFX, where neither it nor BCFX++ finished."""
    roots = _converged(sweeps).query("method == 'fx++'").set_index("key")["lower_bound"]
    found = []
    for sweep in sweeps:
        runs = sweep.runs[sweep.runs["method"].isin(("bcfx", "bcfx++"))]
        stopped = runs[runs.groupby("key")["status"].transform(lambda own: (own == "time_limit").sum()) == 2]
        searched = stopped[(stopped["method"] == "bcfx") & stopped["key"].isin(roots.index)]
        if len(searched) and not sweep.gap_limit:
            last = searched["lower_bound"].fillna(0.0)
            wins = int((searched["key"].map(roots) > last * (1 + OPTIMALITY_GAP)).sum())
            found.append((runs["key"].nunique(), sweep.time_limit or 0.0, wins, len(searched), sweep.title))
    if not found:
        return

    instances, limit, wins, cases, title = max(found)
    claim = "The root bound of Fx++ often beats the last bound of BCFX"
    evidence = (
        f"on {wins} of the {counted(cases, 'instance')} that neither BCFX nor BCFX++ solved in {title}; "
        f"we take {OFTEN:.0%} for often"
    )
    holds = wins >= OFTEN * cases
    if instances == paper.INSTANCES and limit == paper.TIME_LIMIT:
        yield Finding(claim, verdict_of([holds], 1), evidence)
    else:
        scope = "on some graphs" if instances < paper.INSTANCES else f"at {format_duration(limit)}"
        yield Finding(claim, Verdict.AGREES if holds else Verdict.DISAGREES, evidence, scope)


def slowest_on_timed_instance(sweeps: list[Sweep]) -> Iterator[Finding]:
    """Judge the paper's claim on which variant is slowest on its timed instance.

    Only a sweep in which all three variants solved the instance can tell.
    """
    name, n = paper.TIMED_GRAPH
    variants = list(paper.TIMED_SECONDS)
    for sweep in sweeps:
        runs = sweep.runs[sweep.runs["coordinates_hash"] == paper.benchmark_hashes()[name, n]]
        lineup = line_up(runs[runs["alpha"] == paper.TIMED_ANGLE], variants)
        if not lineup.size or not lineup.solved.all():
            continue
        seconds = dict(zip(variants, lineup.seconds[0].tolist(), strict=True))
        holds = max(variants, key=seconds.__getitem__) == paper.BEST_VARIANT
        times = listed([f"{label(variant)} {time:.0f} s" for variant, time in seconds.items()])
        claim = (
            f"On {name} (n = {n}) at {format_angle(paper.TIMED_ANGLE)}, BCFX++ is the slowest of the three"
        )
        cause = "" if holds else "; we use SCIP, and the paper XPRESS"
        yield Finding(claim, verdict_of([holds], 1), f"{times} in {sweep.title}{cause}")
        return


def new_certificates(sweeps: list[Sweep]) -> Iterator[Finding]:
    """Say why the claim cannot be judged, where a sweep ran BCFX++ on the whole benchmark."""
    if any(sweep.is_on_grid and (sweep.runs["method"] == paper.BEST_VARIANT).any() for sweep in sweeps):
        yield Finding(
            "BCFX++ gives 8 new certificates, 2 at π/3 and 6 at 2π/3",
            Verdict.UNTESTABLE,
            "they are new against an earlier study's runs, and only the paper's supplement names them; "
            "we have neither list, and our graphs are a reconstruction",
        )


def _converged(sweeps: list[Sweep]) -> pd.DataFrame:
    bounds = pd.concat([sweep.bounds for sweep in sweeps])
    return bounds[bounds["status"] == "optimal"].drop_duplicates(["key", "method"])
