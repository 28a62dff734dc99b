"""Rows of cells with their line numbers, as every format gives them."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, compress, islice, repeat
from operator import itemgetter
from typing import NamedTuple

from alphamst_cli.readers.source.origin import Doubt, Origin
from alphamst_cli.readers.source.text import Text

SAMPLE_ROWS = 200  # the layout is worked out from this many rows
MOST_COLUMNS = 200  # that are searched for anything
WHITESPACE = " "
SITES, LINKS, EQUIPMENT = "points", "links", "equipment"  # what a table is read for, as messages say it
VISIBILITY = "visibility"  # the property, 1 or 0, of a map in which some feature is hidden

Place = tuple[str, str]  # x and y, or longitude and latitude

_BLOCK_ROWS = 1000


class Uncalculated(str):
    """A formula whose value the workbook does not hold."""


@dataclass(eq=False)
class Folder:
    name: str = ""  # it may come after the folder's features
    is_hidden: bool = False


@dataclass(slots=True)
class Feature:
    """One thing on a map."""

    line: int
    properties: dict[str, str]
    folders: tuple[Folder, ...] = ()  # from the outermost
    places: Sequence[Place] = ()
    paths: Sequence[Sequence[Place]] = ()  # its lines, if links are wanted
    shapes: Sequence[str] = ()  # what it holds beside points, such as a line or an area
    flaw: str = ""  # why a point of it has no position
    number: int = 0  # of its first point among all the map's, from 1
    is_hidden: bool = False

    @property
    def is_site(self) -> bool:
        return bool(self.places or self.flaw)

    @property
    def contents(self) -> list[str]:
        """A noun for each of its parts."""
        return [*["point"] * (len(self.places) or bool(self.flaw)), *self.shapes] or ["empty feature"]


class Row(NamedTuple):
    line: int
    cells: list[str]  # trimmed
    feature: Feature | None = None

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def width(self) -> int:
        """The number of cells up to the last filled one."""
        width = len(self.cells)
        while width and not self.cells[width - 1]:
            width -= 1
        return width


@dataclass(frozen=True)
class Block:
    """Rows by the thousand. A column of them is handled many times faster than each row on its own."""

    lines: Sequence[int]
    rows: list[list[str]]
    features: Sequence[Feature] = ()  # a map's column of geometry

    def __iter__(self) -> Iterator[Row]:
        return map(Row, self.lines, self.rows, self.features or repeat(None))

    def column(self, column: int) -> list[str]:
        try:
            return list(map(itemgetter(column), self.rows))
        except IndexError:
            return [cells[column] if column < len(cells) else "" for cells in self.rows]

    def where(self, is_kept: Sequence[bool]) -> "Block":
        if all(is_kept):
            return self
        lines, features = list(compress(self.lines, is_kept)), list(compress(self.features, is_kept))
        return Block(lines, list(compress(self.rows, is_kept)), features)


class Wanted(NamedTuple):
    """How a format knows the wanted table, when it has to choose among separators, sheets or lists."""

    purpose: str  # SITES, LINKS or EQUIPMENT
    is_header: Callable[[Sequence[str]], bool]
    is_data: Callable[[Sequence[str]], bool]


class Map(NamedTuple):
    """What a map has beside the rows of its wanted features."""

    features: Sequence[Feature]  # all of the file's
    others: Sequence[Row]  # the features of other kinds, in the chosen folders
    has_names: bool = False  # a name is more than one property among others
    is_in_plane: bool = False


@dataclass(frozen=True)
class Grid:
    origin: Origin
    blocks: Callable[[], Iterator[Block]]  # starts a pass over the rows that are not empty
    row_count: Callable[[], int]  # counts without parsing, so that too many are refused quickly
    header: Row | None = None  # where the format keeps it apart from the rows
    selectors: Sequence[str] = ()  # those that chose no sheet, folder, layer or list
    is_file: bool = True  # so that it can take selectors
    system: str | None = None  # the coordinate system that the file declares
    unused: Sequence[str] = ()  # other parts of the file, in words
    doubts: Sequence[Doubt] = ()  # about how its cells came about
    map: Map | None = None

    # Text
    text: Text | None = None  # which knows whether its encoding is a guess
    separator: str | None = None  # None where a cell cannot slip into the next column
    comments: Sequence[Row] = ()  # those at the top, each as one cell
    captions: Callable[[], Iterable[int]] = tuple  # the lines of comments below an empty line

    # Workbooks
    hidden_rows: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()
    # By line and column, the cells that a merged one covers: its line and its text. A pass fills this in.
    covered: Mapping[int, Mapping[int, tuple[int, str]]] = field(default_factory=dict)
    has_formulas: bool = False

    # Graphs, data frames, and the formats of benchmarks
    nodes: "Grid | None" = None  # which the ends of its links name
    has_own_ids: bool = False  # in the first column
    is_pair: bool = False  # a data frame of two columns, which are x and y unless their names say otherwise
    standard: str = ""  # the name of a format whose columns are always id, x and y

    @classmethod
    def of_rows(
        cls, origin: Origin, headings: Sequence[str], rows: Sequence[Row], **details: object
    ) -> "Grid":
        return cls(origin, lambda: in_blocks(rows), rows.__len__, Row(0, list(headings)), **details)  # type: ignore[arg-type]

    def rows(self) -> Iterator[Row]:
        return chain.from_iterable(self.blocks())


def in_blocks(rows: Iterable[Row]) -> Iterator[Block]:
    remaining = iter(rows)
    while some := list(islice(remaining, _BLOCK_ROWS)):
        features = [row.feature for row in some if row.feature is not None]
        yield Block([row.line for row in some], [row.cells for row in some], features)


def commonest(widths: Iterable[int]) -> int:
    """Return the commonest width. In a tie it is the larger, since a cell is more often lost than gained."""
    counts = Counter(widths)
    return max(counts, key=lambda width: (counts[width], width), default=0)
