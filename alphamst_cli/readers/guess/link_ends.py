"""The two columns that hold the ends of links: by a selector, else by their headings, else by their ids."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice, product
from typing import NamedTuple

from alphamst_cli.readers.cells.numbers import is_number
from alphamst_cli.readers.grid import MOST_COLUMNS, SAMPLE_ROWS, Grid, Row, in_blocks
from alphamst_cli.readers.guess.link_headings import headed_pairs, may_be_headings
from alphamst_cli.readers.guess.link_layouts import ONE_ROW_EACH, counts_the_links, third_end
from alphamst_cli.readers.site_ids import SiteIds
from alphamst_cli.readers.source.origin import Doubt, listed, quoted
from alphamst_cli.readers.source.selectors import fold, spelled
from alphamst_cli.readers.table import Table, Top

Pair = tuple[int, int]

_COUNTER = re.compile(r"[ _]*[0-9]+$|[ _]+[a-z]$")


class Ends(NamedTuple):
    columns: Pair
    related: frozenset[int]  # the columns that name the ends in any way, and so hold no verdict
    width: int | None  # an id beyond so many cells is a third end; None if a selector chose the columns
    doubts: Sequence[Doubt] = ()


def find_ends(table: Table, ids: SiteIds) -> Ends:
    columns = _Columns(table, ids)
    if not table.selection.ends:
        pair = columns.by_headings() or columns.by_ids()
        columns.check_id_column(pair)
        width = max(table.header.width if table.header else table.width, max(pair) + 1)
        return Ends(pair, columns.related(pair), width, [*columns.doubts, *_doubts_of_top(table, pair, ids)])

    if len(table.selection.ends) > 1:
        raise table.origin.error("two selectors pick the ends of the links; give one")
    first, second = map(table.locate, table.selection.ends[0])
    if first == second:
        raise table.origin.error(f"a link has two ends, and {table.name(first)} is picked for both")
    return Ends((first, second), columns.related((first, second)), None)


def ends_selector(table: Table, columns: Sequence[int]) -> str:
    return spelled(",".join(map(table.in_selector, columns)))


def names_sites(table: Table, ids: SiteIds) -> bool:
    """Tell whether the rows surely give their ends by id, so that any coordinates in them do not matter."""
    return not table.grid.map and (bool(table.selection.ends) or _Columns(table, ids).surely_hold_ends())


def with_site_ids(edges: Grid, ids: SiteIds) -> Grid:
    """A graph's edges name its own nodes. Give their ends the ids that those nodes have as sites."""
    if edges.nodes is None or edges.nodes.header is None or edges.header is None:
        return edges
    nodes, headings = list(edges.nodes.rows()), edges.nodes.header.cells
    columns = [{row.cell(column) for row in nodes} for column in range(len(headings))]
    ends = [side[0] for sides in headed_pairs(edges.header.cells, only_sure=True)[:1] for side in sides]
    named = {row.cell(end) for row in islice(edges.rows(), SAMPLE_ROWS) for end in ends}
    own = (
        0
        if edges.nodes.has_own_ids
        else max(range(len(columns)), key=lambda i: len(columns[i] & named), default=0)
    )

    # Numbers in a node's data are more likely heights, unless each is another site's.
    hits = [sum(map(ids.is_id, cells)) if len(cells) == len(nodes) else 0 for cells in columns]
    same = [i for i, heading in enumerate(headings) if (heading,) == ids.instance.headings[:1] and hits[i]]
    if not ends or not hits or (not same and len(nodes) == hits[own]):
        return edges
    column = same[0] if same else hits.index(max(hits))
    is_numbers = not same and any(map(str.isdecimal, columns[column]))
    if column == own or not hits[column] or (is_numbers and hits[own]):
        return edges
    doubt = Doubt(f"the nodes are matched to the sites by their {quoted(headings[column])}")

    names = {row.cell(own): row.cell(column) for row in nodes}
    rows = [
        Row(row.line, [names.get(cell, cell) if at in ends else cell for at, cell in enumerate(row.cells)])
        for row in edges.rows()
    ]
    return replace(edges, blocks=lambda: in_blocks(rows), doubts=[doubt] * is_numbers)


