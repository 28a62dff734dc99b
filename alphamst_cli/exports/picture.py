"""The picture of a tree, with each antenna's wedge."""

import io
import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from alphamst_cli.arrays import FloatArray
from alphamst_cli.exports.checked import checked_antennas
from alphamst_cli.exports.colours import TREE_COLOURS, site_colours
from alphamst_cli.exports.labels import FONT_SIZE, font_families, label_texts, place_labels, place_on_top
from alphamst_cli.exports.marks import draw_links, draw_sites, zoom_of
from alphamst_cli.exports.plan_summary import headline
from alphamst_cli.files import write_atomically
from alphamst_cli.problem.angle import format_angle, format_degrees
from alphamst_cli.problem.antennas import Antenna
from alphamst_cli.problem.check import extra_antennas, network_cost
from alphamst_cli.problem.errors import InputError
from alphamst_cli.problem.outcome import Outcome
from alphamst_cli.text import counted, printable, shortened

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

WEDGE_COLOUR = "#f4a23b"
_REQUIRED_COLOUR = "#2a9d8f"
_FORBIDDEN_COLOUR = "#d62828"
_ALLOWED_COLOUR = "#c9ced6"

# Without a date, the same result gives the same file.
_METADATA = {"svg": {"Date": None}, "png": {}, "pdf": {"CreationDate": None}}
_DOTS_PER_INCH = 170
_MOST_LISTED_LINKS = 12  # for each point; a longer list would hide the tree, and is not drawn
_TITLE_WIDTH = 70  # characters
_USUAL_LINK_INCHES = 0.08


def check_picture_path(path: Path) -> None:
    if path.suffix[1:].lower() not in _METADATA:
        raise InputError(f"cannot tell the picture's format from {path.name!r}: end it in .svg, .png or .pdf")


def save_picture(outcome: Outcome, path: Path) -> None:
    """Draw the tree into an SVG, PNG or PDF file."""
    check_picture_path(path)
    write_atomically(path, figure_bytes(draw_tree(outcome), path.suffix[1:].lower()))


def figure_bytes(figure: "Figure", kind: str) -> bytes:
    from matplotlib import rc_context

    data = io.BytesIO()
    settings = rc_context({"svg.fonttype": "none", "svg.hashsalt": "alphamst", "pdf.fonttype": 42})
    # The text of an SVG is drawn by the viewer, with the viewer's fonts.
    with settings, _without_glyph_warnings() if kind == "svg" else nullcontext():
        figure.savefig(data, format=kind, dpi=_DOTS_PER_INCH, metadata=_METADATA[kind], bbox_inches="tight")
    return data.getvalue()


def draw_tree(outcome: Outcome) -> "Figure":
    """The tree on a page of its own, without pyplot."""
    from matplotlib.figure import Figure

    checked_antennas(outcome)
    figure = Figure(figsize=_page_size(outcome))
    axes = figure.add_axes((0, 0, 1, 1))
    _draw_without_labels(axes, outcome)
    axes.apply_aspect()
    figure.set_size_inches(axes.bbox.width / figure.dpi, axes.bbox.height / figure.dpi)
    _label(axes, outcome)
    return figure


def plot(outcome: Outcome, axes: "Axes | None") -> "Axes":
    """Draw on the given axes, or on a new figure that pyplot will show."""
    if axes is None:
        from matplotlib import pyplot

        checked_antennas(outcome)  # before there is a figure to leave empty
        _, axes = pyplot.subplots(figsize=_page_size(outcome))
    _draw_without_labels(axes, outcome)
    _label(axes, outcome)
    return axes


def _page_size(outcome: Outcome) -> tuple[float, float]:
    """Choose the page's size in inches.

    It grows with the points, their labels and their clusters, so that neighbours stay apart.
    """
    points = outcome.instance.points
    letters = sum(map(len, label_texts(outcome).values()))
    inches = max(7, 0.2 * math.sqrt(len(points)), 0.35 * math.sqrt(letters))

    if outcome.tree:
        starts, ends = edge_segments(outcome).transpose(1, 0, 2)
        usual_share = np.median(np.hypot(*(ends - starts).T)) / np.ptp(points, axis=0).max()
        inches = max(inches, min(_USUAL_LINK_INCHES / max(usual_share, 1e-9), 0.5 * math.sqrt(len(points))))
    return min(inches, 24), min(inches, 24)


