"""From `Rules`, with links as pairs of ids or in files, to the same in row numbers."""

import csv
import logging
from collections.abc import Iterable
from functools import partial
from itertools import islice
from operator import not_
from os import PathLike

import numpy as np

from alphamst_cli.arrays import IntArray
from alphamst_cli.problem.errors import InputError
from alphamst_cli.problem.instance import Instance
from alphamst_cli.problem.limits import parse_range
from alphamst_cli.problem.rules import RowRules, Rules, no_links
from alphamst_cli.readers.content import Content, open_source
from alphamst_cli.readers.formats import Kind, recognise
from alphamst_cli.readers.link_list import LinkList
from alphamst_cli.readers.origin import Origin
from alphamst_cli.readers.selectors import spelled
from alphamst_cli.readers.site_ids import SiteIds
from alphamst_cli.readers.source import PLAIN_READING, Reading, Source, within_memory
from alphamst_cli.readers.tables.body import Body
from alphamst_cli.readers.tables.census import Census
from alphamst_cli.readers.tables.frame import frame_grid, is_frame
from alphamst_cli.readers.tables.grid import Block, Grid, Row
from alphamst_cli.readers.tables.link_layouts import (
    ONE_ROW_EACH,
    check_beyond,
    lists_own_antennas,
    other_layout,
)
from alphamst_cli.readers.tables.link_table import LinkTable, expected_links, find_link_table
from alphamst_cli.readers.tables.rows import read_rows
from alphamst_cli.text import counted, printable

_START = "start from"
_OWN_HEADINGS = ["from", "to", "length"]  # the sheet `links` of an export begins so


def read_rules(rules: Rules, instance: Instance, reading: Reading = PLAIN_READING) -> RowRules:
    if not isinstance(rules, Rules):
        raise InputError(f"rules must be a Rules, as in Rules(max_range=800); got a {type(rules).__name__}")
    max_range = parse_range(rules.max_range, instance.geography is not None)
    if rules.forbid is None and rules.require is None and rules.allow is None:
        return RowRules(max_range)

    with within_memory(Origin("the list of links")):
        ids = SiteIds(instance)
        forbidden = _LinkReader(ids, "forbid", reading).read(rules.forbid)
        required = _LinkReader(ids, "require", reading).read(rules.require)
        allowed = None if rules.allow is None else _LinkReader(ids, "allow", reading).read(rules.allow)
        return RowRules(max_range, forbidden, required, allowed)


def read_start_links(path: str | PathLike[str], instance: Instance, reading: Reading) -> IntArray:
    """Read any file of links, or the table of antennas that an export writes."""
    return _LinkReader(SiteIds(instance), _START, reading).read(path)


