"""From the points of a map to sites with ids."""

import numpy as np

from alphamst_cli.readers.cells.numbers import Dialect, plain_numbers
from alphamst_cli.readers.census import Census
from alphamst_cli.readers.earth.systems import are_degrees
from alphamst_cli.readers.grid import Feature
from alphamst_cli.readers.guess.choice import ColumnChoice, id_option
from alphamst_cli.readers.guess.ids import find_id_property
from alphamst_cli.readers.points import MOST_OTHER_IDS, FilePoints
from alphamst_cli.readers.source.name import Reading
from alphamst_cli.readers.source.origin import Skipped, quoted, tallied
from alphamst_cli.readers.table import Table


def points_of_features(table: Table, choice: ColumnChoice, reading: Reading, census: Census) -> FilePoints:
    origin, map_ = table.origin, table.grid.map
    assert map_ is not None
    if choice.coordinates:
        raise origin.error("this is a map, so --columns can only choose the ids, as in id=name")
    blocks = list(table.chosen_blocks())
    sites = _with_positions([feature for block in blocks for feature in block.features], table, reading)

    keys = map(table.headed, table.columns)
    distinct = [
        key for key in keys if len({site.properties.get(key) for site in sites} - {None, ""}) == len(sites)
    ]
    if choice.id is None:
        key, doubts = find_id_property(table, sites, distinct)
        origin.warn_of(doubts)
    else:
        key = choice.id and table.headed(table.locate(choice.id))
    for site in (site for site in sites if key and not site.properties.get(key)):
        raise origin.error(f"this point has no {quoted(key)}", site.line)

    census.used.update(column for column in table.columns if table.headed(column) == key)
    for block in blocks:
        census.add(block)

    lines = [site.line for site in sites for _ in site.places]
    cells = [cell for site in sites for place in site.places for cell in place]
    coordinates = np.array(plain_numbers(cells, lines, origin, Dialect(degrees=True)), float).reshape(-1, 2)
    is_unknown = map_.is_in_plane and reading.crs is None
    if is_unknown:
        guess = "degrees" if are_degrees(coordinates) else "x and y in a plane"
        origin.warn(f"it declares no coordinate system, and is read as {guess}; name one with --crs")

    others = [other for other in distinct if other != key][:MOST_OTHER_IDS]
    return FilePoints(
        origin,
        lines,
        [label for site in sites for label in _labels(site, key)],
        coordinates,
        geographic=not is_unknown or are_degrees(coordinates),
        system=table.grid.system,
        sources=f"ids from {quoted(key)}" if key else "numbered from 1",
        id_advice="; --columns id= numbers the points",
        left_out=[
            label for each in map_.features if not each.shapes or each.is_site for label in _labels(each, key)
        ],
        other_ids={id_option(other): frozenset(site.properties[other] for site in sites) for other in others},
        headings=(key,),
    )


def _with_positions(chosen: list[Feature], table: Table, reading: Reading) -> list[Feature]:
    """A feature without any geometry is a site without a position, if a condition asks for it."""
    origin = table.origin
    others = [row.feature for row in table.chosen_others() if row.feature]
    empty = [feature for feature in others if not feature.shapes and table.selection.conditions]
    if lost := tallied(part for each in others if each.shapes or not empty for part in each.contents):
        origin.warn(f"only points are read: skipped {lost}")

    skipped = Skipped(origin, "point", "without a position")
    for site in [site for site in chosen if site.flaw] + empty:
        if not reading.skip_missing:
            cause = site.flaw or "this feature has no geometry"
            raise origin.error(f"{cause}; --skip-missing skips points without a position", site.line)
        name = site.properties.get("name")
        skipped.add(quoted(name) if name else "", site.line)

    sites = [site for site in chosen if not site.flaw]
    if not sites:
        raise origin.error("no point has a position")
    skipped.warn()
    return sites


def _labels(feature: Feature, key: str) -> list[str]:
    """Name a feature's points.

    Without a key, a point has its number in the whole map, whatever is left out.
    """
    count = len(feature.places)
    if not key:
        return [str(feature.number + part) for part in range(count)]
    name = feature.properties.get(key, "")
    return [f"{name} ({part + 1})" for part in range(count)] if count > 1 else [name]
