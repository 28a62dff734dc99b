"""Which of a file's sheets, layers or lists holds the wanted table."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import islice

from alphamst_cli.readers.grid import EQUIPMENT, SAMPLE_ROWS, Grid, Wanted
from alphamst_cli.readers.source.content import Content
from alphamst_cli.readers.source.origin import listed, quoted
from alphamst_cli.readers.source.selectors import choose_parts, spelled


def choose_table(
    grids: Mapping[str, Grid],
    content: Content,
    wanted: Wanted,
    noun: str,
    likely: Sequence[str] | None = None,
) -> Grid:
    """Take the part that a selector names, or else the likeliest. `likely` narrows that search."""
    origin = content.origin
    chosen, selectors = choose_parts(content.selectors, list(filter(None, grids)), origin, noun)
    if len(set(chosen)) > 1:
        raise origin.error(
            f"the selectors name the {noun}s {listed(map(quoted, chosen))}; give one at a time"
        )

    ranked = chosen[:1] or _ranked(
        {name: grids[name] for name in (grids if likely is None else likely)}, wanted
    )
    if not ranked:
        raise origin.error(f"every visible {noun} is empty")
    name, *rivals = ranked
    if rivals:
        choices = listed(map(spelled, [name, *rivals]), "or")
        cause = f"only the {noun} {quoted(name)} is read, and not {listed(map(quoted, rivals), 'or')}"
        origin.warn(f"{cause}; to pick one, add {choices} to the file's name")
    unused = [f"the {noun} {quoted(other)}" for other in grids if other != name]
    return replace(grids[name], selectors=selectors, unused=unused)


def _ranked(grids: Mapping[str, Grid], wanted: Wanted) -> list[str]:
    """List the first part with the wanted header, else with data, else with anything, and then its rivals."""
    samples = {name: [row.cells for row in islice(grid.rows(), SAMPLE_ROWS)] for name, grid in grids.items()}
    headers = {name: [grid.header.cells] if grid.header else samples[name] for name, grid in grids.items()}
    headed = [name for name in grids if any(map(wanted.is_header, headers[name]))]
    with_data = [name for name in grids if any(map(wanted.is_data, samples[name]))]
    if maps := [
        name for name, grid in grids.items() if grid.map and (wanted.purpose != EQUIPMENT or name in headed)
    ]:
        return maps

    best = (
        [name for name in headed if name in with_data]
        or headed
        or with_data
        or list(filter(samples.get, grids))
    )
    # Only a sheet's rows can hide a table without a header, and equipment needs one.
    is_strict = wanted.purpose == EQUIPMENT or any(grid.header for grid in grids.values())
    return best[:1] + [name for name in with_data if name != best[0] and (name in headed or not is_strict)]
