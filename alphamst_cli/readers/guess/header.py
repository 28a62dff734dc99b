"""Where a table's header is, and where its rows begin. The search differs only in how it knows the header."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import islice, zip_longest
from typing import NamedTuple

from alphamst_cli.readers.cells.degrees import count_coordinates, is_shape, parse_pair
from alphamst_cli.readers.cells.headings import EARTH, PLANE, attribute_of, names_coordinates, read_heading
from alphamst_cli.readers.cells.numbers import count_numbers, is_number
from alphamst_cli.readers.grid import (
    EQUIPMENT,
    LINKS,
    MOST_COLUMNS,
    SAMPLE_ROWS,
    SITES,
    WHITESPACE,
    Grid,
    Row,
    Wanted,
    commonest,
)
from alphamst_cli.readers.guess.choice import ColumnChoice
from alphamst_cli.readers.guess.link_headings import headed_pairs, names_ends, split_words
from alphamst_cli.readers.site_ids import SiteIds
from alphamst_cli.readers.source.origin import Doubt, quoted
from alphamst_cli.readers.source.selectors import Selection, column_number, fold, letters_of
from alphamst_cli.readers.table import Top

_UNITS = ("degrees", "minutes", "seconds", "hemisphere", "sexagesimal", "radians", "length", "earth")
_UNIT_OF_EQUIPMENT = re.compile(r"[(\[]?(?:°|deg|degrees?|rad|m|-|#|count|yes/no)[)\]]?")
_PAIR_WITH_COMMA = re.compile(r"[-+]?\d+\.\d+\s*,\s*[-+]?\d+\.\d+")
_RULE = re.compile(r"[:+]?[-=_]{3,}[-=_+: ]*|:?-+:|:-+")  # under the header of a typed or a Markdown table


class Search(NamedTuple):
    wanted: Wanted
    locate: Callable[[Grid, list[Row]], Top]  # from the first rows, of which there is at least one
    is_units: Callable[[Row, Row], bool] = lambda row, header: False
    prepared: Callable[[Grid], Grid] = lambda grid: grid  # it may refuse a grid, or translate its cells


def find_top(grid: Grid, search: Search) -> Top:
    """Take the format's own header, or else the row that the search finds, with any units below it."""
    sample = [] if grid.header else list(islice(grid.rows(), SAMPLE_ROWS))
    if not sample:
        return Top(grid.header)
    top = search.locate(grid, sample)
    title = [*grid.comments, *(row for row in sample[: top.start] if row is not top.header)]

    for row in sample[top.start : top.start + 3] if top.header else ():
        if top.header and top.units is None and search.is_units(row, top.header):
            top = top._replace(units=row, start=top.start + 1)
        elif all(_RULE.fullmatch(cell) for cell in row.cells if cell):
            top = top._replace(start=top.start + 1)
        else:
            break
    return top._replace(title=title)


# Sites


def search_for_sites(choice: ColumnChoice) -> Search:
    is_header = partial(_names_chosen_coordinates, choice)
    return Search(Wanted(SITES, is_header, _is_split_point), partial(_top_of_sites, is_header), _holds_units)


def may_be_point(row: Row) -> bool:
    return _coordinates_in(row) >= 2


def usual_width(rows: Sequence[Row]) -> int:
    """Return the commonest width of the rows that may be points."""
    return commonest(row.width for row in rows if may_be_point(row))


def _top_of_sites(is_header: Callable[[Sequence[str]], bool], grid: Grid, sample: list[Row]) -> Top:
    if not grid.is_file:
        return Top(None)  # a data frame has no title
    top = _named_header(sample, is_header) or _header_by_shape(grid, sample)
    above = (row for row in sample[: top.start] if row is not top.header and top.start < len(sample))
    lost = [row for row in above if _may_be_lost_point(row, sample[top.start], top.header)]
    cause = "this row may be a point, but is skipped as part of the title"
    return top._replace(doubts=[Doubt(cause, row.line) for row in lost[:1]])


