"""What every reader returns, and its way to an `Instance`."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from alphamst_cli.arrays import FloatArray
from alphamst_cli.problem.errors import InputError
from alphamst_cli.problem.instance import Instance, PointId, check_prefix_size
from alphamst_cli.readers.earth.projection import canonical_degrees, centre_of, project
from alphamst_cli.readers.repeats import Repeat, find_repeats, rounding_noise
from alphamst_cli.readers.source.origin import Origin, quoted
from alphamst_cli.text import counted

MOST_OTHER_IDS = 3  # further columns of names, kept to explain an unknown id

# Up to 15 digits survive a JSON reader that holds every number as a double.
_PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,14}")


@dataclass(frozen=True)
class FilePoints:
    """The points of a file, each with its line. An id that names two places is refused."""

    origin: Origin
    lines: list[int]
    labels: list[str]  # the ids as the file spells them
    coordinates: FloatArray  # x and y, or longitude and latitude
    geographic: bool = False
    system: str | None = None  # the coordinate system that the file declares
    sources: str = ""  # what gave the ids and the coordinates
    id_advice: str = ""  # for a repeated id
    other_axes: str = ""  # advice for degrees out of range
    left_out: Sequence[str] = ()  # with the ids of the rows that are not selected, or have no position
    other_ids: dict[str, frozenset[str]] = field(default_factory=dict)  # as in `Instance`
    headings: tuple[str, ...] = ()  # as in `Instance`
    unit: tuple[str, float] | None = None  # that the coordinates' headings name, and its metres
    if_x_is_north: str = ""  # advice, where nothing but their names or order says that x is the easting
    projected: FloatArray | None = None  # the file's own coordinates, once `coordinates` are degrees

    def __post_init__(self) -> None:
        first_rows: dict[str, int] = {}
        for row, label in enumerate(self.labels):
            first = first_rows.setdefault(label, row)
            if first != row and (self.coordinates[first] != self.coordinates[row]).any():
                cause = f"the id {quoted(label)} is already used in {self.origin.unit} {self.lines[first]}"
                raise self.origin.error(cause + self.id_advice, self.lines[row])

    def to_instance(self, name: str, n: int | None = None, merge_duplicates: bool = False) -> Instance:
        """Take the first n distinct points. The later ones play no part, not even in the projection."""
        places = self.coordinates
        if self.geographic:
            places = canonical_degrees(places, self.lines, self.origin, self.other_axes)
        rows, merged = self._distinct_rows(places, name, n, merge_duplicates)
        ids = _typed_ids(self.labels)
        points, geography = places[rows], None
        if self.geographic:
            points, geography = project(points, [self.lines[row] for row in rows], self.origin)
            geography = replace(
                geography, source_points=None if self.projected is None else self.projected[rows]
            )
        try:
            instance = Instance(points, name=name, ids=[ids[row] for row in rows], geography=geography)
        except InputError as error:
            raise self.origin.error(str(error)) from None

        left_out: dict[str, str | None] = dict.fromkeys(filter(None, self.left_out))
        for row in sorted(set(range(len(ids))).difference(rows)):
            kept = row
            while kept in merged:
                kept = merged[kept]
            left_out[self.labels[row]] = None if kept == row else self.labels[kept]
        for row in rows if left_out else ():
            left_out.pop(self.labels[row], None)

        instance.left_out = left_out
        instance.other_ids = self.other_ids
        instance.headings = self.headings
        return instance

    def describe(self, instance: Instance) -> str:
        """Say what was read, in one line, for the user to check."""
        count = counted(len(self.labels), "point")
        count = count if instance.n == len(self.labels) else f"{instance.n:,} of {count}"
        where = "in a plane"
        if geography := instance.geography:
            longitude, latitude = centre_of(geography.longitudes, geography.latitudes)
            north, east = "NS"[latitude < 0], "EW"[longitude < 0]
            unit = "in degrees " if self.projected is None else ""
            where = f"{unit}around {abs(latitude):.1f}°{north} {abs(longitude):.1f}°{east}"
        return f"{count} {where}; {self.sources}"

    def _distinct_rows(
        self, places: FloatArray, name: str, n: int | None, merge: bool
    ) -> tuple[list[int], dict[int, int]]:
        """Give the rows to keep, and for each merged row the earlier one at its place."""
        if n is not None:
            check_prefix_size(n, len(places), name)
        repeats = find_repeats(places, rounding_noise(places[:n], self.geographic))
        dropped = {repeat.row: repeat.first for repeat in repeats if merge or repeat.is_exact}
        rows = [row for row in range(len(places)) if row not in dropped][:n]
        if repeats := [repeat for repeat in repeats if len(rows) != n or repeat.row <= rows[-1]]:
            self._report_repeats(repeats, merge)
        if n is not None:
            check_prefix_size(n, len(rows), f"{name} after merging")
        return rows, dropped if merge else {}

    def _report_repeats(self, repeats: list[Repeat], merge: bool) -> None:
        repeats = repeats if merge else [repeat for repeat in repeats if repeat.is_exact] or repeats
        row, first, is_exact = repeats[0]
        later = f"point {quoted(self.labels[row])}"
        earlier = f"point {quoted(self.labels[first])} in {self.origin.unit} {self.lines[first]}"
        others = f" (one of {len(repeats):,} such repeats)" if len(repeats) > 1 else ""
        remedy = "--merge-duplicates keeps the first point at each place"
        if merge:
            self.origin.warn(f"{later} is merged into {earlier}{others}", self.lines[row])
        elif is_exact:
            cause = (
                f"{later} is at the same place as {earlier}{others}, so there is no direction between them"
            )
            raise self.origin.error(f"{cause}; {remedy}", self.lines[row])
        else:
            cause = f"{later} differs from {earlier} only by rounding noise{others}"
            self.origin.warn(f"{cause}, so the direction between them is chance; {remedy}", self.lines[row])


def _typed_ids(labels: list[str]) -> list[PointId]:
    """Make the ids integers if that changes the spelling of no id, so that 007 stays 007."""
    if all(map(_PLAIN_INTEGER.fullmatch, labels)):
        return [int(label) for label in labels]
    return list(labels)
