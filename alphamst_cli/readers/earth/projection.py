"""From latitude and longitude to metres in a plane, keeping angles."""

from collections.abc import Sequence

import numpy as np

from alphamst_cli.arrays import FloatArray
from alphamst_cli.problem.instance import Geography
from alphamst_cli.readers.source.origin import Origin

# Within this distance of the centre, lengths are true to 0.16 % and directions to 0.1°.
MAX_RADIUS_KM = 500


def canonical_degrees(places: FloatArray, lines: Sequence[int], origin: Origin, advice: str) -> FloatArray:
    """Check (longitude, latitude) rows, and give each place on the Earth one spelling."""
    longitudes, latitudes = places.T
    for name, values, lowest, highest in (
        ("latitude", latitudes, -90, 90),
        ("longitude", longitudes, -180, 360),
    ):
        for row in np.flatnonzero((values < lowest) | (values > highest))[:1]:
            raise origin.error(
                f"the {name} {values[row]:.12g} is not between {lowest} and {highest} degrees; "
                f"are the coordinates swapped, or in another unit?{advice}",
                lines[row],
            )
    # Rounded, or 359.9 - 360 would differ from -0.1.
    longitudes = np.where(longitudes >= 180, np.round(longitudes - 360, 12), longitudes)
    return np.column_stack([np.where(np.abs(latitudes) == 90, 0.0, longitudes), latitudes])


def project(places: FloatArray, lines: Sequence[int], origin: Origin) -> tuple[FloatArray, Geography]:
    """Stereographic projection of WGS 84 about the middle of the points: x points east and y north there."""
    from pyproj import Proj

    longitudes, latitudes = places.T.copy()
    centre = centre_of(longitudes, latitudes)
    _check_area(places, centre, lines, origin)
    definition = f"+proj=sterea +lat_0={centre[1]:.4f} +lon_0={centre[0]:.4f} +ellps=WGS84 +units=m"
    projection = Proj(definition)
    # Lists, because pyproj takes an array of one number for a scalar.
    degrees = longitudes.tolist(), latitudes.tolist()
    factors = projection.get_factors(*degrees)
    north = np.arctan2(factors.dy_dphi, factors.dx_dphi)
    return np.column_stack(projection(*degrees)), Geography(definition, latitudes, longitudes, north)


def centre_of(longitudes: FloatArray, latitudes: FloatArray) -> tuple[float, float]:
    """The middle of the points' box in space, which knows no date line and no pole."""
    east, up = np.radians(longitudes), np.radians(latitudes)
    vectors = np.array([np.cos(up) * np.cos(east), np.cos(up) * np.sin(east), np.sin(up)])
    x, y, z = vectors.min(axis=1) + vectors.max(axis=1)
    return float(np.degrees(np.arctan2(y, x))), float(np.degrees(np.arctan2(z, np.hypot(x, y))))


def fits_degrees(places: FloatArray) -> bool:
    """Tell whether most rows can be a longitude and a latitude, in that order."""
    return bool(2 * (np.abs(places) <= (360, 90)).all(axis=1).sum() > len(places))


def fits_one_map(places: FloatArray) -> bool:
    """Tell whether (longitude, latitude) rows are within the limit on the area."""
    return bool(_kilometres_from(centre_of(*places.T), places).max() <= MAX_RADIUS_KM)


def _check_area(
    places: FloatArray, centre: tuple[float, float], lines: Sequence[int], origin: Origin
) -> None:
    radii = _kilometres_from(centre, places)
    if radii.max() > MAX_RADIUS_KM:
        # Measured from a typical point, the farthest one is the likeliest slip.
        longitude, latitude = np.median(places, axis=0)
        farthest = int(_kilometres_from((longitude, latitude), places).argmax())
        raise origin.error(
            f"the area is too large for a flat map: points lie up to {radii.max():,.0f} km from its centre, "
            f"and the limit is {MAX_RADIUS_KM} km. The remotest point is in {origin.unit} {lines[farthest]}; "
            "correct it, split the area, or give projected x and y"
        )


def _kilometres_from(start: tuple[float, float], places: FloatArray) -> FloatArray:
    from pyproj import Geod

    starts = np.broadcast_to(start, places.shape)
    _, _, metres = Geod(ellps="WGS84").inv(*starts.T.tolist(), *places.T.tolist())
    return np.array(metres) / 1000
