"""Check that a record's places on the Earth are those of its coordinates."""

import math
import re
from collections.abc import Iterator

import numpy as np
from pydantic import BaseModel

from alphamst_cli.problem.instance import Geography, Instance
from alphamst_cli.readers.earth.projection import MAX_RADIUS_KM

# Only the readers' own form reaches PROJ: another could stretch the metre, or name files for it to open.
_PROJECTION = re.compile(
    r"\+proj=sterea \+lat_0=(-?[0-9]{1,2}\.[0-9]+) \+lon_0=-?[0-9]{1,3}\.[0-9]+ \+ellps=WGS84 \+units=m"
)
_FARTHEST = 1010 * MAX_RADIUS_KM  # metres: the projection stretches the radius a little
_PLACE_TOLERANCE = 1e-5  # metres
_NORTH_TOLERANCE = 1e-6  # radians


class StoredGeography(BaseModel):
    projection: str
    latitudes: list[float]
    longitudes: list[float]
    north: list[float]
    source_points: list[tuple[float, float]] | None = None


def store_geography(geography: Geography) -> StoredGeography:
    return StoredGeography(
        projection=geography.projection,
        latitudes=geography.latitudes.tolist(),
        longitudes=geography.longitudes.tolist(),
        north=geography.north.tolist(),
        source_points=None if geography.source_points is None else geography.source_points.tolist(),
    )


def restore_geography(stored: StoredGeography) -> Geography:
    latitudes, longitudes, north = map(np.array, (stored.latitudes, stored.longitudes, stored.north))
    source_points = None if stored.source_points is None else np.array(stored.source_points)
    return Geography(stored.projection, latitudes, longitudes, north, source_points)


def geography_faults(instance: Instance) -> Iterator[str]:
    """Projects each latitude and longitude again. One point stands for all that have the same fault."""
    geography = instance.geography
    if geography is None:
        return

    form = _PROJECTION.fullmatch(geography.projection)
    if form is None or abs(float(form[1])) > 90:
        yield "wrong geography: its projection is not one that alphamst makes"
        return

    def at_point(is_wrong: np.ndarray) -> str:
        return f"wrong geography: at point {instance.ids[is_wrong.argmax()]!r}"

    is_off_earth = (np.abs(geography.latitudes) > 90) | (np.abs(geography.longitudes) > 180)
    if is_off_earth.any():
        yield f"{at_point(is_off_earth)} the latitude or the longitude is out of range"
        return

    from pyproj import Proj

    projection = Proj(geography.projection)
    # Lists, because pyproj takes an array of one number for a scalar.
    degrees = (geography.longitudes.tolist(), geography.latitudes.tolist())
    shifts = np.hypot(*(np.column_stack(projection(*degrees)) - instance.points).T)
    is_moved = ~(shifts <= _PLACE_TOLERANCE)
    if is_moved.any():
        yield f"{at_point(is_moved)} the latitude and longitude are not those of the coordinates"
        return

    is_remote = np.hypot(*instance.points.T) > _FARTHEST
    if is_remote.any():
        yield f"{at_point(is_remote)} the projection's centre is too far away for true lengths"

    factors = projection.get_factors(*degrees)
    turns = geography.north - np.arctan2(factors.dy_dphi, factors.dx_dphi)
    is_turned = ~(np.abs((turns + math.pi) % math.tau - math.pi) <= _NORTH_TOLERANCE)
    is_turned |= np.abs(geography.north) > math.tau
    if is_turned.any():
        yield f"{at_point(is_turned)} north is not where the projection has it"
