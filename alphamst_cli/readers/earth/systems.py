"""Coordinate systems that a file declares, or that `--crs` names."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from alphamst_cli.arrays import FloatArray
from alphamst_cli.problem.errors import InputError
from alphamst_cli.readers.points import FilePoints
from alphamst_cli.readers.source.origin import CONVERT_MAP, Origin, quoted

if TYPE_CHECKING:
    from pyproj import CRS

WGS_84 = "EPSG:4326"

# Only a code reaches PROJ: a definition could name files for it to open.
_CODE = re.compile(r".*\b(EPSG|ESRI)\b.*?[:/# ](\d{1,6})/?", re.IGNORECASE)
_WGS_84 = re.compile(r".*(?:CRS:?84h?|EPSG\b.*[:/#](?:4326|4979))|WGS ?84", re.IGNORECASE)
_COMPOUND = re.compile(r"(.*?\b(?:EPSG|OGC)\b[:\d.]*(?:\d{4}|CRS84))\s*(?:,crs:|\+)", re.IGNORECASE)
_LONGEST_NAME = 200
_MARGIN = 10  # degrees, by which a system is used beyond its official area


def on_earth(points: FilePoints, crs: str | int | None) -> FilePoints:
    """Convert the points to WGS 84, if the file or `--crs` names their system. x is read as the easting."""
    origin = points.origin
    code = declared_code(points.system, origin) if points.system else None
    if crs is not None:
        given = given_code(crs)
        if code not in (None, given):
            raise origin.error(f"it declares the system {code}, and --crs says {given}; leave --crs out")
        if points.geographic and not code and are_degrees(points.coordinates) and _system(given).is_projected:
            raise origin.error(
                f"its coordinates are degrees, and {given} is a projected system; leave --crs out"
            )
        code = given

    if code is None:
        return points
    if code == WGS_84:
        return replace(points, geographic=True)
    if is_projected := _system(code).is_projected:
        _check_axes(points, code)
    return replace(
        points,
        coordinates=to_degrees(points.coordinates, code, origin, points.lines),
        projected=points.coordinates if is_projected else None,
        geographic=True,
        sources=f"converted from {_describe(code)}; {points.sources}",
        other_axes="",
    )


def _check_axes(points: FilePoints, code: str) -> None:
    """Hold the unit and the names of the file's axes against those of the system."""
    axes = _system(code).axis_info[:2]
    if points.unit and not math.isclose(points.unit[1], axes[0].unit_conversion_factor, rel_tol=1e-4):
        cause = f"its coordinates are in {points.unit[0]}, and the unit of {code} is the {axes[0].unit_name}"
        raise points.origin.error(f"{cause}; convert them, or leave --crs out to read them in a plane")
    directions = {axis.abbrev.upper(): axis.direction for axis in axes}
    if (
        points.if_x_is_north
        and directions.get("X") in ("north", "south")
        and directions.get("Y") in ("east", "west")
    ):
        cause = f"x is read as the easting, but the X of {code} points {directions['X']}"
        points.origin.warn(f"{cause}; {points.if_x_is_north}")


def code_of_definition(definition: str) -> str:
    """Give the code of a system that a GIS file defines in WKT. One without a code keeps its text."""
    from pyproj import CRS
    from pyproj.exceptions import ProjError

    with suppress(ProjError):
        system = CRS.from_wkt(definition)
        horizontal = system.sub_crs_list[0] if system.is_compound else system
        if authority := horizontal.to_authority():
            return ":".join(authority)
    return definition


def declared_code(name: str, origin: Origin) -> str:
    if code := known_code(name):
        return code
    raise origin.error(f"cannot use the coordinate system {quoted(name)}; {CONVERT_MAP}")


def given_code(crs: object) -> str:
    text = str(crs).strip()
    if code := known_code(f"EPSG:{text}" if text.isdecimal() else text):
        return code
    raise InputError(
        f"cannot use the coordinate system {quoted(text)}; "
        "give --crs the EPSG code of a projected or geographic one, such as EPSG:32632"
    )


