"""Charts that compare algorithms."""

from collections.abc import Iterator, Mapping
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from alphamst_cli.arrays import FloatArray
from alphamst_cli.reports.formats.drawing import Chart, finished_chart, legend_text, mark_angles, new_axes
from alphamst_cli.reports.lineup import SHORTEST_TIME, Lineup, line_up
from alphamst_cli.reports.methods import exact_methods, label, methods_in
from alphamst_cli.reports.sweep import Sweep
from alphamst_cli.reports.tables.root_gaps import with_gaps
from alphamst_cli.text import counted

# Okabe and Ito's colours, with dashes for readers who still cannot tell them apart.
# A variant looks like the formulation that it rests on.
_LOOKS = {
    ("bcfx", "fx"): ("#777777", ":"),
    ("bcfxy", "fxy"): ("#e69f00", "--"),
    ("bcfxy*", "fxy*"): ("#009e73", "-."),
    ("bcfx++", "fx++"): ("#0072b2", "-"),
    ("bcfx+", "fx+"): ("#cc79a7", ":"),
    ("layered",): ("#d55e00", "-"),
    ("bends",): ("#d55e00", "--"),
}
# Five colours and three dashes give fifteen looks before one repeats.
_SPARE_COLOURS = ("#000000", "#56b4e9", "#882255", "#999933", "#332288")
_SPARE_DASHES = ("--", "-.", ":")  # a line that lies under a dashed one still shows

Looks = dict[str, dict[str, Any]]  # by method; each looks the same in all charts of a sweep


def charts_of(sweep: Sweep) -> Iterator[Chart]:
    algorithms = methods_in(sweep.runs)
    looks = _looks(algorithms)
    exact = {name: looks[name] for name in exact_methods(sweep.runs)}
    if exact and (runs := line_up(sweep.runs, list(exact))).solved.any():
        scope = f"On the {counted(runs.size, 'instance')} that every exact algorithm ran."
        yield finished_chart("Solved over time", scope, _solved_over_time(runs, exact, sweep.time_limit))
        if len(exact) > 1:
            note = f"The share solved within a factor of the fastest algorithm's time. {scope}"
            yield finished_chart("Performance profile", note, _performance_profile(runs, exact))
    if len(algorithms) > 1 and np.isfinite(excesses := tree_excesses(line_up(sweep.runs, algorithms))).any():
        note = (
            "The share of instances on which the algorithm's tree is within so much of the best one. On the "
            f"{counted(len(excesses), 'instance')} with a tree that every algorithm ran."
        )
        yield finished_chart("Quality profile", note, _quality_profile(excesses, looks))
    if not (gaps := with_gaps(sweep.runs, "root_bound")).empty:
        note = "The bound that a search had before it branched, where it recorded one, against the best tree."
        yield finished_chart(
            "Gap at the root of the search", note, _gaps_by_angle(gaps, sweep.angle_names, looks)
        )


def proof_times(runs: Lineup) -> FloatArray:
    return np.where(runs.solved, np.maximum(runs.seconds, SHORTEST_TIME), np.inf)


def performance_ratios(runs: Lineup) -> FloatArray:
    """Each time over the instance's best; infinite for a run without a proof."""
    times = proof_times(runs)
    return np.divide(times, times.min(axis=1, keepdims=True), out=times.copy(), where=runs.solved)


def tree_excesses(runs: Lineup) -> FloatArray:
    """Give each tree's percent above the best, on the instances that have one; infinite for no tree."""
    runs = runs.where(runs.best_tree[:, 0] > 0)
    return np.nan_to_num(100 * (runs.upper_bound / runs.best_tree - 1), nan=np.inf, posinf=np.inf)


def _quality_profile(excesses: FloatArray, looks: Looks) -> Axes:
    widest = max(1.05 * excesses[np.isfinite(excesses)].max(), 1.0)
    axes = _staircases(excesses, looks, (0, widest), step=100 / len(excesses))
    axes.set(xlabel="above the best tree, %", ylabel="instances, %", ylim=(0, 103))
    return axes


def _solved_over_time(runs: Lineup, looks: Looks, limit: float | None) -> Axes:
    times = proof_times(runs)
    span = (times.min() / 1.5, max(limit or 0, times[runs.solved].max() * 1.05))
    axes = _staircases(times, looks, span, step=1)
    axes.set(xlabel="CPU seconds", ylabel="instances solved", ylim=(0, runs.size * 1.03))
    axes.yaxis.set_major_locator(MaxNLocator(6, integer=True))
    return axes


def _performance_profile(runs: Lineup, looks: Looks) -> Axes:
    ratios = performance_ratios(runs)
    axes = _staircases(ratios, looks, (1, 2 * ratios[runs.solved].max()), step=100 / runs.size)
    axes.set(xlabel="time over the fastest algorithm's", ylabel="instances, %", ylim=(0, 103))
    return axes


def _staircases(values: FloatArray, looks: Looks, span: tuple[float, float], step: float) -> Axes:
    """Draw for each column a line that rises by `step` at each of its finite values.

    The scale is logarithmic, unless it starts at 0.
    """
    axes = new_axes()
    for column, look in zip(values.T, looks.values(), strict=True):
        rises = np.sort(column[np.isfinite(column)])
        heights = step * np.r_[np.arange(len(rises) + 1), len(rises)]
        axes.step(np.r_[span[0], rises, span[1]], heights, where="post", **look)
    axes.set(xscale="log" if span[0] else "linear", xlim=span)
    if not span[0]:
        return axes
    axes.xaxis.set_major_locator(LogLocator(subs=(1,) if span[1] > 100 * span[0] else (1, 2, 5)))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axes.xaxis.set_minor_formatter(NullFormatter())
    return axes


def _gaps_by_angle(gaps: pd.DataFrame, angle_names: Mapping[float, str], looks: Looks) -> Axes:
    axes = new_axes()
    for name in methods_in(gaps):
        look = looks[name]
        means = gaps[gaps["method"] == name].groupby("alpha")["gap"].mean()
        axes.plot(np.degrees(means.index), means.to_numpy(), marker="o", markersize=4, clip_on=False, **look)
    mark_angles(axes, angle_names)
    axes.set(ylabel="mean gap, %", ylim=(min(0, axes.dataLim.y0), None))
    return axes


def _looks(methods: list[str]) -> Looks:
    spare = zip(cycle(_SPARE_COLOURS), cycle(_SPARE_DASHES))
    looks = {}
    for name in methods:
        colour, dashes = next((look for names, look in _LOOKS.items() if name in names), None) or next(spare)
        looks[name] = {"color": colour, "linestyle": dashes, "label": legend_text(label(name))}
    return looks
