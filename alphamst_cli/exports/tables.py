"""The tables of antennas, links and trees, which every export and data frame is made from."""

import csv
import io
import math
from collections import Counter
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from alphamst_cli.exports.checked import checked_antennas
from alphamst_cli.exports.trees import NO_TREE, forest_of
from alphamst_cli.problem.antennas import Antenna
from alphamst_cli.problem.instance import PointId
from alphamst_cli.problem.outcome import Outcome
from alphamst_cli.problem.plan import Plan

if TYPE_CHECKING:
    from pandas import DataFrame

Columns = dict[str, list[Any]]

_DECIMALS = 9  # of a degree: finer than the problem's tolerance, without the noise of rounding
_BEARING_DECIMALS = 5  # the projection knows north no better
_ID_COLUMNS = ("id", "from", "to", "gateway", "parent", "root")
_YES_OR_NO = ("required", "dish", "backbone")
_OF_ANTENNA = ("bearing_deg", "direction_deg", "spread_deg", "range", "antenna", "alpha_deg", "dish", "load")


def antenna_table(outcome: Outcome) -> Columns:
    """A row for each antenna: its site, its setting and the sites that it serves.

    A plan's site that has none, such as one that is left out, has a row without a setting.
    """
    instance = outcome.instance
    antennas = checked_antennas(outcome)
    bare = set(range(instance.n)) - {antenna.site for antenna in antennas}
    antennas += [Antenna(0.0, 0.0, 0.0, (), None, site) for site in bare]
    antennas.sort(key=lambda antenna: antenna.site)
    sites = [antenna.site for antenna in antennas]

    columns: Columns = {
        "id": _ids(outcome, sites),
        "x": instance.points[sites, 0].tolist(),
        "y": instance.points[sites, 1].tolist(),
    }
    if instance.geography is not None:
        columns["latitude"] = instance.geography.latitudes[sites].tolist()
        columns["longitude"] = instance.geography.longitudes[sites].tolist()
        columns["bearing_deg"] = [_within_turn(a.bearing or 0.0, _BEARING_DECIMALS) for a in antennas]
    columns["direction_deg"] = [_within_turn(math.degrees(antenna.direction)) for antenna in antennas]
    columns["spread_deg"] = [round(math.degrees(antenna.spread), _DECIMALS) for antenna in antennas]
    columns["range"] = [antenna.range for antenna in antennas]
    columns["neighbours"] = [_ids(outcome, antenna.neighbours) for antenna in antennas]
    if outcome.problem.has_equipment:
        columns |= _equipment_columns(outcome, antennas)
    if instance.geography is not None and instance.geography.source_points is not None:
        columns["source_x"], columns["source_y"] = instance.geography.source_points[sites].T.tolist()
    return _with_plan(columns, outcome.plan, antennas, bare) if outcome.plan else columns


def _with_plan(columns: Columns, plan: Plan, antennas: list[Antenna], bare: set[int]) -> Columns:
    """Add roles, dishes and loads, and empty the cells that mean nothing for a dish or a bare site."""
    columns = columns | {
        "role": [plan.roles[antenna.site].value for antenna in antennas],
        "dish": [antenna.is_dish for antenna in antennas],
        "load": [antenna.load for antenna in antennas],
    }
    for row, antenna in enumerate(antennas):
        empty = ["alpha_deg"] * antenna.is_dish
        if antenna.site in bare:
            empty += _OF_ANTENNA
            columns["antennas"][row] = 0
        if antenna.site not in plan.hops:
            empty += ["hops", "sites_behind"]
        for name in columns.keys() & empty:
            columns[name][row] = None
    return columns


def _equipment_columns(outcome: Outcome, antennas: list[Antenna]) -> Columns:
    sites = [antenna.site for antenna in antennas]
    forest = forest_of(outcome)
    counts = Counter(sites)
    return {
        "antenna": _numbers_at_site(antennas),
        "antennas": [counts[site] for site in sites],
        "alpha_deg": np.degrees(outcome.problem.equipment.angles[sites]).round(_DECIMALS).tolist(),
        "tree": [None if forest.tree_of[site] == NO_TREE else forest.tree_of[site] + 1 for site in sites],
        "gateway": _ids(outcome, map(forest.gateway_of, sites)),
        "parent": _ids(outcome, (forest.parents[site] for site in sites)),
        "hops": [forest.hops[site] for site in sites],
        "sites_behind": [forest.sites_behind[site] for site in sites],
    }