def _draw_without_labels(axes: "Axes", outcome: Outcome) -> None:
    """Lines thin where points are dense."""
    from matplotlib.collections import PolyCollection

    antennas = checked_antennas(outcome)
    points = outcome.instance.points
    inches = max(axes.bbox.size) / axes.figure.dpi
    usual_edge = _usual_range(antennas) / (np.ptp(points, axis=0).max() or 1)
    thinnest = float(np.clip(0.035 * inches, 0.25, 0.5))
    stroke = float(np.clip(72 * inches * usual_edge / 25, thinnest, 1.3)) if outcome.tree else 1.3
    font_size = 7 + 0.4 * inches
    colours = np.array([TREE_COLOURS[number].dark for number in site_colours(outcome) or [0] * len(points)])

    sectors = [antenna for antenna in antennas if not antenna.is_dish]
    wedges = list(wedge_outlines(points, sectors, outcome.problem.equipment.angles))
    axes.add_collection(PolyCollection(wedges, facecolors=WEDGE_COLOUR, alpha=0.55, linewidths=0))

    of_links = draw_links(axes, outcome, colours, stroke)
    of_rules = _draw_rules(axes, outcome, stroke)
    explained = of_rules + draw_sites(axes, outcome, antennas, colours, stroke) + of_links
    _draw_legend(axes, explained, font_size)

    # Half of the longest label, as a share of the axes: one at the rim needs that much room outside.
    longest_label = max(map(len, label_texts(outcome).values()), default=0)
    overhang = longest_label * 0.3 * FONT_SIZE / (72 * inches)
    _frame(axes, np.concatenate([points, *wedges]), float(np.clip(overhang, 0.035, 0.2)))
    _write_captions(axes, outcome, font_size)


def _draw_rules(axes: "Axes", outcome: Outcome, stroke: float) -> list["Artist"]:
    """The listed links lie under the tree, so a required one shows as a band round its edge."""
    from matplotlib.collections import LineCollection

    rules = outcome.row_rules
    points = outcome.instance.points
    drawn: list[Artist] = []
    for label, links, colour, width, dashes in (
        ("allowed", rules.allowed, _ALLOWED_COLOUR, 0.5, "solid"),
        ("forbidden", rules.forbidden, _FORBIDDEN_COLOUR, 0.7, "dashed"),
        ("required", rules.required, _REQUIRED_COLOUR, 4.0, "solid"),
    ):
        if links is not None and 0 < len(links) <= _MOST_LISTED_LINKS * len(points):
            lines = LineCollection(
                list(points[links]), colors=colour, linestyles=dashes, label=label, zorder=1.5
            )
            lines.set_linewidth(width * stroke)
            drawn.append(axes.add_collection(lines))
    return drawn


def _draw_legend(axes: "Axes", entries: list["Artist"], font_size: float) -> None:
    from matplotlib.transforms import ScaledTranslation

    if entries:
        below = axes.transAxes + ScaledTranslation(0, -3.2 * font_size / 72, axes.figure.dpi_scale_trans)
        legend = axes.legend(handles=entries, loc="upper center", ncols=3, frameon=False, fontsize=font_size)
        legend.set_bbox_to_anchor((0.5, 0), below)


def _write_captions(axes: "Axes", outcome: Outcome, font_size: float) -> None:
    title = _title(outcome)
    axes.set_title(title, parse_math=False, loc="left", fontsize=font_size * 1.1, family=font_families(title))
    axes.tick_params(labelsize=font_size * 0.85, colors="0.4")
    # Projected coordinates are read in full, not as 4.8060 with a factor in the corner.
    axes.ticklabel_format(useOffset=False, scilimits=(-6, 12))
    if outcome.instance.geography is not None:
        axes.set_xlabel("metres east", fontsize=font_size, color="0.4")
        axes.set_ylabel("metres north", fontsize=font_size, color="0.4")


