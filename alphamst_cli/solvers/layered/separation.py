"""One round of cuts: which point is separated, by which families, and which cuts are taken."""

from collections.abc import Callable

import numpy as np

from alphamst_cli.arrays import FloatArray, IntArray
from alphamst_cli.compiled import kernel
from alphamst_cli.heuristics.candidates import spatial_order, unit_scale
from alphamst_cli.solvers.layered.directed_cuts import separate_directed_cuts
from alphamst_cli.solvers.layered.fans import separate_fans, separate_links
from alphamst_cli.solvers.layered.model import Columns, Geometry
from alphamst_cli.solvers.layered.node import Node
from alphamst_cli.solvers.layered.pool import Pool
from alphamst_cli.solvers.layered.rows import Cuts, surpluses
from alphamst_cli.solvers.layered.turn_cuts import separate_turn_cuts
from alphamst_cli.solvers.run import Run

_POOL_SCANNED = 1500
_LP_SHARE, _DECAY = 0.2, 0.8  # of the LP solution in the stabilised point, and of the moving average
_CREEP, _CREEP_ARCS = 1e-3, 6  # a little value on the shortest arcs favours cuts that cross few of them

Point = tuple[Columns, FloatArray]  # the columns with a positive value, and those values


class Separator:
    def __init__(self, run: Run, geometry: Geometry, pool: Pool) -> None:
        self.run, self.geometry, self.pool = run, geometry, pool
        order = spatial_order(run.points * unit_scale(run.points))
        self._targets = order[order != geometry.root]

    def separate(self, node: Node, violation: float, with_fans: bool) -> IntArray:
        """The slots of new cuts that the node's LP solution violates; none only if there is none."""
        geometry, targets, cuts = self.geometry, self._targets, self.pool.cuts
        at_lp = node.support(node.state["value"])
        choice = _Choice(geometry, at_lp, violation, len(targets))
        with self.run.separating("pool"):
            choice.exclude(cuts, node.slots)
            slots = [choice.best_of(cuts, self.pool.recent(_POOL_SCANNED, node.slots))]
            self.pool.mark_used(slots[0])
        self.run.count_cuts("pool", len(slots[0]))

        def take(family: str, separate: Callable[..., Cuts], *arguments: object) -> int:
            with self.run.separating(family):
                found = separate(*arguments)
                chosen = choice.best_of(found, np.arange(len(found.kind)))
                slots.append(self.pool.store(Cuts(*(field[chosen] for field in found))))
            self.run.count_cuts(family, len(chosen))
            return len(chosen)

        take("links", separate_links, *at_lp, violation)
        if with_fans:
            take("fans", separate_fans, geometry, *at_lp, violation)
        for point in (_stabilised(node), at_lp):
            count = take("directed", separate_directed_cuts, geometry, *point, targets, 1 - violation)
            if count + take("turns", separate_turn_cuts, geometry, *point, targets, 1 - violation):
                break
        return np.concatenate(slots)


class _Choice:
    """Picks violated cuts, no two of which look the same on the LP's support."""

    def __init__(self, geometry: Geometry, at_lp: Point, violation: float, most: int) -> None:
        self._geometry, self._at_lp, self._violation, self._most = geometry, at_lp, violation, most
        self._seen: set[float] = set()

    def exclude(self, cuts: Cuts, chosen: IntArray) -> None:
        """A rough solution still violates some of the LP's own rows."""
        self._seen.update(surpluses(self._geometry, *self._at_lp, cuts, chosen)[1].tolist())

    def best_of(self, cuts: Cuts, chosen: IntArray) -> IntArray:
        surplus, fingerprints = surpluses(self._geometry, *self._at_lp, cuts, chosen)
        violated = np.flatnonzero(surplus < -self._violation / 2)
        taken: list[int] = []
        for index in violated[np.argsort(surplus[violated], kind="stable")]:
            if fingerprints[index] not in self._seen and len(taken) < self._most:
                self._seen.add(fingerprints[index])
                taken.append(chosen[index])
        return np.array(taken, np.int64)


def _stabilised(node: Node) -> Point:
    """A point near the LP's recent solutions. Its cuts also stop the LP from going back to those."""
    state = node.state
    weight = 1 - _DECAY if state["average"].any() else 1.0
    state["average"] += weight * (state["value"] - state["average"])
    mixed = _LP_SHARE * state["value"] + (1 - _LP_SHARE) * state["average"]
    mixed[mixed < _CREEP] = 0
    mixed[_middle_of_nearest_arcs(node.columns, _CREEP_ARCS)] += _CREEP
    return node.support(mixed)


@kernel
def _middle_of_nearest_arcs(columns: Columns, arcs: int) -> IntArray:
    """One column of each of the shortest arcs into each point."""
    n = len(columns.first) - 1
    chosen, count = np.empty(n * arcs + 1, np.int64), 0
    for point in range(n):
        begin, start = count, columns.first[point]
        for column in range(columns.first[point], columns.first[point + 1]):
            if column + 1 < columns.first[point + 1] and columns.parent[column + 1] == columns.parent[column]:
                continue
            place, middle, start = count, (start + column) // 2, column + 1
            while place > begin and columns.cost[chosen[place - 1]] > columns.cost[middle]:
                chosen[place], place = chosen[place - 1], place - 1
            chosen[place], count = middle, min(count + 1, begin + arcs)
    return chosen[:count]
