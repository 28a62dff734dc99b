"""Where and how a table writes its coordinates, and the `--columns` that says so."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from alphamst_cli.readers.cells.headings import EARTH, PLANE
from alphamst_cli.readers.table import Layout

NAMES = {"lon": "longitude", "lat": "latitude", "x": "x coordinate", "y": "y coordinate"}


class Axis(NamedTuple):
    """One coordinate."""

    column: int
    fractions: tuple[int, ...] = ()  # the columns of its minutes and seconds
    letters: int | None = None  # the column of its hemisphere
    hemisphere: str = ""  # that of a positive number, if a heading or `--columns` gives it

    @property
    def columns(self) -> tuple[int, ...]:
        return self.column, *self.fractions, *(() if self.letters is None else (self.letters,))


@dataclass(frozen=True)
class Notation:
    x: Axis  # or longitude
    y: Axis  # or latitude; the same column if each cell holds both
    geographic: bool = False
    y_first: bool = False  # in such a cell
    id: int | None = None
    doubts: tuple[str, ...] = ()  # warnings, should this be the reading

    @property
    def in_one_cell(self) -> bool:
        return self.x.column == self.y.column

    @property
    def columns(self) -> set[int]:
        """Return the columns that hold the coordinates."""
        return {*self.x.columns, *self.y.columns}

    @property
    def swapped(self) -> "Notation":
        if self.in_one_cell:
            return replace(self, y_first=not self.y_first)
        return replace(self, x=self.y._replace(hemisphere=""), y=self.x._replace(hemisphere=""))

    def doubting(self, doubt: str) -> "Notation":
        return replace(self, doubts=(*self.doubts, doubt))

    def option(self, layout: Layout, geographic: bool | None = None) -> str:
        """The `--columns` that asks for this reading, or for the same columns on the Earth or in a plane."""
        roles = EARTH if (self.geographic if geographic is None else geographic) else PLANE
        entries = [
            f"{role}={'+'.join(map(layout.reference, axis.columns))}"
            for role, axis in zip(roles, (self.x, self.y), strict=True)
        ]
        if self.y_first or self.y.column < self.x.column:
            entries.reverse()
        if self.id is not None:
            entries.insert(0, f"id={layout.reference(self.id)}")
        return f"--columns {','.join(entries)}"

    def sources(self, layout: Layout) -> str:
        """The columns of the coordinates, in words."""
        x, y = ("longitude", "latitude") if self.geographic else PLANE
        if self.in_one_cell:
            return f"{f'{y} then {x}' if self.y_first else f'{x} then {y}'} from {layout.name(self.x.column)}"
        phrases = [
            f"{name} from {' + '.join(map(layout.name, axis.columns))}"
            for name, axis in ((x, self.x), (y, self.y))
        ]
        return " and ".join(reversed(phrases) if self.geographic else phrases)
