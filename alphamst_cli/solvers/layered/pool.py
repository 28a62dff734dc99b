"""Where cuts are kept."""

import numpy as np

from alphamst_cli.arrays import IntArray
from alphamst_cli.solvers.layered.bits import words_for
from alphamst_cli.solvers.layered.rows import Cuts

_BYTES = 300_000_000
_MOST_CUTS = 60_000


class Pool:
    """Numbered slots, the longest unused of which are overwritten when all are full.

    An open node may then name a slot that holds another cut by now. That costs time only, since every
    cut is valid everywhere.
    """

    def __init__(self, n: int) -> None:
        size = min(_BYTES // (8 * n * words_for(n)), _MOST_CUTS)
        self.cuts = Cuts(
            np.zeros(size, np.int64), np.zeros(size, np.int64), np.zeros((size, n, words_for(n)), np.int64)
        )
        self._last_used = np.zeros(size, np.int64)
        self._filled = 0
        self._time = 0

    def store(self, found: Cuts) -> IntArray:
        count = len(found.kind)
        if self._filled + count <= len(self._last_used):
            slots = np.arange(self._filled, self._filled + count)
            self._filled += count
        else:
            self._filled = len(self._last_used)
            slots = np.argpartition(self._last_used, count)[:count]
        for field, values in zip(self.cuts, found, strict=True):
            field[slots] = values
        self.mark_used(slots)
        return slots

    def mark_used(self, slots: IntArray) -> None:
        self._time += 1
        self._last_used[slots] = self._time

    def recent(self, count: int, but: IntArray) -> IntArray:
        times = self._last_used[: self._filled].copy()
        times[but] = 0
        slots = np.argpartition(-times, count)[:count] if count < len(times) else np.arange(len(times))
        return slots[times[slots] > 0]
