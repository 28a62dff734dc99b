"""What all of a report's charts share."""

import base64
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from alphamst_cli.exports.picture import figure_bytes
from alphamst_cli.text import printable, shortened

_MOST_ANGLE_LABELS = 8


class Chart(NamedTuple):
    title: str
    note: str
    figure: Figure

    def as_bytes(self, kind: str) -> bytes:
        return figure_bytes(self.figure, kind)

    @property
    def address(self) -> str:
        """The chart as a data URL."""
        return f"data:image/svg+xml;base64,{base64.b64encode(self.as_bytes('svg')).decode()}"


def new_axes() -> Axes:
    axes = Figure(figsize=(4.8, 3.1)).add_subplot()
    axes.grid(color="0.92")
    axes.spines[["top", "right"]].set_visible(False)
    return axes


def mark_angles(axes: Axes, names: Mapping[float, str]) -> None:
    if len(names) <= _MOST_ANGLE_LABELS:
        axes.set_xticks(np.degrees(list(names)), names.values())
        axes.set_xlabel("α")
    else:
        axes.set_xlabel("α in degrees")


def legend_text(name: str) -> str:
    return shortened(printable(name), 36)


def finished_chart(title: str, note: str, axes: Axes, columns: int = 3) -> Chart:
    lines = axes.get_lines()
    names = [str(line.get_label()) for line in lines]
    legend = axes.legend(
        lines, names, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=columns, frameon=False
    )
    for text in legend.get_texts():
        text.set_parse_math(False)
    assert isinstance(axes.figure, Figure)
    return Chart(title, note, axes.figure)
