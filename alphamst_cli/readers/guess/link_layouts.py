"""Layouts that are no list of pairs, so that each can be refused by its name."""

import re
from collections.abc import Sequence

from alphamst_cli.readers.cells.numbers import count_numbers, is_number
from alphamst_cli.readers.grid import SAMPLE_ROWS, Block, Row
from alphamst_cli.readers.guess.link_headings import headed_pairs, names_ends, split_words
from alphamst_cli.readers.site_ids import SiteIds
from alphamst_cli.readers.source.origin import Origin, quoted
from alphamst_cli.readers.table import Table

ONE_ROW_EACH = "give each link a row of its own, with its two ids in two cells"

_LONGEST_CELL = 400
_GAP = re.compile(r"\W")


def refuse_matrix(sample: Sequence[Row], ids: SiteIds, origin: Origin) -> None:
    """Refuse a table with a row and a column for each site, headed or not."""
    if len(sample) < 3 or any(headed_pairs(row.cells, only_sure=True) for row in sample[:3]):
        return
    if top := _row_of_ids(sample, ids) or _top_of_square(sample, ids):
        raise origin.error(f"it is a matrix, which is not read; {ONE_ROW_EACH}", top.line or None)


def lists_own_antennas(sample: Sequence[Row]) -> bool:
    """Tell whether the rows are those of an exported table of antennas."""
    return bool(sample) and sample[0].cells[:3] == ["id", "x", "y"] and "neighbours" in sample[0].cells


def check_beyond(table: Table, block: Block, width: int, ids: SiteIds) -> int | None:
    """Refuse ids to the right of the table. Numbers in every row may be weights: their line is returned."""
    if max(map(len, block.rows)) <= width:
        return None
    rows = [row for row in block if row.width > width]
    for row in rows:
        third = next(filter(ids.is_id, filter(None, row.cells[width:])), None)
        if third is None:
            continue
        if is_number(third) and len({row.width for row in block}) == 1:
            return row.line if all(ids.is_id(other.cell(width)) for other in rows) else None
        cause = third_end(third)
        raise table.origin.error(f"{cause}; {ONE_ROW_EACH}", row.line)
    return None


def third_end(cell: str) -> str:
    return f"a link has two ends, and {quoted(cell)} in a third column is an id too, as in an adjacency list"


def other_layout(table: Table, row: Row, cells: Sequence[str], ids: SiteIds) -> str | None:
    """Say why a row whose two `cells` are not both ids is no link at all."""
    if (
        table.sample
        and row.line > table.sample[0].line
        and not count_numbers(cells)
        and names_ends(cells, ids)
    ):
        return "a second table begins here; put each in a file or a sheet of its own"
    if table.header is None and row.line == table.sample[0].line and counts_the_links(table, ids):
        return "this row seems to hold the counts of sites and links; delete it"

    for cell, other in (cells, cells[::-1]):
        if ids.is_id(cell) or is_number(cell) or len(cell) > _LONGEST_CELL:
            continue
        count = sum(ids.is_id(word.strip(":[](){}'\"")) for word in split_words(cell))
        if count > 2 or (ids.is_id(other.rstrip(":")) and (count == 2 or _joins_two_ids(cell, ids))):
            return f"{quoted(cell)} holds several ids, as in an adjacency list; {ONE_ROW_EACH}"
        if _joins_two_ids(cell, ids) and not re.search(r"[,;|\t]", cell):
            return f"{quoted(cell)} has both ends in one cell; {ONE_ROW_EACH}"
    return None


def counts_the_links(table: Table, ids: SiteIds) -> bool:
    """Tell whether the first row is the number of sites and that of the rows below it."""
    cells = list(filter(None, table.sample[0].cells))
    if len(cells) not in (2, 3) or cells[0] != str(len(ids.names)):
        return False
    return cells[-1] == str(sum(len(block.rows) for block in table.blocks()) - 1)


def _joins_two_ids(cell: str, ids: SiteIds) -> bool:
    gaps = [gap.start() for gap in _GAP.finditer(cell)]
    first_end = next((gap for gap in gaps if ids.is_id(cell[:gap])), len(cell))
    return any(gap >= first_end and ids.is_id(cell[gap + 1 :]) for gap in gaps)


def _row_of_ids(sample: Sequence[Row], ids: SiteIds) -> Row | None:
    """Find a row of sites' names above rows that each name one site at most."""

    def count(row: Row) -> int:
        return sum(ids.is_id(cell) and not is_number(cell) for cell in row.cells[:SAMPLE_ROWS])

    top = next((at for at, row in enumerate(sample) if count(row)), None)
    if top is None or count(sample[top]) < 3 or top + 2 >= len(sample):
        return None
    return sample[top] if all(count(row) <= 1 for row in sample[top + 1 :]) else None


def _top_of_square(sample: Sequence[Row], ids: SiteIds) -> Row | None:
    """Find as many rows as columns with one value along the diagonal, perhaps beside a column of ids."""
    width = max(len(row.cells) for row in sample)
    if len(sample) >= SAMPLE_ROWS:
        return sample[0] if 2 * count_numbers(sample[-1].cells) > width >= SAMPLE_ROWS - 1 else None

    for left in (0, 1):
        size = width - left
        if not 3 <= size <= len(sample):
            continue
        square = [[row.cell(left + j) for j in range(size)] for row in sample[-size:]]
        values = {cell for cells in square for cell in cells}
        if len({square[i][i] for i in range(size)}) > 1 or any(
            ids.is_id(v) and not is_number(v) for v in values
        ):
            continue
        mirrored = ((square[i][j], square[j][i]) for i in range(size) for j in range(i))
        is_symmetric = all(one == other or not one or not other for one, other in mirrored)
        if is_symmetric or len(values) <= 2 or size == len(ids.names) > 3:
            return sample[max(len(sample) - size - 1, 0)]
    return None