def _names_chosen_coordinates(choice: ColumnChoice, cells: Sequence[str]) -> bool:
    """Tell whether the row names both coordinates, in common words or in those of `--columns`."""
    wanted = {fold(reference) for reference in choice.coordinates}
    if wanted and all(column_number(w) is None for w in wanted) and wanted.issubset(map(fold, cells)):
        return True
    return names_coordinates(cells)


def _is_split_point(cells: Sequence[str]) -> bool:
    """Be stricter than `may_be_point`, since `1.5 2.5` in one cell is the sign of a wrong separator."""
    if any(cell[-12:].upper().rstrip("0123456789").endswith("SRID=") for cell in cells):
        return False  # the semicolon of SRID=4326;POINT (1 2)
    if count_numbers(cells) >= 2:
        return True
    if sum(map(bool, cells)) >= 2 and any(map(_PAIR_WITH_COMMA.fullmatch, cells)):
        return True
    counts = [count_coordinates(cell) for cell in cells]
    pairs = [(cell, parse_pair(cell)) for cell, count in zip(cells, counts, strict=True) if count == 2]
    return counts.count(1) >= 2 or any(pair and (pair.first_axis or cell[0] in "([") for cell, pair in pairs)


def _coordinates_in(row: Row) -> int:
    return sum(map(count_coordinates, row.cells))


def _holds_units(row: Row, header: Row) -> bool:
    """Tell whether a row goes on with the header, as `m,m` or `deg,min,sec,N/S` do."""
    below = [
        (read_heading(above), read_heading(cell))
        for above, cell in zip_longest(header.cells, row.cells, fillvalue="")
        if cell
    ]
    if _coordinates_in(row):
        return False
    if all(unit.words and unit.has_only(*_UNITS) for _, unit in below):
        return True
    return (
        sum(bool(above.axes and unit.words) and unit.has_only(*_UNITS, *PLANE) for above, unit in below) >= 2
    )


def _may_be_lost_point(row: Row, first_point: Row, header: Row | None) -> bool:
    if header is not None:
        return may_be_point(row) and _is_mostly_numbers(row)
    # `Masts,,` right above the points is a title, or a name whose coordinates are missing.
    is_in_line = row.line + 1 == first_point.line and row.width < first_point.width
    return may_be_point(row) or (is_in_line and not count_numbers(row.cells))


def _named_header(sample: Sequence[Row], is_header: Callable[[Sequence[str]], bool]) -> Top | None:
    """Find the row that names the coordinates.

    Of several, the last above the points wins, since a title may name them too.
    """
    found = None
    for i, row in enumerate(sample):
        header = found.header if found and found.start == i else None
        if (
            header
            and any(read_heading(cell).has(*EARTH) for cell in header.cells)
            and _holds_units(row, header)
        ):
            break
        if is_header(row.cells) and not (found and may_be_point(row)):
            found = Top(row, i + 1)
        elif found and _coordinates_in(row):
            break
    return found


def _header_by_shape(grid: Grid, sample: Sequence[Row]) -> Top:
    points = [row for row in sample if may_be_point(row)]
    if not points:
        return _header_of_pairs(grid, sample)
    width = usual_width(points)
    start = next(i for i, row in enumerate(sample) if may_be_point(row) and row.width == width)
    filled = [column for column, cell in enumerate(sample[start].cells) if count_coordinates(cell)]
    # A damaged first point must be refused like any other, and never pass for a title.
    while start and _looks_like_data(sample[start - 1], width, filled, grid):
        if sample[start - 1].cells == [str(grid.row_count() - start)]:  # a line that counts the points
            return Top(None, start)
        start -= 1
    if start > 1 and sample[start - 2].width > 1 and _holds_units(sample[start - 1], sample[start - 2]):
        start -= 1
    if start == 0:
        return Top(None)
    above = sample[start - 1]
    # The last columns may be empty in most rows, or have no heading.
    has_as_many_cells = grid.separator is None or any(len(row.cells) == len(above.cells) for row in points)
    heads_numbers = all(map(above.cell, filled)) and not _coordinates_in(above)
    is_header = above.width == width or (has_as_many_cells and heads_numbers)
    return Top(above if is_header else None, start)


