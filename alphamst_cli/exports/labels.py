"""Ids beside their points, clear of each other and, where there is room, of the tree."""

import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from alphamst_cli.arrays import BoolArray, FloatArray
from alphamst_cli.exports.label_layout import MARGIN, Scene, lay_out
from alphamst_cli.problem.outcome import Outcome
from alphamst_cli.text import counted, printable, shortened

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.text import Text

_MOST_LABELS = 60
_MOST_GATEWAY_LABELS = 20
_LONGEST_LABEL = 32
# In printer's points:
FONT_SIZE = 7.5
_MEASURED_SIZE = 1.1 * FONT_SIZE  # the width of text varies with the resolution and the viewer
_DOT_RADIUS = 2.0
_STAR_RADIUS = 7.0


def label_texts(outcome: Outcome) -> dict[int, str]:
    """Return the labels' texts by site.

    Where there are too many points to name, only gateways are named, unless they are many too.
    """
    instance = outcome.instance
    sites = (
        list(range(instance.n)) if instance.n <= _MOST_LABELS else np.flatnonzero(outcome.is_gateway).tolist()
    )
    if len(sites) < instance.n and len(sites) > _MOST_GATEWAY_LABELS:
        return {}
    return {site: shortened(printable(str(instance.ids[site])), _LONGEST_LABEL) for site in sites}


def place_labels(
    axes: "Axes",
    texts: list[str],
    points: FloatArray,
    segments: FloatArray,
    is_star: BoolArray,
    zoom: float = 1.0,
) -> list["Text"]:
    """Call this last: the places hold for the axes' present size and limits."""
    from matplotlib.transforms import Affine2D

    axes.apply_aspect()
    pixels_per_point = axes.figure.dpi / 72
    to_page = axes.transData + Affine2D().scale(1 / pixels_per_point)

    style: dict[str, Any] = {
        "color": "0.25",
        "family": font_families("".join(texts)),
        "va": "center",
        "parse_math": False,
    }
    labels = [axes.text(0, 0, text, fontsize=zoom * _MEASURED_SIZE, **style) for text in texts]
    scene = Scene(
        frame=np.array(axes.bbox.extents) / pixels_per_point,
        sites=to_page.transform(points),
        radii=zoom * np.where(is_star, _STAR_RADIUS, _DOT_RADIUS),
        sizes=np.array([label.get_window_extent().size for label in labels]) / pixels_per_point,
        links=to_page.transform(segments.reshape(-1, 2)).reshape(-1, 4),
    )

    places = lay_out(scene)
    to_data = to_page.inverted()
    for site, place in places.items():
        # The text is narrower than it was measured, so it keeps to the side of its box that faces the site.
        left, bottom, right, top = place.box
        x = scene.sites[site, 0]
        side = "left" if x <= left else "right" if x >= right else "center"
        anchor = {"left": left + MARGIN, "right": right - MARGIN, "center": (left + right) / 2}[side]
        labels[site].set(
            position=to_data.transform((anchor, (bottom + top) / 2)), ha=side, size=zoom * FONT_SIZE
        )
        if place.leader is not None:
            line = np.array([to_data.transform(place.leader[:2]), points[site]])
            axes.plot(*line.T, color="0.55", linewidth=0.4, zorder=1.8)

    left_out = [label for site, label in enumerate(labels) if site not in places]
    for label in left_out:
        label.remove()
    if left_out:
        warnings.warn(f"the picture has no room for {counted(len(left_out), 'id')}", stacklevel=1)
    return [labels[site] for site in places]


def place_on_top(axes: "Axes", texts: list[str], points: FloatArray, zoom: float) -> None:
    """A few stars in a dense picture: their labels cover the network, and avoid only each other."""
    no_links = np.zeros((0, 2, 2))
    for label in place_labels(axes, texts, points, no_links, is_star=np.ones(len(points), bool), zoom=zoom):
        label.set(zorder=5, bbox={"facecolor": "white", "edgecolor": "none", "alpha": 0.85, "pad": 1})


def font_families(text: str) -> list[str]:
    """The usual font, then installed ones for the characters that it lacks, such as Chinese."""
    from matplotlib import rcParams
    from matplotlib.font_manager import FontProperties, findfont, fontManager, get_font

    def lacking(path: str, characters: set[str]) -> set[str]:
        font = get_font(path)
        return {character for character in characters if not font.get_char_index(ord(character))}

    families = list(rcParams["font.family"])
    missing = lacking(findfont(FontProperties()), set(text) - {"\n"})
    for font in sorted(fontManager.ttflist, key=lambda font: (font.name, font.fname)):
        # Last Resort is matplotlib's own, with a box for every character.
        is_plain = (font.weight, font.style) == (400, "normal") and not font.name.startswith("Last Resort")
        if missing and is_plain and Path(font.fname).exists() and lacking(font.fname, missing) != missing:
            families.append(font.name)
            missing = lacking(font.fname, missing)
    return families
