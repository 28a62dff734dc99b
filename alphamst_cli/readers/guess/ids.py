"""Which column tells the points apart."""

from collections.abc import Collection, Sequence
from enum import IntEnum, auto
from itertools import pairwise

from alphamst_cli.readers.cells.headings import USUAL, Heading
from alphamst_cli.readers.formats.features import OWN_ID
from alphamst_cli.readers.grid import SAMPLE_ROWS, Feature, Row
from alphamst_cli.readers.source.origin import Doubt, quoted
from alphamst_cli.readers.table import Layout, Table, Top


class _Claim(IntEnum):
    """A column's claim to hold the ids, from the best to the weakest."""

    ID = auto()  # `id`
    SITE_ID = auto()  # `mast_id`
    SOME_ID = auto()  # `asset_id`
    NAME = auto()  # `name`, `site`, `stop_name`
    FIRST = auto()  # a first column of text, or one that counts the rows
    RARER_NAME = auto()  # `mast`, `Nome`
    LAST_RESORT = auto()


def find_id_column(layout: Layout, coordinates: Collection[int]) -> tuple[int | None, list[str]]:
    """Give the distinct column with the best claim, and any doubt.

    Without such a column it is one that is headed as ids, so that its repeats are refused.
    """
    if layout.header is None:
        return None, []
    others = [i for i in layout.columns if i not in coordinates and layout.values(i)]
    first = others[0] if others and others[0] < min(coordinates, default=0) else None
    claims = {i: claim for i in others if (claim := _claim(layout, i, first))}
    ranked = sorted(claims, key=lambda i: (claims[i], i))
    usable = [i for i in ranked if claims[i] == _Claim.ID or is_distinct(layout, i)]
    if not usable:
        headed = [i for i in ranked if claims[i] in (_Claim.SITE_ID, _Claim.NAME)]
        return next(iter([i for i in ranked if names_places(layout, i, coordinates)] or headed), None), []
    best = usable[0]
    # Two columns of small numbers overlap by chance.
    if claims[best] == _Claim.ID or (layout.is_numeric(best) and claims[best] != _Claim.SOME_ID):
        return best, []
    for other in (i for i in usable[1:] if _overlap(layout, best, i)):
        best, other = sorted((best, other), key=lambda i: (_doubt(layout.heading(i)), i))
        if _doubt(layout.heading(other)) < 2 or _doubt(layout.heading(best)) == 2:
            doubt = (
                f"the ids are taken from {layout.name(best)}, and {layout.name(other)} seems to name other "
                f"points; if it is the other way round, use --columns id={layout.reference(other)}"
            )
            return best, [doubt]
        break
    return best, []


def find_id_property(table: Table, sites: Sequence[Feature], distinct: list[str]) -> tuple[str, list[Doubt]]:
    """Pick among a map's properties as among columns. A map needs no names, so bad ones are only a doubt."""

    def best(keys: list[str]) -> tuple[str, list[str]]:
        rows = [
            Row(site.line, [site.properties.get(key, "") for key in keys]) for site in sites[:SAMPLE_ROWS]
        ]
        column, doubts = find_id_column(Layout(table.origin, Top(Row(0, keys)), rows), ())
        return "" if column is None else keys[column], doubts

    if table.grid.map and table.grid.map.has_names and "name" in distinct:
        return "name", []
    key, doubts = best([key for key in distinct if key != OWN_ID])
    if key or OWN_ID in distinct:
        return key or OWN_ID, list(map(Doubt, doubts))
    flawed, _ = best(
        [key for key in map(table.headed, table.columns) if any(key in s.properties for s in sites)]
    )
    cause = f"the points are numbered from 1, because {quoted(flawed)} is missing or repeated in some"
    return "", [Doubt(cause)] * bool(flawed)


def is_distinct(layout: Layout, column: int) -> bool:
    return len(set(layout.values(column))) == len(layout.sample)


def counts_rows(values: list[str]) -> bool:
    """Tell whether whole numbers go up one by one, but for a few gaps."""
    if not all(value.isdecimal() and len(value) < 16 for value in values):
        return False
    steps = [int(b) - int(a) for a, b in pairwise(values)]
    return all(step > 0 for step in steps) and sum(steps) - len(steps) <= max(1, len(steps) // 10)


def names_places(layout: Layout, column: int, coordinates: Collection[int]) -> bool:
    """Tell whether the column repeats just where the place does, as in a row for each sector."""
    places = [tuple(map(row.cell, coordinates)) for row in layout.sample]
    names = [row.cell(column) for row in layout.sample]
    return (
        bool(coordinates)
        and all(names)
        and len(set(names)) == len(set(places)) == len(set(zip(names, places, strict=True)))
    )


def _claim(layout: Layout, column: int, first: int | None) -> _Claim | None:
    heading, is_numeric = layout.heading(column), layout.is_numeric(column)
    last = heading.outer[-1] if heading.outer and not heading.is_glued else ""
    is_about_sites = heading.has("name", "site")
    if heading.has("another"):
        return None
    if heading.has("owner") and last in ("id", "name"):
        return _Claim.LAST_RESORT
    if heading.rank("id") == USUAL or last == "id":
        return _Claim.SITE_ID if is_about_sites else _Claim.SOME_ID if heading.rank("id") else _Claim.ID
    if heading.rank("name") == USUAL or last == "name":
        return _Claim.NAME
    if layout.has_fractions(column) or (heading.has("measure") and not heading.has("id", "name")):
        return None
    is_key = not is_numeric or heading.has("id", "name") or counts_rows(layout.values(column))
    if column == first and is_key and not heading.has("owner"):
        return _Claim.FIRST
    if heading.has("id", "name", "site") and heading.has_only("id", "name", "site"):
        return _Claim.RARER_NAME
    # Text after a first column of heights holds names, where other text after the coordinates holds notes.
    follows_measure = first is not None and layout.heading(first).has("measure")
    return _Claim.LAST_RESORT if column == first or (follows_measure and not is_numeric) else None


def _doubt(heading: Heading) -> int:
    """Rate the doubt that a column names its own row: 0 for `site`, 1 for `gateway_id`, 2 for `feeds_id`."""
    return 0 if heading.has_only("name", "site") else 1 if heading.has("name", "site") else 2


def _overlap(layout: Layout, one: int, other: int) -> bool:
    """Tell whether two columns hold the same names in different rows, as sites and their uplinks do."""
    known = set(layout.values(other))
    elsewhere = sum(row.cell(one) in known and row.cell(one) != row.cell(other) for row in layout.sample)
    return 2 * elsewhere >= len(layout.sample)
