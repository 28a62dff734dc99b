"""From a file of any format, or a data frame, to its points."""

from dataclasses import replace

from alphamst_cli.problem.errors import InputError
from alphamst_cli.readers.cells.attributes import is_candidate, parse_value
from alphamst_cli.readers.cells.headings import USUAL, attribute_of
from alphamst_cli.readers.census import Census
from alphamst_cli.readers.grid import MOST_COLUMNS
from alphamst_cli.readers.guess.choice import ColumnChoice
from alphamst_cli.readers.guess.header import search_for_sites
from alphamst_cli.readers.opening import Readable, open_table
from alphamst_cli.readers.points import FilePoints
from alphamst_cli.readers.source.name import Reading
from alphamst_cli.readers.source.origin import listed
from alphamst_cli.readers.table import Table

# The columns of our own exports that say what a plan does with a site.
_RESULTS = (
    *("id", "name", "bearing_deg", "spread_deg", "range", "neighbours", "antennas", "alpha_deg"),
    *("tree", "gateway", "role", "demand", "dish", "load", "parent", "hops", "sites_behind"),
    *("marker-color", "marker-symbol", "marker-size"),
)


def read_sites(source: Readable, columns: str | None, reading: Reading) -> FilePoints:
    """The places are in the geometry of a map's rows, and else in the rows' cells."""
    choice = ColumnChoice.parse(columns)
    with open_table(source, search_for_sites(choice), "the data frame") as table:
        table.refuse_ends()
        equipment = [i for i in table.columns[:MOST_COLUMNS] if attribute_of(table.headed(i))]
        # These have warnings of their own, and what an export says of a site is no status.
        heights = [i for i in table.columns[:MOST_COLUMNS] if table.heading(i).rank("z") == USUAL]
        results = [i for i in table.columns if table.is_export and table.headed(i) in _RESULTS]
        noun = "point" if table.grid.map else "row"
        census = Census(table, set(), excused=equipment + heights + results, noun=noun)
        if table.grid.map:  # late, so that a map does not wait for the guessers of a table
            from alphamst_cli.readers.site_features import points_of_features as points_of
        else:
            from alphamst_cli.readers.site_rows import points_of_rows as points_of
        points = points_of(table, choice, reading, census)

    usable = [table.name(column) for column in equipment if _holds_equipment(table, column)]
    if usable and reading.lacks_equipment_table and not table.is_export:
        verb = "is" if len(usable) == 1 else "are"
        table.origin.warn(f"{listed(usable)} {verb} ignored, unless the file is given to --equipment too")
    table.origin.warn_of(census.doubts())
    if text := table.grid.text:
        text.warn_if_encoding_matters(points.labels)
    return replace(points, sources=points.sources + census.unused())


def _holds_equipment(table: Table, column: int) -> bool:
    """`gateway` may also hold the names of sites."""
    name = attribute_of(table.headed(column))
    try:
        values = [is_candidate(cell) or parse_value(name, cell) for cell in set(table.values(column))]
    except InputError:
        return False
    return any(values)
