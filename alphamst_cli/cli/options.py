"""Options that commands share."""

import os
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import Annotated

from typer import BadParameter, Option

from alphamst_cli.cli.help import EQUIPMENT, OUTPUT, PLANS, PROBLEM, RULES, SOLVING
from alphamst_cli.readers.bundled import or_example
from alphamst_cli.solvers.catalogue import Method

problem, solving, rule, equipment, plans, output = (
    partial(Option, rich_help_panel=group) for group in (PROBLEM, SOLVING, RULES, EQUIPMENT, PLANS, OUTPUT)
)


def file_path(text: str) -> Path:
    """Refuse a folder's name, whose last slash a `Path` would drop."""
    if str(text).endswith(("/", os.sep)):
        raise BadParameter(f"it needs a file, and {text} is a folder")
    return Path(text)


output_file = partial(output, metavar="FILE", parser=file_path)


def one_of(methods: Iterable[Method]) -> str:
    return f"One of {', '.join(method.name for method in methods)}."


def completing(methods: Iterable[Method]) -> Callable[[], list[str]]:
    """Make a completer that offers the methods by the names that a shell leaves alone."""
    return lambda: [method.file_name for method in methods]


Source = Annotated[
    str,
    problem(
        "--instance",
        metavar="NAME|FILE",
        parser=or_example,
        help="A bundled point set, or a file. FILE#Sheet or FILE#status=active picks a part of any file.",
    ),
]
Alpha = Annotated[str, problem(metavar="ANGLE", help="The antenna angle: 2pi/5, 72deg or 1.2566rad.")]
Size = Annotated[int | None, problem("--n", metavar="N", help="Take the first N points.  [default: all]")]
Columns = Annotated[
    str | None,
    problem(metavar="[ID,]X,Y", help="The columns of a table, by header or number; also id=1,lat=2,lon=3."),
]
MergeDuplicates = Annotated[
    bool, problem("--merge-duplicates", help="Keep only the first of several points at one place.")
]
SkipMissing = Annotated[
    bool, problem("--skip-missing", help="Skip rows without a position, and links to unknown ids.")
]
Crs = Annotated[
    str | None, problem("--crs", metavar="EPSG:CODE", help="The system of projected coordinates.")
]

TimeLimit = Annotated[
    str | None,
    solving(metavar="TIME", help="CPU time: 90, 90s, 10m, 2h.  [default: 2h; the heuristic stops by itself]"),
]
Seed = Annotated[int, solving(metavar="N", help="The seed of random choices.")]

MaxRange = Annotated[
    str | None,
    rule(metavar="LENGTH", help="No link is longer: in the points' unit, or 800m or 5km on the Earth."),
]
_LINKS = "a table of two ids a row, a map of lines, or GraphML. May be repeated."
Forbid = Annotated[list[Path] | None, rule(metavar="FILE", help=f"Blocked links: {_LINKS}")]
Require = Annotated[list[Path] | None, rule(metavar="FILE", help=f"Links already built: {_LINKS}")]
Allow = Annotated[list[Path] | None, rule(metavar="FILE", help=f"The only possible links: {_LINKS}")]

Out = Annotated[Path | None, output_file(help="The record's file.  [default: in results/runs/]")]
Json = Annotated[bool, output("--json", help="Print the record in place of the summary.")]
Quiet = Annotated[bool, output("--quiet", "-q", help="No progress or notes: only warnings and errors.")]
EXPORT_HELP = "Write the tree as .csv, .xlsx, .geojson, .kml or .kmz. May be repeated."
