"""A named set of distinct points in the plane."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from alphamst_cli.arrays import FloatArray
from alphamst_cli.problem.errors import InputError
from alphamst_cli.problem.limits import MAX_COORDINATE

PointId = int | str

MAX_POINTS = 1_000_000
LEAST_DISTANCE = 1e-280  # a length, and the last of its digits, are still normal doubles


@dataclass(frozen=True, eq=False)
class Geography:
    """The places of projected points on the Earth."""

    projection: str  # a PROJ string
    latitudes: FloatArray
    longitudes: FloatArray
    north: FloatArray  # true north at each point, in radians anticlockwise from the x axis
    source_points: FloatArray | None = None  # as their file has them, if that is in a projected system

    def first(self, n: int) -> "Geography":
        source = None if self.source_points is None else self.source_points[:n]
        return Geography(self.projection, self.latitudes[:n], self.longitudes[:n], self.north[:n], source)


class Instance:
    """Distinct points in a plane, with their ids. `load_instance` makes one from a file or a data frame.

    Args:
        points: An (n, 2) array of x and y, or whatever NumPy turns into one. Never taken for degrees.
        name: What summaries, pictures and records call the points.
        ids: An integer or a string for each point, no two alike. By default 0, 1, ...
        geography: Where projected points lie on the Earth. `load_instance` sets it for degrees.

    Raises:
        InputError: A coordinate is not finite or too small, or a place or an id is repeated.
    """

    def __init__(
        self,
        points: ArrayLike,
        *,
        name: str = "points",
        ids: Sequence[PointId] | None = None,
        geography: Geography | None = None,
    ) -> None:
        self.points = _as_points(points)
        self.name = name
        self.ids = tuple(range(self.n)) if ids is None else tuple(map(_as_id, ids))
        self.geography = geography
        # For the ids of points that were left out: None; or merged: the id of the point that was kept.
        self.left_out: dict[str, str | None] = {}
        # What the points are called in other columns of their file, by the `--columns` that picks each.
        self.other_ids: dict[str, frozenset[str]] = {}
        # The headings of the columns that gave the ids, and then of those that gave the places.
        self.headings: tuple[str, ...] = ()
        self._check_ids()
        self._check_places()
        self._check_geography()

    @property
    def n(self) -> int:
        return len(self.points)

    @property
    def coordinates_hash(self) -> str:
        """SHA-256 of x0, y0, x1, ... as little-endian doubles."""
        return hashlib.sha256(self.points.astype("<f8").tobytes()).hexdigest()

    def first(self, n: int) -> "Instance":
        """The instance of the first points.

        Args:
            n: How many to keep.
        """
        check_prefix_size(n, self.n, self.name)
        geography = self.geography and self.geography.first(n)
        part = Instance(self.points[:n], name=self.name, ids=self.ids[:n], geography=geography)
        part.left_out = self.left_out | dict.fromkeys(map(str, self.ids[n:]))
        part.other_ids = dict(self.other_ids)
        part.headings = self.headings
        return part

    def __repr__(self) -> str:
        return f"Instance({self.name!r}, n={self.n})"

    def _check_ids(self) -> None:
        if len(self.ids) != self.n:
            raise InputError(f"there are {self.n} points but {len(self.ids)} ids")
        seen: set[str] = set()  # as text, because 1 and "1" look the same in a table
        for point_id in self.ids:
            if str(point_id) in seen:
                raise InputError(f"the id {point_id!r} is used twice")
            seen.add(str(point_id))

    def _check_geography(self) -> None:
        if (where := self.geography) is not None:
            sizes = {len(where.latitudes), len(where.longitudes), len(where.north)}
            sizes |= set() if where.source_points is None else {len(where.source_points)}
            if sizes != {self.n}:
                raise InputError(f"the geography must have an entry for each of the {self.n} points")

    def _check_places(self) -> None:
        unusable = np.flatnonzero(~(np.abs(self.points) <= MAX_COORDINATE).all(axis=1))
        if len(unusable):
            raise InputError(
                f"point {self.ids[unusable[0]]!r} has a coordinate that is not a finite number "
                f"within ±{MAX_COORDINATE:g}"
            )

        if pair := _first_repeat(self.points):
            first, second = (self.ids[row] for row in pair)
            raise InputError(
                f"points {first!r} and {second!r} are at the same place, "
                "so there is no direction between them"
            )

        # Two doubles that are nearly equal and not equal are both tiny.
        is_tiny = np.abs(self.points) < LEAST_DISTANCE
        if self.points[is_tiny].any() and (pair := _first_repeat(np.where(is_tiny, 0.0, self.points))):
            first, second = (self.ids[row] for row in pair)
            raise InputError(
                f"points {first!r} and {second!r} differ only in coordinates below {LEAST_DISTANCE:g}, "
                "which are too small for exact work: use a smaller unit"
            )


def _first_repeat(points: FloatArray) -> list[int]:
    """The rows of two points at one place; empty if there are none."""
    order = np.lexsort(points.T)
    repeats = np.flatnonzero((points[order[1:]] == points[order[:-1]]).all(axis=1))
    return order[repeats[0] : repeats[0] + 2].tolist() if len(repeats) else []


def check_prefix_size(n: int, size: int, name: str) -> None:
    if isinstance(n, bool) or not isinstance(n, int | np.integer):
        raise InputError(f"n must be a whole number; got {n!r}")
    if not 1 <= n <= size:
        raise InputError(f"n must be between 1 and {size}, the size of {name}; got {n}")


def _as_id(value: object) -> PointId:
    return int(value) if isinstance(value, int | np.integer) else str(value)


def _as_points(points: ArrayLike) -> FloatArray:
    try:
        array = np.asarray(points)
        if array.dtype.kind in "cmM" or (hasattr(points, "mask") and np.ma.is_masked(points)):
            raise TypeError("complex numbers, times and masked values are no coordinates")
        array = array.astype(np.float64, order="C", casting="unsafe", copy=False)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"points must be an (n, 2) array of numbers: {error}") from None
    if array.ndim != 2 or array.shape[1] != 2 or len(array) == 0:
        raise InputError(f"points must be an (n, 2) array with n ≥ 1; got the shape {array.shape}")
    if len(array) > MAX_POINTS:
        raise InputError(f"{len(array):,} points are above the limit of {MAX_POINTS:,}")
    array = array + 0.0  # a copy, in which -0.0 is 0.0 and so hashes the same
    array.flags.writeable = False
    return array
