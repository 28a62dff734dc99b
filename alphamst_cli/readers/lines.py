"""From the lines of a map, or of a table that draws some, to links, by the sites at their ends."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from pyproj import Proj
from scipy.spatial import KDTree

from alphamst_cli.arrays import BoolArray, FloatArray, IntArray
from alphamst_cli.readers.cells.numbers import Dialect, plain_numbers
from alphamst_cli.readers.census import Census
from alphamst_cli.readers.earth.systems import are_degrees, declared_code, given_code, to_degrees
from alphamst_cli.readers.grid import Block, Feature, Place
from alphamst_cli.readers.guess.line_columns import LineColumns, find_line_columns
from alphamst_cli.readers.guess.link_headings import headed_pairs
from alphamst_cli.readers.link_list import LinkList
from alphamst_cli.readers.site_ids import SiteIds
from alphamst_cli.readers.source.name import Reading
from alphamst_cli.readers.source.origin import Doubt, Origin, Skipped, listed, quoted, tallied
from alphamst_cli.readers.source.selectors import fold, spelled
from alphamst_cli.readers.table import Table

_REACH_ON_EARTH = 25  # metres from the end of a line to its site
_REACH_IN_PLANE = 1e-4  # ... or this share of the sites' extent
_CLEAR_LEAD = 4  # a second site within reach must be so many times as far


class _Line(NamedTuple):
    feature: Feature
    places: Sequence[Place]

    @property
    def name(self) -> str:
        name = self.feature.properties.get("name")
        return f"the line {quoted(name)}" if name else "the line"


class _Vertices(NamedTuple):
    """The vertices of all lines, each with its two nearest sites."""

    places: FloatArray  # in degrees on the Earth
    reach: float
    unit: str  # of the distances; none in a plane
    sites: IntArray
    distances: FloatArray
    ends: IntArray  # for each line, its first and its last vertex

    @property
    def is_far(self) -> BoolArray:
        return ~(self.distances[:, 0] <= self.reach)

    @property
    def is_between(self) -> BoolArray:
        nearest, second = self.distances.T
        return (second <= self.reach) & (second < _CLEAR_LEAD * nearest)


def add_lines(
    table: Table, links: LinkList, ids: SiteIds, rule: str, reading: Reading
) -> tuple[Census, str] | None:
    """Add the link of each line, and say how they were found. Return None if the table draws no lines."""
    origin = table.origin
    drawn = LineColumns(set(), lambda block: list(block.features), "", True, table.grid.system)
    if not table.grid.map:
        if not table.sample or (found := find_line_columns(table)) is None:
            return None
        drawn = found
    table.refuse_ends()
    origin.warn_of(map(Doubt, drawn.doubts))

    is_export = bool(table.grid.map) and all(_kind_in_export(row.feature) for row in table.grid.rows())
    naming = [
        column
        for sides in headed_pairs(list(map(table.headed, table.columns)))
        for side in sides
        for column in side
    ]
    census = Census(table, drawn.columns, table.columns if is_export else naming, "line", wary=True)
    features: list[Feature] = []
    for block in _plans_links(table, rule) if is_export else table.chosen_blocks():
        census.add(block)
        features += drawn.features(block)

    others = [row.feature for row in table.chosen_others() if row.feature and not row.feature.places]
    lost = [
        each for each in features + others if not each.paths and not (is_export and "area" in each.shapes)
    ]
    lines = list(_lines([feature for feature in features if feature.paths], origin))
    if not lines:
        raise origin.error("no row draws a line")
    if lost:
        what = tallied(part for feature in lost for part in feature.contents)
        where = listed(f"{origin.unit} {feature.line}" for feature in lost)
        origin.warn(f"only lines are read: skipped {what}: {where}")

    vertices = _locate(lines, drawn, origin, ids, reading)
    is_matched = _check_ends(lines, vertices, ids, origin, reading)
    _doubt_inner_sites(lines, vertices, ids, origin)
    numbers = [line.feature.line for line, matched in zip(lines, is_matched, strict=True) if matched]
    links.add(numbers, _names_of_ends(vertices, is_matched, ids))
    sources = f" from {drawn.sources}" if drawn.sources else ""
    return (
        census,
        f"lines{sources} matched to the sites within {vertices.reach:.3g}{vertices.unit} of their ends",
    )


def _kind_in_export(feature: Feature | None) -> str | None:
    """Give `link` or `forbidden_link`, if the feature is as our own maps write them."""
    if feature is None or not {"from", "to", "length"} <= feature.properties.keys():
        return None
    kind = feature.folders[-1].name.removesuffix("s") if feature.folders else feature.properties.get("kind")
    return kind if kind in ("link", "forbidden_link") else None


def _plans_links(table: Table, rule: str) -> Iterator[Block]:
    """A plan's map also shows what was forbidden, which counts only if a selector asks for it."""
    kinds = {_kind_in_export(row.feature) for row in table.grid.rows()}
    is_asked = len(kinds) == 1 or any(
        fold(condition.column) == "kind" for condition in table.selection.conditions
    )
    if rule == "forbid" and not is_asked:
        choices = (
            ("kind=forbidden_link", "kind=link")
            if table.has_heading("kind")
            else ("forbidden_links", "links")
        )
        advice = f"add {' or '.join(map(spelled, choices))} to the file's name"
        raise table.origin.error(f"it holds a plan's links and its forbidden links; {advice}")
    for block in table.chosen_blocks():
        yield block.where([is_asked or _kind_in_export(feature) == "link" for feature in block.features])