def are_degrees(coordinates: FloatArray) -> bool:
    return bool((np.abs(coordinates) <= (360, 90)).all())


def to_degrees(coordinates: FloatArray, code: str, origin: Origin, lines: Sequence[int]) -> FloatArray:
    """Convert coordinates to longitudes and latitudes on WGS 84."""
    from pyproj.exceptions import ProjError

    if code == WGS_84:
        return coordinates
    system = _system(code)
    try:
        places, is_rough = _transform(coordinates, system)
    except ProjError:
        raise origin.error(f"cannot convert from the coordinate system {_describe(code)}") from None

    for row in np.flatnonzero(~np.isfinite(places).all(axis=1))[:1]:
        raise origin.error(f"this point is not within the coordinate system {_describe(code)}", lines[row])
    if is_rough:
        cause = f"PROJ has only a ballpark conversion from the datum of {_describe(code)}"
        origin.warn(f"{cause}: lengths and angles hold, but all places may be off by some 100 m")
    if system.is_projected and (np.abs(coordinates) <= (180, 90)).all():
        origin.warn(f"the coordinates look like degrees, but are read as {_describe(code)}")
    elif not _is_in_area(places[0], system):
        cause = f"this point lies far outside the area of {_describe(code)}"
        origin.warn(f"{cause}; is that the system, and is x the easting?", lines[0])
    return places


def _transform(coordinates: FloatArray, system: "CRS") -> tuple[FloatArray, bool]:
    """Convert with the datum shift of the middle point, and tell whether PROJ knows no true one.

    PROJ would pick one for each point, and neighbours across the border of two would move metres apart.
    """
    from pyproj import Transformer

    with _offline():
        transformer = Transformer.from_crs(system, WGS_84, always_xy=True)
        has_several_shifts = transformer.name == "unknown"
        middle = np.abs(coordinates - np.median(coordinates, axis=0)).sum(axis=1).argmin()
        if has_several_shifts and np.isfinite(transformer.transform(*coordinates[middle].tolist())).all():
            transformer = transformer.get_last_used_operation()
        places = np.column_stack(transformer.transform(*coordinates.T.tolist()))
        return places, "ballpark" in transformer.description.lower()


@contextmanager
def _offline() -> Iterator[None]:
    """Keep PROJ from fetching a grid."""
    from pyproj import network

    was_online = network.is_network_enabled()
    network.set_network_enabled(False)
    try:
        yield
    finally:
        network.set_network_enabled(was_online)


def known_code(name: str) -> str | None:
    """Give a code such as `EPSG:32632`, if the name is that of a system with two axes on the Earth."""
    if len(name) > _LONGEST_NAME:
        return None
    if compound := _COMPOUND.match(name):
        name = compound[1]  # the horizontal system comes first, and heights play no part
    if _WGS_84.fullmatch(name):
        return WGS_84
    if not (match := _CODE.fullmatch(name)):
        return None

    from pyproj.exceptions import ProjError

    code = f"{match[1].upper()}:{int(match[2])}"
    try:
        system = _system(code)
    except ProjError:
        return None
    return code if system.is_geographic or system.is_projected else None


def _system(code: str) -> "CRS":
    from pyproj import CRS

    return CRS.from_authority(*code.split(":"))


def _describe(code: str) -> str:
    return f"{code} ({_system(code).name})"


def _is_in_area(place: FloatArray, system: "CRS") -> bool:
    if (area := system.area_of_use) is None:
        return True
    longitude, latitude = place
    width = (area.east - area.west) % 360 or 360
    is_between = (longitude - area.west + _MARGIN) % 360 <= width + 2 * _MARGIN
    return bool(is_between and area.south - _MARGIN <= latitude <= area.north + _MARGIN)
