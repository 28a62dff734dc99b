"""Charts of a user's best trees: by angle, length against antennas, and a plan's cost against a limit."""

import textwrap
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from alphamst_cli.arrays import FloatArray
from alphamst_cli.exports.numbers import format_amount
from alphamst_cli.reports.formats.drawing import Chart, finished_chart, legend_text, mark_angles, new_axes
from alphamst_cli.reports.table import Row, Table
from alphamst_cli.reports.tables.answers import ANSWERS, TRADE_OFF
from alphamst_cli.reports.tables.plans import COST_AGAINST, VARIED
from alphamst_cli.text import printable, shortened

_MOST_LEVEL_TICKS = 7  # more are set at a slant
_LINE_LOOKS = tuple(
    zip(("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"), "os^Dv*", strict=True)
)


def charts_of_table(table: Table) -> Iterator[Chart]:
    if table.key == ANSWERS:
        yield from _answer_charts(table)
    elif table.key == TRADE_OFF:
        yield from _trade_off_charts(table)
    elif table.key.startswith(COST_AGAINST):
        found = [row for row in table.rows if row.cells["cost"].value is not None]
        for (point_set,), rows in _grouped(found, lambda row: (_point_set(row),)).items():
            yield from _cost_charts(table, point_set, rows)


def _cost_charts(table: Table, point_set: str, rows: list[Row]) -> Iterator[Chart]:
    """Chart one point set's cost against the limit or price that the table varies."""
    places = _places_on_axis(rows)
    all_lines = list(_grouped(rows, _series_names).items())
    for first in range(0, len(all_lines), len(_LINE_LOOKS)):
        axes = new_axes()
        for (names, line), look in zip(all_lines[first:], _LINE_LOOKS, strict=False):
            points = [(places[row.cells[VARIED].value], row.cells["cost"].value) for row in line]
            _draw_line(axes, line, np.array(points, float), names, look)

        ticks = {places[row.cells[VARIED].value]: str(row.cells[VARIED].spelling).split()[0] for row in rows}
        axes.set_xticks(list(ticks), ticks.values(), rotation=45 * (len(ticks) > _MOST_LEVEL_TICKS))
        axes.set_xlabel(next(column.title for column in table.columns if column.key == VARIED))
        units = {str(row.cells["cost"].spelling).partition(" ")[2] for row in rows}
        axes.set_ylabel(", ".join(filter(None, ["cost", units.pop() * (not units)])), parse_math=False)
        axes.yaxis.set_major_formatter(lambda cost, _: format_amount(cost))
        yield finished_chart(table.title, " ".join([f"{point_set}.", *_open_marks(rows)]), axes, 1)


def _series_names(row: Row) -> tuple[str, ...]:
    return f"α = {row.cells['angle'].value}", str(row.cells["conditions"].value)


def _places_on_axis(rows: list[Row]) -> dict[object, float]:
    """Set the values to scale, and an infinite one after them. Where some would crowd, space all evenly."""
    values = np.unique([row.cells[VARIED].value or 0 for row in rows]).astype(float)
    finite = values[np.isfinite(values)]
    if len(finite) < 2 or np.diff(finite).min() < np.ptp(finite) / 12:
        return {value: place for place, value in enumerate(values.tolist())}
    return dict(zip(values.tolist(), np.minimum(values, finite[-1] + np.ptp(finite) / 3), strict=True))


def _answer_charts(answers: Table) -> Iterator[Chart]:
    """A line for each point set with its rules and equipment, over the angles at which it has a tree."""
    rows = [row for row in answers.rows if row.cells["longest_link"].value is not None]
    if len({row.alpha for row in rows}) < 2:
        return

    is_one_set = len(set(map(_point_set, rows))) == 1

    def names_of(row: Row) -> tuple[str, ...]:
        words = str(row.cells["conditions"].value)
        return ("" if is_one_set and words else _point_set(row)), words

    lines = _grouped(rows, names_of)
    drawn = dict(list(lines.items())[: len(_LINE_LOOKS)])
    rows = [row for line in drawn.values() for row in line]
    notes = _open_marks(rows)
    if len(drawn) < len(lines):
        notes.append(f"The first {len(drawn)} of {len(lines)} lines; the table has all.")

    for key, title, measure in (
        ("forest_excess_percent", "What the angle costs", "excess, %"),
        ("longest_link", "The longest link", _length_title(rows, "longest_link")),
    ):
        axes = new_axes()
        for (names, line), look in zip(drawn.items(), _LINE_LOOKS, strict=False):
            places = [(np.degrees(row.alpha or 0), row.cells[key].value) for row in line]
            _draw_line(axes, line, np.array(places, float), names, look)
        mark_angles(axes, {row.alpha or 0: str(row.cells["angle"].value) for row in rows})
        axes.set(ylabel=measure, ylim=(0, 1.08 * axes.dataLim.y1 or 1))
        yield finished_chart(title, " ".join(notes), axes, _legend_columns(axes))


