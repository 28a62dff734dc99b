"""Lines and areas of the plane in longitude and latitude, cut at the antimeridian as RFC 7946 asks."""

import numpy as np
import shapely
from pyproj import Proj
from pyproj.exceptions import CRSError
from shapely.affinity import translate

from alphamst_cli.arrays import BoolArray, FloatArray
from alphamst_cli.problem.errors import InputError

_DECIMALS = 9  # of a degree: 0.1 mm
# Maps join vertices by lines that are straight in degrees. Over this much longitude, such a line keeps
# its direction to 0.1°, as the projection does.
_LONGEST_STEP = 0.2
_MOST_HALVINGS = 40  # a step over a pole never gets shorter
_OFF_THE_EARTH = "the run's projection does not place its points on the Earth"


class Globe:
    """Undoes an instance's projection."""

    def __init__(self, projection: str) -> None:
        try:
            self._projection = Proj(projection)
        except CRSError:
            raise InputError(f"the run's projection {projection!r} is not valid") from None

    def lines(self, ends: FloatArray) -> list[shapely.Geometry]:
        """Give the shape of each line, from an array of its two ends for each."""
        paths, is_plain = self._plain_paths(ends)
        shapes = shapely.linestrings(paths)
        return [shapes[i] if is_plain[i] else self._line(ends[i]) for i in range(len(ends))]

    def areas(self, rings: FloatArray) -> list[shapely.Geometry]:
        """Give the inside of each closed ring. All have the same number of corners."""
        paths, is_plain = self._plain_paths(rings)
        shapes = shapely.orient_polygons(shapely.polygons(paths))
        is_plain &= shapely.is_valid(shapes)
        return [shapes[i] if is_plain[i] else self._area(rings[i]) for i in range(len(rings))]

    def _plain_paths(self, corners: FloatArray) -> tuple[FloatArray, BoolArray]:
        """Turn many paths into degrees at once, and tell which need no more corners and no cut."""
        paths = np.stack(self._projection(corners[..., 0], corners[..., 1], inverse=True), axis=-1)
        if not np.isfinite(paths).all():
            raise InputError(_OFF_THE_EARTH)
        is_plain = np.abs(np.diff(paths[..., 0])).max(axis=1) <= _LONGEST_STEP
        return paths.round(_DECIMALS), is_plain

    def _line(self, ends: FloatArray) -> shapely.Geometry:
        """Give a line, or several where it crosses the antimeridian."""
        return _joined(_cut(shapely.LineString(self._path(ends))), shapely.MultiLineString)

    def _area(self, ring: FloatArray) -> shapely.Geometry:
        """Give the inside of a closed ring: a polygon or several, each anticlockwise."""
        path = self._path(ring)
        if abs(path[-1, 0] - path[0, 0]) > 180:
            path = _closed_over_pole(path)
        parts = _cut(shapely.make_valid(shapely.Polygon(path), method="structure", keep_collapsed=False))
        if len(parts) > 1:  # those around a pole meet again
            parts = list(shapely.get_parts(shapely.union_all(parts, grid_size=10**-_DECIMALS)))
        return shapely.orient_polygons(_joined(parts, shapely.MultiPolygon))

    def _path(self, corners: FloatArray) -> FloatArray:
        """Degrees along straight lines through the corners. Longitudes run on past ±180, without a jump."""
        for _ in range(_MOST_HALVINGS):
            path = np.column_stack(self._projection(corners[:, 0], corners[:, 1], inverse=True))
            if not np.isfinite(path).all():
                raise InputError(_OFF_THE_EARTH)
            steps = np.diff(path[:, 0])
            turns = np.round(steps / 360)
            too_long = np.flatnonzero(np.abs(steps - 360 * turns) > _LONGEST_STEP)
            if not len(too_long):
                break
            middles = (corners[too_long] + corners[too_long + 1]) / 2
            corners = np.insert(corners, too_long + 1, middles, axis=0)
        path[1:, 0] -= 360 * np.cumsum(turns)
        return path.round(_DECIMALS)


def _closed_over_pole(path: FloatArray) -> FloatArray:
    """A ring around a pole ends a whole turn from its start. On a map its area reaches the top or bottom."""
    start = np.abs(path[:-1, 1]).argmax()  # from here the way to the pole is clear
    path = np.concatenate([path[start:], path[1 : start + 1] + (path[-1] - path[0])])
    pole = np.copysign(90, path[0, 1])
    return np.concatenate([path, [(path[-1, 0], pole), (path[0, 0], pole)]])


def _cut(shape: shapely.Geometry) -> list[shapely.Geometry]:
    """The shape's parts, each moved by whole turns to lie within ±180°."""
    west, _, east, _ = shape.bounds
    if shape.is_empty or -180 <= west <= east <= 180:
        return list(shapely.get_parts(shape))
    world = shapely.box(-180, -90, 180, 90)
    pieces = [
        shapely.intersection(translate(shape, shift), world, grid_size=10**-_DECIMALS)
        for shift in (-720, -360, 0, 360, 720)
    ]
    dimensions = shapely.get_dimensions(shape)
    parts = shapely.get_parts(pieces)
    return [part for part in parts if not part.is_empty and shapely.get_dimensions(part) == dimensions]


def _joined(parts: list[shapely.Geometry], several: type) -> shapely.Geometry:
    return parts[0] if len(parts) == 1 else several(parts)
