"""Replay a proof, to show that no network costs less than a claim.

The invariant: every network that is cheaper than the claim is made of the living columns of an open node. A
round kills only columns whose floor reaches the claim, and a split gives each column to one of its two
children. A node is closed when its bound reaches the claim, or a point has no main column left. So once all
are closed, there is no such network. Nothing in the proof is trusted: any cuts, multipliers and splits are
valid, and bad ones only fail to close.
"""

import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from alphamst_cli.proofs.columns import Arcs, Columns
from alphamst_cli.proofs.format import CLOSE, ROUND, SPLIT, Proof, ProofError, from_differences, hash_of
from alphamst_cli.proofs.plane import Plane, Statement
from alphamst_cli.proofs.roots import Roots, lightest_forest, some_roots
from alphamst_cli.proofs.rounds import Cuts, Round

MOST_WAITING = 2**32  # the columns of the nodes that wait for their turn, a bit each
_EXPONENTS = range(-1200, 1200)


def check_proof(
    proof: Proof, statement: Statement, claim: float, on_progress: Callable[[float], None] | None = None
) -> None:
    """Raise `ProofError` unless the proof shows the claim. An infinite claim says that there is no network.

    `on_progress` is told the share of the work that is done.
    """
    report = on_progress or (lambda _: None)
    if proof.instance != hash_of(statement.points):
        raise ProofError("it was made for other points")
    if not np.array_equal(np.sort(proof.order), np.arange(len(statement.points))):
        raise ProofError("its order of the points is not valid")
    if proof.exponent not in _EXPONENTS:
        raise ProofError("its unit is not valid")

    plane = Plane(statement, proof.order, proof.exponent)
    roots = Roots(plane, proof.roots)
    needed = math.ceil(plane.in_units(plane.more_than_any_cost() if claim == math.inf else Fraction(claim)))

    if len(proof.step_kinds):
        _Replay(proof, plane, roots, needed, report).run()
    elif lightest_forest(plane, roots, report) < needed:
        raise ProofError("it has no steps, and the lightest spanning forest is lighter than the claim")


def is_plainly_infeasible(statement: Statement, on_progress: Callable[[float], None]) -> bool:
    """Tell whether a proof without steps shows that there is no network. Such a proof needs no file."""
    exponent = math.frexp(math.hypot(*np.ptp(statement.points, axis=0)))[1] - 50
    plane = Plane(statement, np.arange(len(statement.points)), exponent)
    return lightest_forest(plane, Roots(plane, some_roots(plane)), on_progress) == math.inf


def _search_tree(proof: Proof) -> tuple[int, int]:
    """The number of steps up to the one that closes the last node, and the most nodes that wait at once."""
    kinds = proof.step_kinds
    if len(kinds) != len(proof.step_sizes) or kinds[0] != ROUND or kinds.max() > SPLIT:
        raise ProofError("its steps are not valid")

    waiting = np.cumsum((kinds == SPLIT).astype(np.int64) - (kinds == CLOSE))
    if waiting.min() >= 0:
        raise ProofError("its steps end before all nodes are closed")
    steps = int(np.argmax(waiting < 0)) + 1
    return steps, int(waiting[:steps].max())


class _Replay:
    """A node is the array of its living columns, or None once it is closed."""

    def __init__(
        self, proof: Proof, plane: Plane, roots: Roots, needed: int, report: Callable[[float], None]
    ) -> None:
        self._proof = proof
        self._plane = plane
        self._roots = roots
        self._needed = needed
        self._report = report

        self._steps, depth = _search_tree(proof)
        self._columns = Columns(plane, roots, Arcs(plane, roots, proof))
        if depth * len(self._columns.ray) > MOST_WAITING:
            raise ProofError("its search tree is deeper than the limit")

        self._cuts = Cuts(plane, roots, self._columns, proof)
        round_sizes = proof.step_sizes[proof.step_kinds == ROUND]
        self._chosen = from_differences(proof.round_cuts, round_sizes, self._cuts.count)
        named = sum(proof.step_sizes[proof.step_kinds == SPLIT].tolist())
        has_multipliers = len(self._chosen) == len(proof.round_multipliers)
        if not has_multipliers or not named == len(proof.split_parents) == len(proof.split_rays):
            raise ProofError("the sizes of its lists do not add up")

    def run(self) -> None:
        proof = self._proof
        alive: np.ndarray | None = self._columns.possible
        waiting: list[np.ndarray | None] = []  # second children, packed
        used = {CLOSE: 0, ROUND: 0, SPLIT: 0}  # of the arrays that belong to each kind of step

        for step in range(self._steps):
            self._report(step / self._steps)
            kind = int(proof.step_kinds[step])
            part = slice(used[kind], used[kind] + int(proof.step_sizes[step]))
            used[kind] = part.stop

            if kind == ROUND and alive is not None:
                alive = self._after_round(alive, part, step)
            elif kind == SPLIT and alive is not None:
                first, second = self._columns.split(alive, proof.split_parents[part], proof.split_rays[part])
                alive = self._node(first)
                waiting.append(np.packbits(second))
            elif kind == SPLIT:
                waiting.append(None)
            elif kind == CLOSE and alive is not None:
                raise ProofError(f"the node that ends at step {step + 1} does not reach the claim")
            elif kind == CLOSE and waiting:
                alive = self._unpacked(waiting.pop())

    def _after_round(self, alive: np.ndarray, part: slice, step: int) -> np.ndarray | None:
        floors = Round(
            self._plane,
            self._roots,
            self._columns,
            self._cuts,
            chosen=self._chosen[part],
            multipliers=self._proof.round_multipliers[part],
            alive=alive,
        ).floors(with_far_columns=step == 0, report=lambda share: self._report((step + share) / self._steps))
        if floors.bound >= self._needed:
            return None

        gap = min(self._needed - floors.bound, 2**60)  # no column is so far above the bound
        if floors.far_above_bound < gap:
            raise ProofError("its first round neither reaches the claim nor rules out the unlisted edges")
        return self._node(alive & (floors.above_bound < gap))

    def _unpacked(self, packed: np.ndarray | None) -> np.ndarray | None:
        if packed is None:
            return None
        return self._node(np.unpackbits(packed, count=len(self._columns.possible)).astype(bool))

    def _node(self, alive: np.ndarray) -> np.ndarray | None:
        alive = self._columns.propagated(alive)
        return None if self._columns.is_empty(alive) else alive
