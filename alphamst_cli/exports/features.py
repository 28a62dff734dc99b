"""What a map shows: a point for each site, a line for each link or forbidden link, and the wedges."""

import math
from collections.abc import Iterator
from itertools import chain, groupby
from typing import Any, NamedTuple

import numpy as np
import shapely

from alphamst_cli.arrays import FloatArray
from alphamst_cli.exports.colours import site_colours
from alphamst_cli.exports.globe import Globe
from alphamst_cli.exports.looks import Look, site_looks
from alphamst_cli.exports.tables import Columns, antenna_table, joined, link_table, text_rows
from alphamst_cli.problem.outcome import Outcome
from alphamst_cli.problem.plan import Role

_ARC_STEP = math.radians(5)
_NOT_ON_A_MAP = {"x", "y", "latitude", "longitude", "direction_deg", "back_direction_deg"}


class Feature(NamedTuple):
    name: str
    shape: shapely.Geometry
    values: dict[str, Any]
    colour: int | None = None  # a place in `TREE_COLOURS`, where there are several trees
    look: Look | None = None


def map_layers(outcome: Outcome) -> dict[str, list[Feature]]:
    """The features of each kind."""
    assert outcome.instance.geography is not None
    globe = Globe(outcome.instance.geography.projection)
    table = antenna_table(outcome)
    colours = site_colours(outcome)

    layers = {
        "site": list(_sites(outcome, table, colours)),
        "link": list(_links(outcome, globe, colours)),
        "wedge": list(_wedges(outcome, table, globe)),
    }
    if len(outcome.row_rules.forbidden):
        layers["forbidden_link"] = list(_forbidden_links(outcome, globe))
    return layers


def _sites(outcome: Outcome, table: Columns, colours: list[int] | None) -> Iterator[Feature]:
    """A site with several antennas has no one bearing or spread: its wedges have those."""
    looks = site_looks(outcome)
    rows = zip(text_rows(table), table["neighbours"], strict=True)
    for site, (name, group) in enumerate(groupby(rows, key=lambda pair: pair[0]["id"])):
        antennas, served = zip(*group, strict=True)
        first = antennas[0]
        values = {key: value for key, value in _shown(first).items() if key not in ("antenna", "dish")}
        if plan := outcome.plan:
            values["load"] = plan.loads[site] if site in plan.hops else None
        if len(antennas) > 1:
            values["bearing_deg"] = None
            values["spread_deg"] = None
            values["range"] = max(antenna["range"] for antenna in antennas)
            values["neighbours"] = joined(list(chain.from_iterable(served)))

        yield Feature(
            name,
            shapely.Point(first["longitude"], first["latitude"]),
            values,
            colour=None if colours is None or first.get("role") == Role.LEFT_OUT else colours[site],
            look=looks[site],
        )


def _links(outcome: Outcome, globe: Globe, colours: list[int] | None) -> Iterator[Feature]:
    links = np.array(outcome.tree, np.int64).reshape(-1, 2)
    lines = globe.lines(outcome.instance.points[links])
    looks = {"yes": Look.BACKBONE, "no": Look.CLIENT_LINK}
    for i, line, row in zip(links[:, 0], lines, text_rows(link_table(outcome)), strict=True):
        colour = None if colours is None else colours[i]
        yield Feature(
            f"{row['from']} – {row['to']}", line, _shown(row), colour, looks.get(row.get("backbone", ""))
        )


def _wedges(outcome: Outcome, table: Columns, globe: Globe) -> Iterator[Feature]:
    """Give each antenna a wedge with its site's angle and its own full range. A dish has none."""
    ids = map(str, outcome.instance.ids)
    of_sites = dict(zip(ids, outcome.problem.equipment.angles.tolist(), strict=True))
    rows = [row for row in text_rows(table) if row.get("dish", "no") == "no"]
    angles = np.array([of_sites[row["id"]] for row in rows])
    antennas = np.array([[row[key] for key in ("x", "y", "direction_deg", "range")] for row in rows], float)
    areas: dict[int, shapely.Geometry] = {}
    for angle in np.unique(angles):
        alike = np.flatnonzero(angles == angle)
        areas.update(zip(alike.tolist(), globe.areas(_wedge_rings(antennas[alike], angle)), strict=True))

    for place, row in enumerate(rows):
        area = areas[place]
        if area.is_empty:  # a lone site has no range
            continue

        values = {key: row[key] for key in ("id", "bearing_deg", "range")}
        values["alpha_deg"] = round(math.degrees(angles[place]), 9)
        if outcome.problem.has_equipment:
            values |= {key: row[key] for key in ("antenna", "spread_deg", "neighbours", "tree")}
        if outcome.plan:
            values["load"] = row["load"]
        name = f"{row['id']} ({row['antenna']})" if row.get("antennas", 1) > 1 else row["id"]
        yield Feature(name, area, values)


def _forbidden_links(outcome: Outcome, globe: Globe) -> Iterator[Feature]:
    points = outcome.instance.points
    pairs = outcome.row_rules.forbidden
    for pair, line in zip(pairs, globe.lines(points[pairs]), strict=True):
        a, b = (str(outcome.instance.ids[end]) for end in pair)
        values = {"from": a, "to": b, "length": math.dist(*points[pair])}
        yield Feature(f"{a} – {b}", line, values)


def _shown(row: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in row.items() if key not in _NOT_ON_A_MAP}


def _wedge_rings(antennas: FloatArray, alpha: float) -> FloatArray:
    """Give the corners of each antenna's wedge, from a row with its x, y, direction in degrees and range.

    The arc's chords lie just outside the circle, so that the farthest neighbour is in the polygon.
    """
    steps = math.ceil(alpha / _ARC_STEP)
    apexes = antennas[:, None, :2]
    rays = np.radians(antennas[:, 2:3]) + np.linspace(-alpha / 2, alpha / 2, steps + 1)
    reaches = antennas[:, 3, None, None] / math.cos(_ARC_STEP / 2)
    arcs = apexes + reaches * np.stack([np.cos(rays), np.sin(rays)], axis=-1)
    return np.hstack([arcs[:, :-1], arcs[:, :1]] if alpha == math.tau else [apexes, arcs, apexes])
