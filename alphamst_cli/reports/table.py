"""A table as data, for any format to print."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

EMPTY = "–"


class Cell(NamedTuple):
    value: float | str | None
    runs: int | None = None  # how many it rests on, where that is fewer than its row's instances
    paper: str | None = None


class Column(NamedTuple):
    key: str
    title: str
    group: str = ""  # a heading shared with its neighbours
    decimals: int = 0
    is_text: bool = False

    def ours(self, cell: Cell) -> str:
        """`5/7` is a count among 7 runs, and `1.25 [7]` a mean of 7."""
        if isinstance(cell.value, str):
            return cell.value
        text = EMPTY if cell.value is None else f"{cell.value:z.{self.decimals}f}"
        if cell.runs is None:
            return text
        return f"{text} [{cell.runs}]" if self.decimals else f"{text}/{cell.runs}"

    def text(self, cell: Cell) -> str:
        return self.ours(cell) + ("" if cell.paper is None else f" ({cell.paper})")


class Row(NamedTuple):
    cells: dict[str, Cell]  # by column key
    alpha: float | None = None
    is_total: bool = False


@dataclass(frozen=True)
class Table:
    key: str
    title: str
    columns: list[Column]
    rows: list[Row]
    note: str

    def has_paper(self, column: Column) -> bool:
        return any(row.cells[column.key].paper is not None for row in self.rows)

    def paper_width(self, column: Column) -> int:
        return max(len(row.cells[column.key].paper or "") for row in self.rows)

    def has_runs(self, column: Column) -> bool:
        return any(row.cells[column.key].runs is not None for row in self.rows)

    @property
    def caption(self) -> str:
        """The note, and a key to the marks that the cells use."""
        partial = [column for column in self.columns if self.has_runs(column)]
        parts = [self.note]
        if any(not column.decimals for column in partial):
            parts.append("a/b: a of only b runs.")
        if any(column.decimals for column in partial):
            parts.append("[k]: from only k instances.")
        if any(map(self.has_paper, self.columns)):
            parts.append("In round brackets: the paper's figure.")
        return " ".join(parts)


def column_groups(columns: Iterable[Column]) -> list[tuple[str, list[Column]]]:
    return [(group, list(members)) for group, members in groupby(columns, lambda column: column.group)]