def _label(axes: "Axes", outcome: Outcome) -> None:
    texts = label_texts(outcome)
    if not texts:
        return

    points = outcome.instance.points
    avoided = edge_segments(outcome)
    if len(outcome.row_rules.forbidden) <= len(points):  # many would leave no room
        avoided = np.concatenate((avoided, points[outcome.row_rules.forbidden]))
    with _without_glyph_warnings():  # measuring; drawing warns if it matters
        if len(texts) == len(points):
            place_labels(axes, list(texts.values()), points, avoided, is_star=outcome.is_gateway)
        else:
            place_on_top(axes, list(texts.values()), points[list(texts)], zoom_of(axes))


def edge_segments(outcome: Outcome) -> FloatArray:
    return outcome.instance.points[outcome.network.links]


def wedge_outlines(points: FloatArray, antennas: list[Antenna], angles: FloatArray | float) -> FloatArray:
    """Each wedge as a polygon, apex first. It shows the direction; at full range it would hide the tree.

    `angles` has each site's own, or one for all.
    """
    if not antennas:
        return np.zeros((0, 3, 2))
    sites = [antenna.site for antenna in antennas]
    widths = np.broadcast_to(angles, len(points))[sites]
    ranges = np.array([antenna.range for antenna in antennas])
    directions = np.array([antenna.direction for antenna in antennas])

    shrink = np.minimum(1.0, widths**-0.5)  # wide ones would overlap
    largest = max(0.6 * _usual_range(antennas), 0.007 * np.ptp(points, axis=0).max())
    radii = np.minimum(0.4 * ranges, largest) * shrink
    rays = directions[:, None] + np.outer(widths, np.linspace(-0.5, 0.5, 2 + math.ceil(widths.max() * 6)))
    apexes = points[sites][:, None]
    arcs = apexes + radii[:, None, None] * np.stack([np.cos(rays), np.sin(rays)], axis=2)
    return np.concatenate([apexes, arcs], axis=1)


def _usual_range(antennas: list[Antenna]) -> float:
    """Lone sites have none, and do not count."""
    return float(np.median([antenna.range for antenna in antennas if antenna.neighbours] or [0.0]))


def _frame(axes: "Axes", drawn: FloatArray, padding: float) -> None:
    """Equal axes around all that is drawn, with some height and width even for points in a line."""
    low, high = drawn.min(axis=0), drawn.max(axis=0)
    side = float((high - low).max()) or max(1.0, float(np.abs(high).max()))
    half = np.maximum(high - low, max(0.2, 4 * padding) * side) / 2 + padding * side
    (left, bottom), (right, top) = (low + high) / 2 - half, (low + high) / 2 + half
    axes.set(xlim=(left, right), ylim=(bottom, top), aspect="equal")
    axes.spines[:].set_color("0.8")


def _title(outcome: Outcome) -> str:
    instance = outcome.instance
    problem = outcome.problem
    angle = format_degrees(outcome.alpha)
    if instance.geography is None and format_angle(outcome.alpha) != angle:
        angle = f"{angle} ({format_angle(outcome.alpha)})"
    lines = [f"{shortened(printable(instance.name), 60)}: {counted(instance.n, 'point')}, α = {angle}"]

    if problem.rules:
        lines.append(problem.rules.describe(instance))
    ending = f"({printable(outcome.algorithm or '')}, {outcome.status})"
    equipment = _wrapped_at_commas(printable(problem.equipment.describe(instance)))
    if outcome.plan:
        return "\n".join(
            [lines[0], f"cost {headline(outcome, outcome.plan)} {ending}", *lines[1:], *equipment]
        )

    unit = printable(problem.equipment.unit_of_cost(instance))
    cost = f"{network_cost(problem, outcome.tree):,.8g} {unit}".rstrip()
    if not problem.has_equipment:
        return "\n".join([*lines, f"weight {cost} {ending}"])

    lines += equipment
    trees = counted(instance.n - len(outcome.tree), "tree")
    extras = counted(extra_antennas(problem, outcome.tree), "extra antenna")
    return "\n".join([*lines, f"cost {cost}, {trees}, {extras} {ending}"])


def _wrapped_at_commas(text: str) -> list[str]:
    lines: list[str] = []
    for clause in text.split(", "):
        if lines and len(lines[-1]) + len(clause) < _TITLE_WIDTH:
            lines[-1] += f", {clause}"
        else:
            lines.append(clause)
    return lines


@contextmanager
def _without_glyph_warnings() -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield
