"""What follows when columns die."""

import numpy as np

from alphamst_cli.arrays import BoolArray
from alphamst_cli.compiled import kernel
from alphamst_cli.solvers.layered.bits import has, is_subset, put
from alphamst_cli.solvers.layered.model import Columns


@kernel
def propagate(columns: Columns, alive: BoolArray, spared: BoolArray) -> None:
    """Shrink `alive` and the sets of children, in place, and lose no tree that the living columns allow.

    An arc dies when no column of its tail allows it, and a dead arc leaves every set of children. A column
    dies, unless `spared`, when its neighbour of the same arc allows all that it does.
    """
    _, point, parent, _, children, _ = columns
    n, words = len(columns.first) - 1, children.shape[1]
    changed = True
    while changed:
        changed = False
        allowed, arcs = np.zeros((n, words), np.int64), np.zeros((n, words), np.int64)
        for column in range(len(alive)):
            if alive[column]:
                put(arcs, parent[column], point[column])
                for word in range(words):
                    allowed[point[column], word] |= children[column, word]
        for column in range(len(alive)):
            i, j = point[column], parent[column]
            if alive[column] and i != j and not has(allowed, j, i):
                alive[column], changed = False, True
    previous = -1
    for column in range(len(alive)):
        if not alive[column]:
            continue
        for word in range(words):
            children[column, word] &= arcs[point[column], word]
        if previous >= 0 and point[previous] == point[column] and parent[previous] == parent[column]:
            if not spared[column] and is_subset(children, column, previous):
                alive[column] = False
                continue
            if not spared[previous] and is_subset(children, previous, column):
                alive[previous] = False
        previous = column
