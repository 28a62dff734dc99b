"""The links and the sites in a picture. Each function returns its entries for the legend."""

import math
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from alphamst_cli.arrays import BoolArray
from alphamst_cli.exports.colours import LEFT_OUT_COLOUR, TREE_COLOURS, UNUSED_COLOUR
from alphamst_cli.exports.looks import Look, site_looks
from alphamst_cli.problem.antennas import Antenna
from alphamst_cli.problem.outcome import Outcome

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes

EDGE_COLOUR = TREE_COLOURS[0].dark


class _Mark(NamedTuple):
    """How a kind of site is drawn."""

    label: str
    symbol: str
    size: float
    layer: float = 2
    is_hollow: bool = False
    colour: str | None = None  # in place of its tree's

    def style(self, colour: str, stroke: float) -> dict[str, Any]:
        colour = self.colour or colour
        style = {"linestyle": "none", "marker": self.symbol, "markersize": self.size, "zorder": self.layer}
        if self.is_hollow:
            return style | {"color": colour, "markerfacecolor": "white", "markeredgewidth": min(stroke, 0.8)}
        if self.symbol == "x":
            return style | {"color": colour, "markeredgewidth": self.size / 4}
        # A black rim sets a star off from its own tree.
        rim = self.size / 14 if self.symbol == "*" else 0
        return style | {"color": colour, "markeredgecolor": "black", "markeredgewidth": rim}


def draw_links(axes: "Axes", outcome: Outcome, colours: np.ndarray, stroke: float) -> list["Artist"]:
    """Draw each link in its tree's colour. A plan's backbone is thick, and lies over the clients' links."""
    from matplotlib.collections import LineCollection
    from matplotlib.lines import Line2D

    links = outcome.network.links
    layers: list[tuple[str, np.ndarray, dict[str, Any]]] = [("", links, {"linewidth": stroke})]
    if plan := outcome.plan:
        is_backbone = np.array([plan.is_on_backbone(child) for child in links[:, 1]], bool)
        layers = [
            (Look.BACKBONE, links[is_backbone], {"linewidth": 1.2 * stroke + 0.5, "zorder": 2.1}),
            (Look.CLIENT_LINK, links[~is_backbone], {"linewidth": 0.5 * stroke, "alpha": 0.55}),
        ]

    explained: list[Artist] = []
    for label, drawn, style in layers:
        segments = list(outcome.instance.points[drawn])
        link_colours = colours[drawn[:, 0]].tolist()
        axes.add_collection(LineCollection(segments, colors=link_colours, capstyle="round", **style))
        if label and len(drawn):
            explained.append(Line2D([], [], label=str(label), color=EDGE_COLOUR, **style))
    return explained


def draw_sites(
    axes: "Axes", outcome: Outcome, antennas: list[Antenna], colours: np.ndarray, stroke: float
) -> list["Artist"]:
    """Draw each site with the first mark that suits it, in its tree's colour."""
    from matplotlib.lines import Line2D

    points = outcome.instance.points
    zoom = zoom_of(axes)
    explained: list[Artist] = []
    is_left = np.ones(len(points), bool)
    for mark, is_chosen in _marks(outcome, antennas, 3 * stroke, zoom):
        sites = np.flatnonzero(is_chosen & is_left)
        is_left[sites] = False
        for colour in np.unique(colours[sites]):
            axes.plot(*points[sites[colours[sites] == colour]].T, **mark.style(colour, stroke))
        if mark.label and len(sites):
            key = mark._replace(size=zoom * {"*": 11, ".": 6}.get(mark.symbol, 5))
            explained.append(Line2D([], [], label=str(mark.label), **key.style(EDGE_COLOUR, 1.3)))
    return explained


def zoom_of(axes: "Axes") -> float:
    """How much larger the few important marks are drawn, so that they stand out on a large page."""
    return max(1.0, math.sqrt(max(axes.bbox.size) / axes.figure.dpi / 7))


def _marks(
    outcome: Outcome, antennas: list[Antenna], dot: float, zoom: float
) -> list[tuple[_Mark, BoolArray]]:
    n = outcome.instance.n
    gateways = _Mark(Look.GATEWAY, "*", 11 * zoom + dot, layer=4), outcome.is_gateway
    if outcome.plan is None:
        has_several = np.bincount([antenna.site for antenna in antennas]) > 1
        return [
            gateways,
            (_Mark("several antennas", "s", 1.5 * zoom + dot, layer=3), has_several),
            (_Mark(Look.CLIENT, "o", dot, is_hollow=True), outcome.problem.equipment.max_links == 1),
            (_Mark("", "o", dot), np.ones(n, bool)),
        ]

    looks = np.array(site_looks(outcome))
    marks = (
        _Mark(Look.RELAY, "s", 1.5 * zoom + dot, layer=3),
        _Mark(Look.CLIENT, "o", 0.5 + 0.7 * dot),
        _Mark(Look.LEFT_OUT, "x", 2.5 * zoom + dot, layer=3.5, colour=LEFT_OUT_COLOUR),
        _Mark(Look.UNUSED, ".", 1 + dot, layer=0.9, colour=UNUSED_COLOUR),
    )
    return [gateways, *((mark, looks == mark.label) for mark in marks)]
