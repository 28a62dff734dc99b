"""One round of cuts: which point is separated, by which families, and which cuts are taken."""

import numpy as np

from alphamst_cli.arrays import FloatArray, IntArray
from alphamst_cli.compiled import kernel
from alphamst_cli.heuristics.candidates import spatial_order
from alphamst_cli.solvers.layered.directed_cuts import separate_directed_cuts
from alphamst_cli.solvers.layered.fans import separate_fans, separate_links
from alphamst_cli.solvers.layered.model import Columns, Geometry
from alphamst_cli.solvers.layered.node import Node
from alphamst_cli.solvers.layered.pool import Pool
from alphamst_cli.solvers.layered.rows import Cuts, surpluses
from alphamst_cli.solvers.layered.tune import T
from alphamst_cli.solvers.layered.turn_cuts import separate_turn_cuts
from alphamst_cli.solvers.run import Run


class Separator:
    def __init__(self, run: Run, geometry: Geometry, pool: Pool, violation: float) -> None:
        self.run, self.geometry, self.pool, self.violation = run, geometry, pool, violation
        order = spatial_order(run.points * (geometry.costs.max() / np.ptp(run.points, axis=0).max()))
        self._targets = order[order != geometry.root]
        self._rng = np.random.default_rng(0)

    def separate(self, node: Node, with_fans: bool) -> IntArray:
        """The slots of cuts that the node's LP solution violates; none only if there is no such cut."""
        geometry, violation = self.geometry, self.violation
        values = node.state["value"]
        at_lp = node.support(values, T.minval)
        with self.run.separating("pool"):
            seen = set(self._fingerprints(self.pool.cuts, node.slots, at_lp).tolist())
            slots = self.pool.recent(T.pool, node.slots)
            slots = slots[self._violated(self.pool.cuts, slots, at_lp, seen)]
        self.run.count_cuts("pool", len(slots))
        taken = [slots]
        self.pool.mark_used(slots)

        def take(family: str, separate) -> int:
            with self.run.separating(family):
                cuts = separate()
                chosen = self._violated(cuts, np.arange(len(cuts.kind)), at_lp, seen)
                taken.append(self.pool.store(Cuts(*(field[chosen] for field in cuts))))
            self.run.count_cuts(family, len(chosen))
            return len(chosen)

        take("links", lambda: separate_links(*at_lp, violation))
        if with_fans:
            take("fans", lambda: separate_fans(geometry, *at_lp, violation))
        mixed = T.mix * values + (1 - T.mix) * node.state["average"]
        mixed[mixed < T.floor] = 0
        mixed[_middle_of_nearest_arcs(node.columns, T.creep_arcs)] += T.creep
        for point in (node.support(mixed), at_lp):
            count = 0
            if T.directed:
                count = take(
                    "directed", lambda: separate_directed_cuts(geometry, *point, self._targets, 1 - violation)
                )
            if T.directed < 2 or not count:
                count += take(
                    "turns",
                    lambda: separate_turn_cuts(
                        geometry, *point, self._targets, 1 - violation, T.nested, T.bump
                    ),
                )
            if count:
                break
        return np.concatenate(taken)

    def _fingerprints(self, cuts: Cuts, chosen: IntArray, at_lp: tuple[Columns, FloatArray]) -> FloatArray:
        weights = np.sin(np.arange(len(at_lp[1])) ** 2 + 1.0)
        return surpluses(self.geometry, at_lp[0], weights, cuts, chosen)

    def _violated(
        self, cuts: Cuts, chosen: IntArray, at_lp: tuple[Columns, FloatArray], seen: set | None = None
    ) -> IntArray:
        """Positions in `chosen`, most violated first, of cuts that differ on the LP's support."""
        surplus = surpluses(self.geometry, *at_lp, cuts, chosen)
        violated = np.flatnonzero(surplus < -self.violation / 2)
        violated = violated[np.argsort(surplus[violated], kind="stable")]
        seen, distinct = set() if seen is None else seen, []
        for position, mark in zip(
            violated, self._fingerprints(cuts, chosen[violated], at_lp).tolist(), strict=True
        ):
            if mark not in seen:
                seen.add(mark)
                distinct.append(position)
        return np.array(distinct[: int(T.maxcuts * len(self._targets))], np.int64)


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
