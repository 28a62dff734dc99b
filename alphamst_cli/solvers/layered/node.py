"""A node's relaxation: its living columns, the part of them and of the cuts in the LP, and the basis."""

from dataclasses import dataclass

import numpy as np

from alphamst_cli.arrays import BoolArray, FloatArray, IntArray
from alphamst_cli.solvers.layered.model import Columns, select
from alphamst_cli.solvers.layered.propagation import propagate

COLUMN_STATE = np.dtype(
    [
        ("number", np.int32),  # in the root's table of columns
        ("in_lp", bool),
        ("is_basic", bool),
        ("value", float),
        ("average", float),  # of recent values; cuts are separated near it
        ("floor", float),  # no tree of this node that uses the column is lighter
    ],
    align=True,
)
ROW_STATE = np.dtype([("slot", np.int32), ("is_basic", bool), ("age", np.int8), ("dual", np.float32)])


@dataclass
class Node:
    columns: Columns
    state: np.ndarray  # COLUMN_STATE
    rows: np.ndarray  # ROW_STATE, for the cuts in the LP
    bound: float
    objective: float = 0.0  # of the LP, on its own columns: no bound
    spare_basis: BoolArray | None = None  # the artificial column, and then the choice rows

    @classmethod
    def fresh(cls, columns: Columns, bound: float) -> "Node":
        return cls(columns, np.zeros(len(columns.point), COLUMN_STATE), np.zeros(0, ROW_STATE), bound)

    @property
    def slots(self) -> IntArray:
        return self.rows["slot"].astype(np.int64)

    @property
    def is_empty(self) -> bool:
        """Whether some point has no column left."""
        return not np.diff(self.columns.first).all()

    def add_rows(self, slots: IntArray, duals: FloatArray) -> None:
        rows = np.zeros(len(slots), ROW_STATE)
        rows["slot"], rows["is_basic"], rows["dual"] = slots, True, duals
        self.rows = np.concatenate((self.rows, rows))

    def keep(self, alive: BoolArray) -> None:
        propagate(self.columns, alive, self.state["in_lp"].copy())
        chosen = np.flatnonzero(alive)
        self.columns, self.state = select(self.columns, chosen), self.state.take(chosen)

    def support(self, values: FloatArray) -> tuple[Columns, FloatArray]:
        chosen = np.flatnonzero(values > 1e-7)
        return select(self.columns, chosen), values[chosen]

    def packed(self, alive: BoolArray, table_size: int) -> "PackedNode":
        """A child with some of the columns."""
        mask = np.zeros(table_size, bool)
        mask[self.state["number"][alive]] = True
        in_lp = self.state[alive & self.state["in_lp"]]
        numbers = in_lp["number"].copy()
        return PackedNode(np.packbits(mask), numbers, in_lp["value"].astype(np.float32), self.rows)


@dataclass(frozen=True)
class PackedNode:
    """An open node, in a few kilobytes."""

    alive: np.ndarray
    in_lp: np.ndarray
    values: np.ndarray
    rows: np.ndarray

    def unpacked(self, table: Columns, bound: float) -> Node:
        numbers = np.flatnonzero(np.unpackbits(self.alive))
        state = np.zeros(len(numbers), COLUMN_STATE)
        in_lp = np.searchsorted(numbers, self.in_lp)
        state["number"], state["in_lp"][in_lp], state["value"][in_lp] = numbers, True, self.values
        return Node(select(table, numbers), state, self.rows.copy(), bound)
