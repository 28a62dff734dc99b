"""Users' separators: plain functions from the edges' values to rows, which see nothing of SCIP."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from numbers import Integral, Real
from typing import Any

import numpy as np

from alphamst_cli.arrays import FloatArray, IntArray
from alphamst_cli.solvers.paper.cuts.graph import MIN_VIOLATION, CompleteGraph, WeightedCut, value_matrix
from alphamst_cli.solvers.run import RunState
from alphamst_cli.user_code.failure import UserCodeError

Separator = Callable[[FloatArray, FloatArray, float], Iterable[Any] | None]
NamedSeparators = Sequence[tuple[str, Separator]]

_FORM = "a row is a pair like ({(0, 1): 2, (1, 2): 1}, 2), for 2 x01 + x12 <= 2"


class UserSeparators:
    """The user's separators in one run.

    Each row is held against the best tree, which a valid row cannot cut off.
    """

    def __init__(self, run: RunState, graph: CompleteGraph, separators: NamedSeparators) -> None:
        self._run = run
        self._graph = graph
        self._separators = separators
        self._added: list[tuple[str, WeightedCut]] = []
        self._tree: IntArray | None = None  # that all added rows were held against

    def separate(self, values: FloatArray) -> list[WeightedCut]:
        """Return the violated rows of the first separator that has any."""
        run = self._run
        self.check_best_tree()
        for name, separator in self._separators:
            with run.separating(name):
                rows = separator(value_matrix(self._graph, values), run.points.copy(), run.alpha)
                cuts = [
                    cut for row in _listed(name, rows) if _is_violated(cut := self._read(name, row), values)
                ]
            if cuts:
                named = [(name, cut) for cut in cuts]
                self._hold_against_tree(named)
                self._added += named
                run.count_cuts(name, len(cuts))
                return cuts
        return []

    def check_best_tree(self) -> None:
        """Raise an error if some row cuts off the run's best tree."""
        if self._run.tree is not self._tree:
            self._tree = self._run.tree
            self._hold_against_tree(self._added)

    def _hold_against_tree(self, cuts: list[tuple[str, WeightedCut]]) -> None:
        if self._tree is None or not cuts:
            return
        values = np.zeros(len(self._graph.ends))
        values[self._graph.edge_between[self._tree[:, 0], self._tree[:, 1]]] = 1
        for name, cut in cuts:
            if _is_violated(cut, values):
                edges = self._graph.ends[cut.edges].tolist()
                raise UserCodeError(f"{name} gave a row that cuts off a valid tree: it has the edges {edges}")

    def _read(self, name: str, row: Any) -> WeightedCut:
        """Scale the row to a largest coefficient of 1, since the LP's tolerances are absolute."""
        is_pair = isinstance(row, Sequence) and len(row) == 2 and isinstance(row[0], Mapping)
        if not is_pair or not all(map(_is_finite, (row[1], *row[0].values()))):
            raise UserCodeError(f"{name} gave {row!r:.80}, but {_FORM}")
        terms: dict[int, float] = {}
        for ends, coefficient in row[0].items():
            edge = self._edge(name, ends)
            terms[edge] = terms.get(edge, 0.0) + float(coefficient)
        scale = max(map(abs, terms.values()), default=0.0) or 1.0
        return WeightedCut(list(terms), [value / scale for value in terms.values()], float(row[1]) / scale)

    def _edge(self, name: str, ends: Any) -> int:
        n = len(self._run.points)
        is_pair = isinstance(ends, tuple | frozenset) and len(set(ends)) == len(ends) == 2
        if not is_pair or not all(isinstance(end, Integral) and 0 <= int(end) < n for end in ends):
            raise UserCodeError(
                f"{name} gave the edge {ends!r:.40}, which is no pair of rows from 0 to {n - 1}"
            )
        return int(self._graph.edge_between[tuple(ends)])


def _listed(name: str, rows: Any) -> list[Any]:
    if rows is not None and not isinstance(rows, Iterable):
        raise UserCodeError(f"{name} must give a list of rows, and gave {rows!r:.80}; {_FORM}")
    return [] if rows is None else list(rows)


def _is_finite(number: object) -> bool:
    return isinstance(number, Real) and math.isfinite(number)


def _is_violated(cut: WeightedCut, values: FloatArray) -> bool:
    return float(values[cut.edges] @ cut.coefficients) > cut.limit + MIN_VIOLATION