def _trade_off_charts(table: Table) -> Iterator[Chart]:
    """Chart length against antennas for each point set.

    Along a line, only the antennas' cost changes, or else only their number.
    """
    found = [row for row in table.rows if row.cells["length"].value is not None]
    for (point_set,), rows in _grouped(found, lambda row: (_point_set(row),)).items():
        yield from _trade_off_charts_of(point_set, rows)


def _trade_off_charts_of(point_set: str, rows: list[Row]) -> Iterator[Chart]:
    costs = {row.cells["antenna_cost"].value for row in rows if row.cells["most_antennas"].value != 1}
    varied = "antenna_cost" if len(costs) > 1 else "most_antennas"
    marks = "the cost of an extra antenna" if len(costs) > 1 else "the most antennas per site"

    def names(row: Row) -> tuple[str, ...]:
        antennas = f"antennas per site: {row.cells['most_antennas'].spelling}" if len(costs) > 1 else ""
        return str(row.cells["angle"].value), antennas, str(row.cells["conditions"].value)

    all_lines = list(_grouped(rows, names).items())
    for first in range(0, len(all_lines), len(_LINE_LOOKS)):
        axes = new_axes()
        labels: dict[tuple[float, ...], list[str]] = {}
        for (name, line), look in zip(all_lines[first:], _LINE_LOOKS, strict=False):
            line = sorted(line, key=lambda row: row.cells[varied].value or 0)
            places = np.array(
                [(row.cells["antennas"].value, row.cells["length"].value) for row in line], float
            )
            _draw_line(axes, line, places, name, look)
            for row, place in zip(line, places.tolist(), strict=True):
                if varied == "antenna_cost" and row.cells["most_antennas"].value == 1:
                    continue  # it can have no extra antenna, whatever the cost
                labels.setdefault(tuple(place), []).append(legend_text(str(row.cells[varied].spelling)))

        for (x, y), texts in labels.items():
            text = ", ".join(dict.fromkeys(texts))
            axes.annotate(text, (x, y), xytext=(5, 4), textcoords="offset points", size=8, parse_math=False)
        axes.set(xlabel="antennas in all", ylabel=_length_title(rows, "length"))
        axes.margins(0.1)
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
        axes.ticklabel_format(useOffset=False, scilimits=(-4, 9))
        note = " ".join([f"{point_set}. Beside each mark: {marks}.", *_open_marks(rows)])
        yield finished_chart("Length against antennas", note, axes, _legend_columns(axes))


def _grouped(rows: list[Row], names: Callable[[Row], tuple[str, ...]]) -> dict[tuple[str, ...], list[Row]]:
    groups: dict[tuple[str, ...], list[Row]] = {}
    for row in rows:
        groups.setdefault(names(row), []).append(row)
    return groups


def _point_set(row: Row) -> str:
    return f"{row.cells['instance'].spelling}, n = {row.cells['n'].value}"


def _draw_line(
    axes: Axes, rows: list[Row], places: FloatArray, names: tuple[str, ...], look: tuple[str, str]
) -> None:
    style: dict[str, Any] = {"color": look[0], "marker": look[1], "clip_on": False}
    # The words are what tells two lines apart, so they are wrapped and not cut.
    words = ", ".join(filter(None, [shortened(names[0], 48), *names[1:]]))
    axes.plot(*places.T, label=textwrap.fill(printable(words), 56), **style)
    is_open = [row.cells["status"].value != "optimal" for row in rows]
    axes.scatter(*places[is_open].T, facecolors="white", zorder=3, **style)


def _open_marks(rows: list[Row]) -> list[str]:
    is_any_open = any(row.cells["status"].value != "optimal" for row in rows)
    return ["A hollow mark is not proven optimal."] if is_any_open else []


def _length_title(rows: list[Row], key: str) -> str:
    return "length, m" if all(str(row.cells[key].spelling).endswith(" m") for row in rows) else "length"


def _legend_columns(axes: Axes) -> int:
    return 2 if all(len(str(line.get_label())) < 22 for line in axes.get_lines()) else 1