def _lines(features: Sequence[Feature], origin: Origin) -> Iterator[_Line]:
    """Each part of a feature is a line, but for those that were cut at the antimeridian."""
    for feature in features:
        if any(len(path) < 2 for path in feature.paths):
            raise origin.error(
                "a line needs two positions, each with a longitude and a latitude", feature.line
            )

        paths = [list(feature.paths[0])]
        for path in feature.paths[1:]:
            if _is_on_antimeridian(paths[-1][-1]) and _is_on_antimeridian(path[0]):
                paths[-1] += path
            elif _is_on_antimeridian(paths[-1][0]) and _is_on_antimeridian(path[-1]):
                paths[-1][:0] = path
            else:
                paths.append(list(path))
        yield from (_Line(feature, path) for path in paths)


def _is_on_antimeridian(place: Place) -> bool:
    return place[0].lstrip("-") in ("180", "180.0")


def _locate(
    lines: list[_Line], drawn: LineColumns, origin: Origin, ids: SiteIds, reading: Reading
) -> _Vertices:
    instance = ids.instance
    code = declared_code(drawn.system, origin) if drawn.system else None
    if instance.geography is None and (drawn.is_on_earth or code):
        cause = "lines are matched to sites on the Earth, and these sites lie in a plane"
        raise origin.error(f"{cause}; name their system with --crs, as in --crs EPSG:32632")

    numbers = [line.feature.line for line in lines for _ in line.places]
    cells = [cell for line in lines for place in line.places for cell in place]
    places = points = np.array(plain_numbers(cells, numbers, origin, Dialect(degrees=True)), float).reshape(
        -1, 2
    )
    reach, unit = _REACH_IN_PLANE * float(np.ptp(instance.points, axis=0).max()), ""
    if instance.geography is not None:
        if code is None and not are_degrees(places):
            if reading.crs is None:
                raise origin.error(
                    "its coordinates are no degrees, and it declares no system; name it with --crs"
                )
            code = given_code(reading.crs)
        places = places if code is None else to_degrees(places, code, origin, numbers)
        points = np.column_stack(Proj(instance.geography.projection)(*places.T))
        reach, unit = _REACH_ON_EARTH, " m"

    distances, sites = KDTree(instance.points).query(
        np.nan_to_num(points, nan=1e9, posinf=1e9, neginf=1e9), k=2
    )
    stops = np.cumsum([len(line.places) for line in lines])
    return _Vertices(
        places, reach, unit, sites, distances, np.column_stack([np.append(0, stops[:-1]), stops - 1])
    )


def _check_ends(
    lines: list[_Line], vertices: _Vertices, ids: SiteIds, origin: Origin, reading: Reading
) -> BoolArray:
    """Tell for each line whether both of its ends have a site."""
    reach = f"{vertices.reach:.3g}{vertices.unit}"

    def describe(vertex: int, rank: int) -> str:
        distance = f"{vertices.distances[vertex, rank]:,.1f}{vertices.unit}"
        return f"{quoted(ids.names[vertices.sites[vertex, rank]])} ({distance})"

    def subject(at: int, vertex: int) -> str:
        x, y = vertices.places[vertex]
        place = f"latitude {y:.6f}, longitude {x:.6f}" if vertices.unit else f"x = {x:.10g}, y = {y:.10g}"
        return f"{lines[at].name} has an end at {place}"

    for at, side in np.argwhere(vertices.is_between[vertices.ends])[:1]:
        vertex = vertices.ends[at, side]
        cause = f"{subject(at, vertex)}, which is near both {describe(vertex, 0)} and {describe(vertex, 1)}"
        raise origin.error(f"{cause}; move it onto its site", lines[at].feature.line)

    is_far = vertices.is_far[vertices.ends]
    skipped = Skipped(origin, "line", f"with an end that is not within {reach} of a site")
    for at in np.flatnonzero(is_far.any(axis=1)).tolist():
        if reading.skip_missing and not is_far.all():
            name = lines[at].feature.properties.get("name")
            skipped.add(quoted(name) if name else "", lines[at].feature.line)
            continue
        vertex = vertices.ends[at, is_far[at].argmax()]
        cause = f"{subject(at, vertex)}, with no site within {reach}; the nearest is {describe(vertex, 0)}"
        advice = "no other end has a site either" if is_far.all() else "--skip-missing skips such lines"
        raise origin.error(f"{cause}; {advice}", lines[at].feature.line)

    skipped.warn()
    return np.asarray(~is_far.any(axis=1))


def _doubt_inner_sites(lines: list[_Line], vertices: _Vertices, ids: SiteIds, origin: Origin) -> None:
    """A line that is drawn from site to site may be meant as several links."""
    owners = np.repeat(np.arange(len(lines)), [len(line.places) for line in lines])
    nearest = vertices.sites[:, 0]
    is_other = (nearest[:, None] != nearest[vertices.ends][owners]).all(axis=1)
    for vertex in np.flatnonzero(is_other & ~vertices.is_far)[:1]:
        line = lines[owners[vertex]]
        cause = (
            f"{line.name} has a corner at {quoted(ids.names[nearest[vertex]])}, but only its two ends count"
        )
        origin.warn(f"{cause}; draw a line for each link", line.feature.line)


def _names_of_ends(vertices: _Vertices, is_matched: BoolArray, ids: SiteIds) -> list[list[str]]:
    rows = vertices.sites[vertices.ends[is_matched], 0]
    return [[ids.names[row] for row in side] for side in rows.T.tolist()]