def _header_of_pairs(grid: Grid, sample: Sequence[Row]) -> Top:
    """Cells such as `3 4` or `59 54 36` are coordinates only by their headings."""
    for i, row in enumerate(sample[:-1]):
        cells = zip(map(read_heading, row.cells), sample[i + 1].cells, strict=False)
        if any((heading.has("place") or heading.axes) and parse_pair(cell) for heading, cell in cells):
            return Top(row, i + 1)
    raise grid.origin.error(
        "found no points: expected a TSPLIB file, a map, or a table with two columns of numbers",
        sample[0].line,
    )


def _looks_like_data(row: Row, width: int, filled: Sequence[int], grid: Grid) -> bool:
    if _is_mostly_numbers(row) or (row.width == width and _coordinates_in(row) > 0):
        return True
    return grid.separator != WHITESPACE and sum(count_coordinates(row.cell(i)) for i in filled) >= 2


def _is_mostly_numbers(row: Row) -> bool:
    return 2 * _coordinates_in(row) >= sum(map(bool, row.cells))


# Links


def search_for_links(ids: SiteIds, selectors: Sequence[str]) -> Search:
    selection = Selection.parse(selectors)
    wanted = Wanted(
        LINKS,
        is_header=lambda cells: _is_selected_header(cells, selection) or names_ends(cells, ids),
        is_data=lambda cells: sum(map(ids.is_id, cells)) >= 2,
    )
    return Search(wanted, partial(_top_of_links, ids))


def _top_of_links(ids: SiteIds, grid: Grid, sample: list[Row]) -> Top:
    """A row that might be a link is never passed over without a word."""
    selection = Selection.parse(grid.selectors)
    for at, row in enumerate(sample):
        if _is_selected_header(row.cells, selection):
            return Top(
                row, at + 1, doubts=_passed_over([each for each in sample[:at] if _has_two_ids(each, ids)])
            )

    begins = (
        at for at, row in enumerate(sample) if any(map(ids.is_id, row.cells)) or names_ends(row.cells, ids)
    )
    first = next(begins, None)
    drawn = (at for at, row in enumerate(sample[:first]) if _heads_lines(row, sample[at + 1 :]))
    if (above_lines := next(drawn, None)) is not None:
        return Top(sample[above_lines], above_lines + 1)

    first = first or 0
    if names_ends(sample[first].cells, ids):
        header = sample[first]
        columns = [column for side in headed_pairs(header.cells)[0] for column in side]
        return Top(header, first + 1, is_guess=any(ids.resembles_id(header.cell(i)) for i in columns))
    if first and _heads_values(sample[first - 1], sample[first:], ids):
        above = [row for row in sample[: first - 1] if _may_be_link(row, ids)]
        return Top(sample[first - 1], first, doubts=_passed_over(above))

    start = next((at for at, row in enumerate(sample[:first]) if _may_be_link(row, ids)), first)
    if start and sum(map(bool, sample[start - 1].cells)) >= 2:
        return Top(sample[start - 1], start, is_guess=not _looks_unlike(sample[start - 1], sample[start:]))
    return Top(None, start, doubts=_passed_over(sample[:start]))


def _passed_over(rows: Sequence[Row]) -> list[Doubt]:
    cause = "is taken for a title or a header, and not for a link"
    return [Doubt(f"{quoted(' '.join(filter(None, row.cells)))} {cause}", row.line) for row in rows]


