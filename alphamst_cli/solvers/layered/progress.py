"""When more rounds at a node are not worth their time."""

from typing import NamedTuple

from alphamst_cli.solvers.layered.node import Node

_MOST_ROUNDS = 400  # rough solutions can wander for ever


class Patience(NamedTuple):
    """The LP has stalled when, in so many rounds, it gains less than both shares."""

    rounds: int
    share_of_gap: float
    share_of_bound: float


class Progress:
    def __init__(self, patience: Patience) -> None:
        self._patience = patience
        self._objectives: list[float] = []

    def has_stalled(self, node: Node, cutoff: float) -> bool:
        """Call once for each round."""
        rounds, share_of_gap, share_of_bound = self._patience
        history, gap = self._objectives, cutoff - node.bound
        history.append(node.objective)
        if len(history) <= rounds:
            return False
        is_priced = node.objective - node.bound < 0.1 * gap
        is_flat = abs(history[-1] - history[-1 - rounds]) < min(
            share_of_gap * gap, share_of_bound * node.bound
        )
        return (is_priced and is_flat) or len(history) > _MOST_ROUNDS