def link_table(outcome: Outcome) -> Columns:
    """A row for each link: its ends and length, where each end sees the other, and what it carries."""
    antennas = checked_antennas(outcome)
    instance = outcome.instance
    points = instance.points.tolist()
    ways = {"": outcome.tree, "back_": [(j, i) for i, j in outcome.tree]}

    def direction(i: int, j: int) -> float:
        return math.atan2(points[j][1] - points[i][1], points[j][0] - points[i][0])

    columns: Columns = {
        "from": [instance.ids[i] for i, _ in outcome.tree],
        "to": [instance.ids[j] for _, j in outcome.tree],
        "length": [math.dist(points[i], points[j]) for i, j in outcome.tree],
    }
    if instance.geography is not None:
        north = instance.geography.north.tolist()
        for way, pairs in ways.items():
            bearings = (math.degrees(north[i] - direction(i, j)) for i, j in pairs)
            columns[f"{way}bearing_deg"] = [_within_turn(bearing, _BEARING_DECIMALS) for bearing in bearings]
    for way, pairs in ways.items():
        columns[f"{way}direction_deg"] = [_within_turn(math.degrees(direction(i, j))) for i, j in pairs]
    if len(outcome.row_rules.required):
        columns["required"] = outcome.row_rules.requires(*outcome.network.links.T).tolist()
    if not outcome.problem.has_equipment:
        return columns

    forest = forest_of(outcome)
    children = [j if forest.parents[j] == i else i for i, j in outcome.tree]
    number_towards = {
        (antenna.site, neighbour): number
        for antenna, number in zip(antennas, _numbers_at_site(antennas), strict=True)
        for neighbour in antenna.neighbours
    }
    columns |= {
        "from_antenna": [number_towards[i, j] for i, j in outcome.tree],
        "to_antenna": [number_towards[j, i] for i, j in outcome.tree],
        "tree": [forest.tree_of[child] + 1 for child in children],
        "gateway": _ids(outcome, map(forest.gateway_of, children)),
        "sites_behind": [forest.sites_behind[child] + 1 for child in children],
    }
    if plan := outcome.plan:
        columns["load"] = [plan.loads[child] for child in children]
        columns["backbone"] = [plan.is_on_backbone(child) for child in children]
    return columns


def tree_table(outcome: Outcome) -> Columns:
    """A row for each tree, in the order of the summary."""
    antennas = checked_antennas(outcome)
    forest = forest_of(outcome)
    counts = Counter(forest.tree_of[antenna.site] for antenna in antennas)
    trees = forest.trees
    loads = {"load": [outcome.plan.loads[tree.root] for tree in trees]} if outcome.plan else {}
    return {
        "tree": list(range(1, len(trees) + 1)),
        "gateway": _ids(outcome, (forest.gateway_of(tree.root) for tree in trees)),
        "root": _ids(outcome, (tree.root for tree in trees)),
        "sites": [tree.sites for tree in trees],
        "hops": [tree.hops for tree in trees],
        "length": [tree.length for tree in trees],
        "antennas": [counts[number] for number in range(len(trees))],
        **loads,
    }


def text_rows(columns: Columns) -> list[dict[str, Any]]:
    """The rows as files hold them: an id is text, even where it looks like a number."""
    texts: Columns = {
        name: [None if point_id is None else str(point_id) for point_id in columns[name]]
        for name in _ID_COLUMNS
        if name in columns
    }
    if "neighbours" in columns:
        texts["neighbours"] = list(map(joined, columns["neighbours"]))
    columns = with_yes_or_no(columns) | texts
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def with_yes_or_no(columns: Columns) -> Columns:
    words = {True: "yes", False: "no", None: None}
    return columns | {name: [words[each] for each in columns[name]] for name in _YES_OR_NO if name in columns}


def data_frame(columns: Columns) -> "DataFrame":
    """Ids keep their type, though pandas would make floats of whole numbers beside a missing one."""
    from pandas import DataFrame, Series

    with_gaps = [name for name in _ID_COLUMNS if None in columns.get(name, ())]
    return DataFrame(columns | {name: Series(columns[name], dtype=object) for name in with_gaps})


def joined(ids: list[object]) -> str:
    """Ids between semicolons; one that holds a semicolon is quoted, as in CSV."""
    text = io.StringIO()
    csv.writer(text, delimiter=";", lineterminator="").writerow(ids)
    return text.getvalue()


def _ids(outcome: Outcome, sites: Iterable[int | None]) -> list[PointId | None]:
    return [None if site is None else outcome.instance.ids[site] for site in sites]


def _numbers_at_site(antennas: list[Antenna]) -> list[int]:
    """Each site counts its own from 1."""
    seen: Counter[int] = Counter()
    numbers = []
    for antenna in antennas:
        seen[antenna.site] += 1
        numbers.append(seen[antenna.site])
    return numbers


def _within_turn(degrees: float, decimals: int = _DECIMALS) -> float:
    return round(degrees % 360, decimals) % 360
