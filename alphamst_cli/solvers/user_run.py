"""The run as a user's algorithm gets it: nothing that it hands over is taken on trust."""

import math
from collections.abc import Iterable, Sequence
from numbers import Real
from typing import NoReturn

import numpy as np

from alphamst_cli.arrays import IntArray
from alphamst_cli.problem.check import network_faults
from alphamst_cli.problem.outcome import Outcome
from alphamst_cli.solvers.clock import Clock
from alphamst_cli.solvers.run import RunState, Steering
from alphamst_cli.user_code.failure import UserCodeError


class UserRun(RunState):
    """A run for a user's algorithm.

    It remembers a fault, so that the algorithm cannot pass one off by catching the exception.
    """

    def __init__(self, request: Outcome, clock: Clock, steering: Steering) -> None:
        self._nodes = 0
        super().__init__(request, clock, steering)
        self.points = self.points.copy()  # the algorithm may write to it

    @property
    def nodes(self) -> int:
        return self._nodes

    @nodes.setter
    def nodes(self, count: int) -> None:
        if not isinstance(count, Real) or not 0 <= count < 2**63 or count % 1:
            self._fail(f"nodes is a whole number from 0; got {count!r:.60}")
        self._nodes = int(count)

    def should_stop(self) -> bool:
        return super().should_stop() or self.failure is not None

    def offer_tree(self, tree: Iterable[Sequence[int]] | IntArray) -> bool:
        edges = self._edges(tree)
        if faults := network_faults(self.problem, edges.tolist()):
            self._fail(f"the tree is invalid: {faults[0]}")
        is_lightest = super().offer_tree(edges)
        self.report_progress()  # a sweep may have to kill an algorithm that never asks when to stop
        return is_lightest

    def raise_bound(self, lower_bound: float) -> None:
        if not isinstance(lower_bound, Real) or math.isnan(lower_bound):
            self._fail(f"a bound is a number; got {lower_bound!r:.60}")
        super().raise_bound(max(lower_bound, 0.0))

    def _edges(self, tree: Iterable[Sequence[int]] | IntArray) -> IntArray:
        try:
            pairs = [list(pair) for pair in tree]
            edges = np.array(pairs) if pairs else np.zeros((0, 2), np.int64)
        except (TypeError, ValueError):
            edges = np.zeros(0)
        if edges.shape[1:] != (2,) or edges.dtype.kind not in "iu":
            self._fail(f"a tree is a list of pairs of row numbers, like [(0, 1), (1, 2)]; got {tree!r:.60}")
        return edges.astype(np.int64)

    def _contradict(self, message: str) -> NoReturn:
        self._fail(message)

    def _fail(self, message: str) -> NoReturn:
        error = UserCodeError(message)
        self.failure = self.failure or error
        raise error