class _LinkReader:
    """For one rule."""

    def __init__(self, ids: SiteIds, rule: str, reading: Reading) -> None:
        self._ids = ids
        self._rule = rule
        self._reading = reading

    def read(self, links: object) -> IntArray:
        if links is None:
            return no_links()
        if isinstance(links, str | PathLike):
            return self._read_file(links)
        if is_frame(links):
            origin = Origin(f"the data frame of {self._rule}", "row")
            return self._read_grid(frame_grid(links, origin, with_index=False))[0]
        if not isinstance(links, Iterable):
            raise InputError(
                f"{self._rule} takes pairs of ids, or the path of a table of them; got {links!r}"
            )

        items = list(links)
        if items and all(isinstance(item, PathLike) for item in items):
            return np.vstack([self._read_file(path) for path in items])
        return self._read_pairs(items)

    def _read_pairs(self, items: list[object]) -> IntArray:
        origin = Origin(self._rule, "pair")
        sides: list[list[str]] = [[], []]
        for number, item in enumerate(items):
            ends = list(item) if isinstance(item, Iterable) and not isinstance(item, str | bytes) else []
            if len(ends) != 2:
                raise origin.error(
                    f"expected a list of pairs of ids, like [(1, 2)], and found {item!r}", number
                )
            sides[0].append(str(ends[0]))
            sides[1].append(str(ends[1]))

        links = self._new_list(origin)
        links.add(range(len(items)), sides)
        return links.finish()

    def _read_file(self, path: str | PathLike[str]) -> IntArray:
        source = Source.parse(path)
        with within_memory(Origin(source.name)):
            links, how = self._read_content(open_source(source))
        summary = f"{source.name}: read {counted(len(links), 'link')} to {self._rule}{how}"
        logging.getLogger("alphamst").info(printable(summary))
        return links

    def _read_content(self, content: Content) -> tuple[IntArray, str]:
        """The links, and what gave their ends."""
        kind = recognise(content, "links")
        if kind == Kind.TABLE:
            return self._read_grid(read_rows(content, expected_links(self._ids, content.selectors)))
        if kind == Kind.GRAPHML:
            from alphamst_cli.readers.maps.graphml import edge_grid

            return self._read_grid(edge_grid(content, self._ids))
        if kind == Kind.MAP:
            from alphamst_cli.readers.maps.lines import REACH, read_lines

            links = read_lines(content, self._ids, self._rule, self._reading)
            return links, f"; lines matched to the sites within {REACH} m of their ends"
        raise content.origin.error(f"links are not read from a {kind} file; {ONE_ROW_EACH}")

    def _read_grid(self, grid: Grid) -> tuple[IntArray, str]:
        if self._rule == _START and lists_own_antennas(list(islice(grid.rows(), 1))):
            return self._read_antennas(grid), "; ends from 'id' and 'neighbours'"
        table = body, ends = find_link_table(grid, self._ids)
        is_own = body.header is not None and body.header.cells[:3] == _OWN_HEADINGS and grid.is_export
        census = Census(body, range(body.width) if is_own else ends.related, wary=body.header is not None)
        links = self._new_list(grid.origin)
        total = 0
        last_line = 0
        weights_line = None

        for block, is_chosen in body.marked_blocks():
            total += len(block.rows)
            last_line = block.lines[-1]
            if ends.width is not None:
                weights_line = weights_line or check_beyond(body, block, ends.width, self._ids)
            else:  # the other table of two may be longer
                cells = zip(is_chosen, *map(block.column, ends.columns), strict=True)
                is_chosen = [chosen and bool(first or second) for chosen, first, second in cells]

            chosen = block.where(is_chosen)
            census.add(chosen)
            sides = [chosen.column(column) for column in ends.columns]
            links.add(chosen.lines, sides, partial(self._explain, table, chosen))
            if body.selection.conditions:
                rejected = block.where(list(map(not_, is_chosen)))
                links.reject([rejected.column(column) for column in ends.columns])

        rows = links.finish()
        if not total:
            grid.origin.warn("it holds no link")
        if weights_line:
            cause = (
                "the numbers after the two ends have no heading and are ignored, although they are ids too"
            )
            grid.origin.warn(f"{cause}; if it is an adjacency list, {ONE_ROW_EACH}", weights_line)
        _doubt_second_table(body, last_line)
        census.warn()

        how = f"; ends from {' and '.join(map(body.name, ends.columns))}"
        if census.count < total:
            how += f", in {census.count:,} of {counted(total, 'row')}"
        return rows, how

    def _read_antennas(self, grid: Grid) -> IntArray:
        header, *rows = grid.rows()
        column = header.cells.index("neighbours")
        ends = [
            (row.line, row.cell(0), neighbour)
            for row in rows
            for neighbour in next(csv.reader([row.cell(column)], delimiter=";"))
        ]
        links = self._new_list(grid.origin)
        if ends:
            lines, *sides = zip(*ends, strict=True)
            links.add(lines, [list(map(self._unmarked, side)) for side in sides])
        return links.finish()

    def _unmarked(self, cell: str) -> str:
        """An export puts an apostrophe before an id that a spreadsheet would take for a formula."""
        return cell if self._ids.is_id(cell) else cell.removeprefix("'")

    def _explain(self, table: LinkTable, block: Block, at: int) -> str:
        """Refuse a row that is no link at all, even where unknown ids are skipped. Else give any advice."""
        body = table.body
        row = Row(block.lines[at], block.rows[at])
        cells = [row.cell(column) for column in table.ends.columns]
        is_first = body.header is None and row.line == body.sample[0].line
        for suspect in body.sample[:2] if is_first else [row]:  # the first may be an unknown header
            ends = [suspect.cell(column) for column in table.ends.columns]
            if cause := other_layout(body, suspect, ends, self._ids):
                raise body.origin.error(cause, suspect.line)

        if body.second_header and row.width == 1 and 0 < body.second_header - row.line <= 3:
            cause = "a second table begins here; put each in a file or a sheet of its own"
            raise body.origin.error(cause, body.second_header)

        has_links = any(self._ids.is_id(other.cell(table.ends.columns[0])) for other in body.sample)
        are_words = all(cell and not self._ids.is_id(cell) and not cell.isdecimal() for cell in cells)
        if is_first and has_links and are_words and body.grid.is_file:
            return f"; if this row is a header, add {spelled(','.join(cells))} to the file's name"
        return ""

    def _new_list(self, origin: Origin) -> LinkList:
        return LinkList(self._ids, origin, self._rule, self._reading.skip_missing)


def _doubt_second_table(body: Body, last_line: int) -> None:
    """The blocked links may stand below the clear ones."""
    advice = "and the links below it count too; put a second table in a file or a sheet of its own"
    if body.second_header:
        body.origin.warn(f"the header is repeated here, {advice}", body.second_header)
    elif body.sample:
        between = (line for line in body.grid.captions() if body.sample[0].line < line < last_line)
        if line := next(between, None):
            body.origin.warn(f"this comment may head a second table, {advice}", line)