def _heads_lines(row: Row, below: Sequence[Row]) -> bool:
    """Tell whether the row names coordinates, or stands right above lines in WKT."""
    is_above_wkt = any(is_shape(cell) for other in below[:1] for cell in other.cells)
    return names_coordinates(row.cells) or (is_above_wkt and not any(map(is_shape, row.cells)))


def _is_selected_header(cells: Sequence[str], selection: Selection) -> bool:
    wanted = {letters_of(column) for column in selection.columns if column_number(column) is None}
    return bool(wanted) and sum(map(bool, cells)) >= 2 and wanted.issubset(map(letters_of, cells))


def _has_two_ids(row: Row, ids: SiteIds) -> bool:
    return sum(map(ids.is_id, row.cells)) >= 2


def _may_be_link(row: Row, ids: SiteIds) -> bool:
    """A link may have both ends misspelt, or another separator than the rows below."""
    words = [word for cell in row.cells for word in split_words(cell)]
    cells = list(filter(None, row.cells))[:SAMPLE_ROWS]
    return any(map(ids.resembles_id, cells)) or (len(words) == 2 and all(map(ids.resembles_id, words)))


def _heads_values(row: Row, below: Sequence[Row], ids: SiteIds) -> bool:
    """Tell whether the row is all words, and one stands above numbers, or above other words that repeat."""
    if sum(map(bool, row.cells)) < 3 or any(map(is_number, row.cells)):
        return False
    for column, cell in islice(enumerate(row.cells), SAMPLE_ROWS):
        values = [value for other in below if (value := other.cell(column))]
        if not cell or not values or cell in values or any(map(ids.is_id, values)):
            continue
        if all(map(is_number, values)) or 2 * len(set(values)) <= len(values):
            return True
    return False


def _looks_unlike(row: Row, below: Sequence[Row]) -> bool:
    """Tell whether two of its cells are written as no cell below is, such as words above numbers."""

    def look(cell: str) -> tuple[bool, ...]:
        return any(map(str.isalpha, cell)), any(map(str.isdigit, cell)), cell[0].isupper(), cell.isupper()

    cells = [(column, cell) for column, cell in islice(enumerate(row.cells), SAMPLE_ROWS) if cell]
    unlike = sum(
        look(cell) not in {look(other.cell(column)) for other in below if other.cell(column)}
        for column, cell in cells
    )
    return unlike >= 2


# Equipment


def search_for_equipment(ids: SiteIds, chosen: Mapping[str, str]) -> Search:
    """`chosen` has the columns that the user names, by attribute."""
    named = {letters_of(column) for column in chosen.values() if column and column_number(column) is None}

    def known_in(cells: Sequence[str]) -> set[str]:
        found = (
            letters_of(cell) if letters_of(cell) in named else attribute_of(cell)
            for cell in cells[:MOST_COLUMNS]
        )
        return set(filter(None, found))

    def is_header(cells: Sequence[str]) -> bool:
        return len(cells) > 1 and bool(known_in(cells))

    def locate(_: Grid, sample: list[Row]) -> Top:
        """A title may use one of the words too, so the row with the most of them wins."""
        filled = [at for at, row in enumerate(sample) if sum(map(bool, row.cells)) > 1]
        scores = {
            at: len(known_in(sample[at].cells)) + ("id" in map(fold, sample[at].cells)) for at in filled
        }
        at = max(scores, key=scores.__getitem__, default=0)
        is_data = not is_header(sample[at].cells) and any(map(ids.is_id, sample[at].cells))
        return Top(None, at) if is_data else Top(sample[at], at + 1)

    def is_units(row: Row, _: Row) -> bool:
        return all(
            _UNIT_OF_EQUIPMENT.fullmatch(fold(cell)) and not ids.is_id(cell) for cell in row.cells if cell
        )

    wanted = Wanted(EQUIPMENT, is_header, lambda cells: len(cells) > 1 and any(map(ids.is_id, cells)))
    return Search(wanted, locate, is_units)