def _doubts_of_top(table: Table, pair: Pair, ids: SiteIds) -> Iterator[Doubt]:
    """A header may be a link, and the first link a header or two counts."""
    selector = ends_selector(table, pair)
    if table.header is not None and table.top.is_guess:
        text = quoted(" ".join(filter(None, table.header.cells)))
        yield Doubt(f"{text} is taken for a header, and not for a link; {selector} confirms that", table.line)
    if table.header is not None or not table.sample or not table.grid.is_file:
        return

    first = table.sample[0]
    cells = [first.cell(column) for column in pair]
    if all(map(ids.is_id, cells)) and may_be_headings(cells):
        as_header = ends_selector(Table(table.grid, Top(first, 1)), pair)
        cause = f"{quoted(' '.join(cells))} is read as a link, but may be a header"
        yield Doubt(
            f"{cause}; if so, add {as_header} to the file's name; {selector} confirms the link", first.line
        )
    elif all(map(ids.is_id, cells)) and counts_the_links(table, ids):
        cause = "this row is read as a link, but may hold the counts of sites and links"
        yield Doubt(f"{cause}; if so, delete it; {selector} confirms the link", first.line)


class _Columns:
    """What the first rows say about each column."""

    def __init__(self, table: Table, ids: SiteIds) -> None:
        self._table = table
        self._ids = ids
        self.doubts: list[Doubt] = []
        self._all = range(max(min(table.width, MOST_COLUMNS), 2))
        self._cells = [[row.cell(column) for row in table.sample] for column in self._all]
        self._hits = [sum(map(ids.is_id, cells)) for cells in self._cells]
        self._headed = headed_pairs(table.header.cells) if table.header else []

    def surely_hold_ends(self) -> bool:
        """Tell whether two columns surely hold a link's ends.

        Any small number may be an id, so numbers must be headed as ends, or come first.
        """
        holding = [i for i in self._all if self._holds_ids(i)]
        is_headed = any(all(set(side) & set(holding) for side in sides) for sides in self._headed)
        return is_headed or holding[:2] == [0, 1] or sum(not self._is_numeric(i) for i in holding) >= 2

    def by_headings(self) -> Pair | None:
        if not self._headed or self._table.header is None:
            return None
        hits = self._hits.__getitem__
        pairs = [(max(first, key=hits), max(second, key=hits)) for first, second in self._headed]
        pair = next((pair for pair in pairs if all(map(self._holds_ids, pair))), None)
        if pair is None:
            named = [i for i in self._all if self._holds_ids(i) and not self._is_numeric(i)]
            return None if len(named) == 2 else pairs[0]

        self._refuse_repeated_headings(pair)
        is_sure = any(
            pair in product(*sides) for sides in headed_pairs(self._table.header.cells, only_sure=True)
        )
        others = [i for i in self._all if i not in pair and not self._repeats(i, pair)]
        self._refuse_series(pair, others)
        named = [i for i in others if self._holds_ids(i) and not self._is_numeric(i)]
        if is_sure:
            others = [i for i in others if self._is_headed(i) or self._extends_heading(i, pair)]

        rivals = named if len(named) >= 2 else self._rivals(others, pair)
        if len(rivals) >= 2:
            names = listed(map(self._table.name, rivals[:2]))
            cause = f"the ends are taken from {listed(map(self._table.name, pair))}, but {names} hold ids too"
            self.doubts.append(Doubt(f"{cause}; {self._choices([pair, rivals[:2]])}", self._table.line))
        return pair

    def by_ids(self) -> Pair:
        table = self._table
        filled = [i for i in self._all if any(self._cells[i])]
        filled += [i for i in self._all if i not in filled and i > max(filled, default=-1)]
        first_two = (*filled, len(self._all))[:2]

        holding = [i for i in self._all if self._holds_ids(i)]
        free = [i for i in holding if i not in table.tested_columns and not self._is_flag(i)]
        holding = free if len(free) >= 2 else holding
        if table.header is not None:
            self._refuse_repeated_headings(holding)
        self._refuse_adjacency(holding)

        if len(holding) < 2 and table.header is not None:
            self._refuse_single_end(holding)
        if len(holding) < 2:
            some = [i for i in self._all if self._hits[i] and not self._is_numeric(i)]
            first, second = some if len(some) == 2 else first_two
            return first, second

        first, second = sorted(sorted(holding, key=lambda i: -self._hits[i])[:2])
        others = [i for i in holding if i not in (first, second)]
        rivals = self._rivals(others, (first, second)) if table.header else others
        if rivals:
            columns = sorted([first, second, *rivals])
            cause = f"a link has two ends, but {listed(map(table.name, columns))} all hold ids"
            choices = self._choices([columns[:2], columns[-2:]])
            advice = f"{choices}; if it is an adjacency list, {ONE_ROW_EACH}"
            raise table.origin.error(f"{cause}; {advice}", (table.header or table.sample[0]).line or None)

        if self._is_chancy((first, second), first_two):
            cause = (
                f"the ends are taken from {table.name(first)} and {table.name(second)}, since they hold ids"
            )
            self.doubts.append(Doubt(f"{cause}; {ends_selector(table, (first, second))} confirms that"))
        return first, second

    def _is_chancy(self, pair: Pair, first_two: Sequence[int]) -> bool:
        """Tell whether columns further left may hold the ends too. Any small number may be an id."""
        passed_over = [i for i in range(pair[1]) if i != pair[0] and any(self._cells[i])]
        if not self._is_numeric(pair[0]):
            return any(map(self._holds_ids, passed_over))
        if self._table.header is None:
            return bool(passed_over)
        has_ids = any(self._hits[i] and not self._is_flag(i) for i in passed_over)
        return has_ids or not any(map(self._is_numeric, first_two))

    def check_id_column(self, pair: Pair) -> None:
        """Refuse links that name the sites as another column of the site list does."""
        if all(i in self._all and self._holds_ids(i) for i in pair):
            return
        for row in self._table.sample:
            names = [cell for cell in row.cells[:MOST_COLUMNS] if not self._ids.is_id(cell)]
            names = list(filter(self._ids.other_column, names))
            if len(names) >= 2:
                raise self._table.origin.error(self._ids.why_unknown(names[0]), row.line)

    def related(self, pair: Pair) -> frozenset[int]:
        """List the columns of the ends, and those that give each end a second name."""
        ends = [end for end in pair if end in self._all]
        named = (i for i in self._all if self._holds_ids(i) and not self._is_numeric(i))
        twins = (i for i, end in product(self._all, ends) if self._matches_one_to_one(i, end))
        return frozenset([*pair, *filter(self._is_headed, self._all), *named, *twins])

    def _rivals(self, columns: list[int], pair: Pair) -> list[int]:
        """Keep the columns that hold ids about as regularly as the pair does."""
        least = 0.9 * min(self._hits[end] for end in pair)
        usable = (i for i in columns if i not in self._table.tested_columns and not self._is_flag(i))
        return [i for i in usable if self._hits[i] >= least]

    def _choices(self, pairs: Sequence[Sequence[int]]) -> str:
        if not self._table.grid.is_file:
            return "keep only the two columns of the ends"
        selectors = " or ".join(ends_selector(self._table, pair) for pair in pairs)
        return f"to pick two columns, add {selectors} to the file's name"

    def _refuse_single_end(self, holding: list[int]) -> None:
        """Refuse names beside nothing but numbers, as in a list of sites."""
        table = self._table
        others = [i for i in self._all if i not in holding and any(self._cells[i])]
        if holding and not self._is_numeric(holding[0]) and others and all(map(self._is_numeric, others)):
            raise table.origin.error(f"a link has two ends, and only {table.name(holding[0])} holds ids")

    def _refuse_repeated_headings(self, columns: Sequence[int]) -> None:
        table = self._table
        headings = [fold(table.headed(i)) for i in self._all]
        twins = [[j for j in self._all if headings[j] == headings[i]] for i in columns if headings[i]]
        repeated = list({group[0]: group for group in twins if len(group) > 1}.values())
        if len(repeated) >= 2 and table.header is not None:
            names = listed(table.name(group[0]) for group in repeated[:2])
            cause = f"the headings {names} are repeated, as if several tables stood side by side"
            pairs = list(zip(*repeated[:2], strict=False))[:3]
            raise table.origin.error(f"{cause}; {self._choices(pairs)}", table.header.line or None)

    def _refuse_series(self, pair: Pair, others: list[int]) -> None:
        """Refuse headings that go on as in `from,to,to 2` or `Site A,Site B,Site C`, above ids."""

        def stem(column: int) -> str:
            return _COUNTER.sub("", fold(self._table.headed(column)))

        stems = set(filter(None, map(stem, pair)))
        series = [i for i in others if stem(i) in stems and self._holds_ids(i) and not self._is_flag(i)]
        self._refuse_adjacency([*pair, *series])

    def _refuse_adjacency(self, holding: list[int]) -> None:
        """Refuse rows that name a site and then several others, not always equally many."""
        for column in self._all[:1]:
            heads = [cell.rstrip(":") for cell in self._cells[column] if cell.endswith(":")]
            if 2 * sum(map(self._ids.is_id, heads)) > len(self._table.sample):
                holding = [column, *holding, *holding[-1:]]

        columns = sorted(set(holding))
        if len(columns) < 3:
            return
        is_ragged = len({sum(bool(row.cell(i)) for i in columns) for row in self._table.sample}) > 1
        if is_ragged or len(holding) > len(columns):
            rows = (row for row in self._table.sample if any(row.cell(i) for i in columns[2:]))
            row = next(rows)
            third = next(filter(None, map(row.cell, columns[2:])))
            cause = third_end(third)
            advice = f"{ONE_ROW_EACH}; or, {self._choices([columns[:2]])}"
            raise self._table.origin.error(f"{cause}; {advice}", row.line)

    def _holds_ids(self, column: int) -> bool:
        return 0 < sum(map(bool, self._cells[column])) <= 2 * self._hits[column]

    def _is_numeric(self, column: int) -> bool:
        cells = list(filter(None, self._cells[column])) if column in self._all else []
        return 2 * sum(map(is_number, cells)) > len(cells)

    def _is_flag(self, column: int) -> bool:
        """0 and 1 under a heading are a verdict, unless they rise as the first ends of a sorted survey do."""
        cells = self._cells[column]
        return self._table.header is not None and set(cells) <= {"0", "1", ""} and cells != sorted(cells)

    def _is_headed(self, column: int) -> bool:
        return any(column in side for sides in self._headed for side in sides)

    def _extends_heading(self, column: int, pair: Pair) -> bool:
        """`to 2` extends `to`, and so does a word of another language. `from_height` holds numbers."""
        words = set(fold(self._table.headed(column)).replace("_", " ").split())
        return not self._is_numeric(column) and any(fold(self._table.headed(end)) in words for end in pair)

    def _repeats(self, column: int, pair: Pair) -> bool:
        return any(self._cells[column] == self._cells[end] for end in pair)

    def _matches_one_to_one(self, column: int, other: int) -> bool:
        cells, others = self._cells[column], self._cells[other]
        return 3 <= len(set(cells)) == len(set(others)) == len(set(zip(cells, others, strict=True)))
