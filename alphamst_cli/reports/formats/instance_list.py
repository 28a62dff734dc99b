"""The page's sortable list of instances, each with a small picture of its best tree."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from alphamst_cli.arrays import FloatArray
from alphamst_cli.exports.checked import checked_antennas
from alphamst_cli.exports.picture import edge_segments, wedge_outlines
from alphamst_cli.problem.errors import InputError
from alphamst_cli.records.store import load_outcome
from alphamst_cli.reports.methods import exact_methods, label
from alphamst_cli.reports.report import Report
from alphamst_cli.reports.table import EMPTY

_SIDE = 2000  # of the picture, whose coordinates are whole numbers to keep the page small
_MOST_WEDGES = 500


class Entry(NamedTuple):
    text: str
    order: float | str | None  # `None` sorts last
    is_long: bool = False


class Sketch(NamedTuple):
    """SVG path data."""

    edges: str
    wedges: str
    gateways: str
    side: int = _SIDE


class Item(NamedTuple):
    name: str
    entries: list[Entry]
    sketch: Sketch | None
    fault: str  # why a stored tree cannot be drawn


class InstanceList(NamedTuple):
    titles: list[str]
    items: list[Item]


def instance_list(report: Report) -> InstanceList:
    runs = pd.concat([section.sweep.runs for section in report.sections])
    algorithms = exact_methods(runs)
    solved = runs[runs["solved"]].sort_values("time_limit", kind="stable")  # the longest limit's run counts
    proofs = solved.set_index(["key", "method"])["cpu_seconds"].to_dict()
    has_conditions = report.frame["has_conditions"].any()
    items = []
    for key, best in report.known.to_dict("index").items():
        angle = best["angle"]
        words = best["conditions"].words
        entries = [
            Entry(best["points"], best["points"]),
            _number(best["n"], 0),
            Entry(angle, best["alpha"]),
            *([Entry(words, words, is_long=True)] if has_conditions else []),
            Entry(best["status"], best["status"]),
            _number(best["upper_bound"], 3),
            _number(best["lower_bound"], 3),
            _number(best["gap_percent"], 2),
            *(_number(proofs.get((key, name)), 2) for name in algorithms),
        ]
        sketch, fault = None, ""
        try:
            sketch = None if pd.isna(best["tree_path"]) else _sketch(best["tree_path"])
        except InputError as error:
            fault = str(error).replace(str(best["tree_path"]), best["tree_file"])
        name = ", ".join(filter(None, [best["points"], f"n = {best['n']}", f"α = {angle}", words]))
        items.append(Item(name, entries, sketch, fault))

    titles = [
        "points",
        "n",
        "α",
        *(["with"] if has_conditions else []),
        "status",
        "best tree",
        "best bound",
        "gap, %",
    ]
    return InstanceList(titles + [f"{label(name)}, s" for name in algorithms], items)


def _number(value: float | None, decimals: int) -> Entry:
    return Entry(EMPTY, None) if value is None or np.isnan(value) else Entry(f"{value:z.{decimals}f}", value)


def _sketch(path: Path) -> Sketch:
    result = load_outcome(path)
    points = result.instance.points
    equipment = result.problem.equipment
    sectors = [antenna for antenna in checked_antennas(result) if not antenna.is_dish]
    wedges = wedge_outlines(points, sectors, equipment.angles)
    drawn = np.vstack((points, wedges.reshape(-1, 2)))
    low = drawn.min(axis=0)
    high = drawn.max(axis=0)
    scale = 0.96 * _SIDE / (float((high - low).max()) or 1.0)

    def path_data(lines: FloatArray) -> str:
        corners = np.rint((lines - (low + high) / 2) * (scale, -scale) + _SIDE / 2).astype(int)
        steps = np.diff(corners, axis=1).reshape(len(corners), 2 * (lines.shape[1] - 1))
        return "".join(
            f"M{x} {y}l{' '.join(map(str, moves))}z"
            for (x, y), moves in zip(corners[:, 0].tolist(), steps.tolist(), strict=True)
        ).replace(" -", "-")

    dots = np.repeat(points[result.is_gateway, None], 2, axis=1)  # lines without length
    return Sketch(
        edges=path_data(edge_segments(result)),
        wedges=path_data(wedges) if len(points) <= _MOST_WEDGES else "",
        gateways=path_data(dots),
    )
