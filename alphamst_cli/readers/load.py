"""From a bundled name, a path or a data frame to an `Instance`."""

import os
import warnings
from contextlib import suppress
from difflib import get_close_matches
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias, cast

from alphamst_cli.problem.errors import InputError, did_you_mean
from alphamst_cli.problem.instance import Instance
from alphamst_cli.readers.bundled import BENCHMARK_SIZES, bundled_instance_path
from alphamst_cli.readers.earth.systems import on_earth
from alphamst_cli.readers.formats.frame import is_frame
from alphamst_cli.readers.formats.tsplib import read_tsplib
from alphamst_cli.readers.points import FilePoints
from alphamst_cli.readers.source.content import Content, read_content
from alphamst_cli.readers.source.name import PLAIN_READING, Reading, Source, within_memory
from alphamst_cli.readers.source.origin import Origin

if TYPE_CHECKING:
    from numpy.typing import ArrayLike
    from pandas import DataFrame

Points: TypeAlias = "Instance | ArrayLike | str | os.PathLike[str] | DataFrame"

_MOST_NEIGHBOURS = 5000  # files compared with a misspelt name


def load_instance(
    source: "str | os.PathLike[str] | DataFrame",
    n: int | None = None,
    *,
    columns: str | None = None,
    merge_duplicates: bool = False,
    skip_missing: bool = False,
    crs: str | int | None = None,
) -> Instance:
    """Read a bundled point set, a file or a data frame.

    Args:
        source: A bundled name such as "berlin52", the path of a table, a map, JSON, TSPLIB or SteinLib,
            or a pandas data frame. A bundled name means the same points in every folder; "./berlin52" and
            any `Path` mean a file. Selectors pick a part of a file, as in "plan.xlsx#Masts#status=active".
        n: Keep only the first n points, counted after merging. By default all are kept.
        columns: The columns of a table or a frame, by heading or by number from 1, as in "east,north",
            "1,3,4" (id, x, y) or "lat=2,lon=3"; for a map, the property with the ids, as in "id=name".
            By default the headings and the values tell.
        merge_duplicates: Keep the first of several points at one place, also if they differ by rounding
            noise. By default, equal points are refused and nearly equal ones get a warning.
        skip_missing: Skip rows without a position, with a warning. By default they are refused.
        crs: The system of projected coordinates, such as "EPSG:32632". Lengths are then in metres.

    Returns:
        The points with their ids, projected to metres if they are degrees. A doubtful reading comes with a
        `UserWarning`, and what was read goes to the logger "alphamst" at the level INFO.

    Raises:
        InputError: The input is wrong or ambiguous. The message names the line and the cause.
    """
    reading = Reading(skip_missing=skip_missing, crs=crs)
    return read_instance(source, n, reading, columns=columns, merge_duplicates=merge_duplicates)


def read_instance(
    source: "str | os.PathLike[str] | DataFrame",
    n: int | None,
    reading: Reading,
    *,
    columns: str | None = None,
    merge_duplicates: bool = False,
) -> Instance:
    if not is_frame(source) and (not isinstance(source, str | os.PathLike) or not str(source).strip()):
        raise InputError(f"an instance is a bundled name or a path, or a data frame; got {source!r}")

    if isinstance(source, str) and bundled_instance_path(source):
        if os.path.isfile(source):  # noqa: PTH113 (Path.is_file raises in a folder that cannot be searched)
            warnings.warn(
                f"{source} means the bundled point set; write ./{source} for your file", stacklevel=3
            )
        if columns is not None or reading.crs is not None:
            raise Origin(source).error(
                "--columns is for tables, and --crs for files; this is a bundled TSPLIB set"
            )
        return load_bundled(source, n)

    name = "points"
    if isinstance(source, str | os.PathLike):
        file = Source.parse(source)
        if file.selectors and bundled_instance_path(file.name) and not file.path.exists():
            raise Origin(file.name).error("a bundled point set takes no selector; --n takes its first points")
        name = _name_of(_existing_path(file.name))

    from alphamst_cli.readers.opening import tell  # late, since a bundled point set needs no guessing
    from alphamst_cli.readers.sites import read_sites

    points = read_sites(source, columns, reading)
    with within_memory(points.origin):
        points = on_earth(points, reading.crs)
        instance = points.to_instance(name, n, merge_duplicates)
    tell(points.origin, points.describe(instance))
    return instance


def load_bundled(name: str, n: int | None = None) -> Instance:
    """Load a bundled point set, without a look at the user's files."""
    path = bundled_instance_path(name)
    if path is None:
        raise InputError(f"unknown instance {name!r}: {did_you_mean(name, BENCHMARK_SIZES)}")
    origin = Origin(path.stem)
    text = Content(read_content(path, origin), origin).text
    return FilePoints(origin, *read_tsplib(text, cross_check=False)).to_instance(path.stem, n)


def as_instance(points: Points, reading: Reading = PLAIN_READING) -> Instance:
    """Read whatever `solve` and `bound` take for their points."""
    if isinstance(points, Instance):
        if reading.crs is not None and points.geography is None:
            raise InputError("an Instance is already read; give crs to load_instance")
        return points
    if isinstance(points, str | os.PathLike) or is_frame(points):
        return read_instance(points, None, reading)

    instance = Instance(cast("ArrayLike", points))
    return instance if reading.crs is None else _array_in_system(instance, reading.crs)


def _array_in_system(instance: Instance, crs: str | int) -> Instance:
    rows = list(range(instance.n))
    points = FilePoints(Origin("the array", "row"), rows, list(map(str, rows)), instance.points)
    return on_earth(points, crs).to_instance(instance.name)


def _existing_path(source: str) -> Path:
    path = Path(os.path.expanduser(source))  # noqa: PTH111 (Path.expanduser raises on Excel's ~$ files)
    try:
        path.stat()
    except (FileNotFoundError, NotADirectoryError, ValueError):
        raise InputError(f"{source!r} is neither a file nor a bundled instance: {_nearest(path)}") from None
    except OSError as error:
        raise Origin(source).error(f"cannot read it: {error.strerror}") from None
    return path


def _nearest(path: Path) -> str:
    choices = {name.lower(): name for name in BENCHMARK_SIZES}
    with suppress(OSError, ValueError):
        for neighbour in islice(path.parent.iterdir(), _MOST_NEIGHBOURS):
            if neighbour.is_file():
                choices.setdefault(neighbour.name.lower(), str(neighbour))
    if nearest := get_close_matches(path.name.lower(), choices, n=1):
        return f"did you mean {choices[nearest[0]]}?"
    return f"the bundled ones are {', '.join(BENCHMARK_SIZES)}"


def _name_of(path: Path) -> str:
    """Name the points after their file, which is more often right than a NAME inside it."""
    unpacked = Path(path.stem) if path.suffix.lower() == ".gz" else path
    return unpacked.stem.encode(errors="replace").decode()
