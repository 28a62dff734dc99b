"""The search for a plan: its state, a first plan, repairs, cooling runs and kicks."""

import math
from collections.abc import Callable, Iterable

import numpy as np

from alphamst_cli.arrays import BoolArray, IntArray, distinct, ranges
from alphamst_cli.heuristics.rooted.annealing import anneal, kick, serve
from alphamst_cli.heuristics.rooted.links import candidate_links
from alphamst_cli.heuristics.rooted.move import new_move
from alphamst_cli.heuristics.rooted.parameters import DEFAULTS, Parameters
from alphamst_cli.heuristics.rooted.planting import plant
from alphamst_cli.heuristics.rooted.snapshots import Score, Snapshot, cross, restore, score_of, snapshot_of
from alphamst_cli.heuristics.rooted.state import GATEWAY, LEFT_OUT
from alphamst_cli.heuristics.rooted.tables import empty_state, network_of
from alphamst_cli.problem.plan import Network
from alphamst_cli.problem.problem import Problem


class PlanSearch:
    """Holds one plan, which may have faults, and changes it. `is_root` marks the sites that must be roots.

    A site is *wanted* if it must be served, or saves more than its own price.
    """

    def __init__(
        self,
        problem: Problem,
        is_root: BoolArray,
        start: Network | None,
        seed: int,
        should_stop: Callable[[], bool],
        parameters: Parameters = DEFAULTS,
    ) -> None:
        self.problem = problem
        self.should_stop = should_stop
        self.parameters = parameters
        self.rng = np.random.default_rng(seed)
        links = candidate_links(problem, is_root, (start or Network(())).links, parameters)
        self.state = empty_state(problem, is_root, links)
        self.move = new_move(problem.n, parameters.most_labels, self.rng)
        self.is_wanted = (self.state.terms["gain"] > 0) | self.state.terms["must_be_served"]
        self.wanted = np.flatnonzero(self.is_wanted)
        self.moves = 0  # made so far
        self._empty = snapshot_of(self.state)

    @property
    def score(self) -> Score:
        return score_of(self.state)

    def network(self) -> Network:
        return network_of(self.state, self.problem)

    def build(self, start: Network | None = None, hop_price: float = 0.0) -> None:
        """Begin anew, and serve the sites that the start does not, from the gateways outwards."""
        restore(self.state, self._empty)
        mood = self.move.mood
        mood["jitter"] = mood["noise"] = 0
        mood["hop_price"] = hop_price
        mood["sharing"] = 1
        mood["boldness"] = self.parameters.odds.boldness
        mood["is_quick"] = True
        mood["most_settled"] = self.parameters.most_settled

        plant(self.state, self.move, self.problem, start)
        order = self.wanted[np.argsort(self.state.terms["least_hops"][self.wanted], kind="stable")]
        for batch in np.array_split(order, len(order) // self.parameters.batch + 1):
            serve(self.state, self.move, batch)
            if self.should_stop():
                break

    def stake(self) -> float:
        """Estimate what a usual change to the plan costs: a link's length, or a relay with an antenna."""
        terms = self.state.terms
        sites = self.state.sites
        costs = self.state.arcs["cost"][sites["arc"][sites["parent"] >= 0]]
        link = float(np.median(costs)) if len(costs) else 0.0
        opening = terms["relay_cost"] + terms["antenna_cost"] + terms["site_cost"] * ~self.is_wanted
        stake = link + float(np.median(opening))
        return stake or abs(self.score.cost) / self.problem.n or 1.0

    def cool(self, focus: IntArray, progress: Iterable[float], heat: float, chill: float) -> None:
        """Anneal near these sites, with one step for each share of the run, from 0 to 1."""
        parameters = self.parameters
        for share in progress:
            if self.should_stop():
                return
            temperature = heat * (chill / heat) ** (share / parameters.frozen_from)
            if share > parameters.frozen_from:
                temperature *= 1e-3 ** ((share - parameters.frozen_from) / (1 - parameters.frozen_from))
            moves = min(parameters.moves_per_step, 10 * len(focus))
            anneal(self.state, self.move, focus, moves, temperature, parameters.odds)
            self.moves += moves

    def steps_for(self, moves_each: float, focus: IntArray) -> int:
        """Count the steps of a cooling run that gives each of these sites so many moves."""
        return math.ceil(moves_each * len(focus) / min(self.parameters.moves_per_step, 10 * len(focus)))

    def cool_for(self, moves_each: float, focus: IntArray, heat: float, chill: float) -> None:
        steps = self.steps_for(moves_each, focus)
        self.cool(focus, np.arange(1, steps + 1) / steps, heat, chill)

    def near_faults(self) -> IntArray:
        """List the sites that must be served and are not, or lack a required link, with those around them."""
        state = self.state
        is_faulty = state.terms["must_be_served"] & (state.sites["parent"] == LEFT_OUT)
        ends = self.problem.rules.required
        parents = state.sites["parent"][ends]
        is_faulty[ends[(parents != ends[:, ::-1]).all(axis=1)].ravel()] = True
        faulty = np.flatnonzero(is_faulty)
        around = self._with_neighbours(faulty)
        return np.concatenate((np.repeat(faulty, len(around) // len(faulty)), around))

    def kick_gateways(self, stake: float) -> None:
        """Close, open or move a gateway, and cool the trees near it. Undo that unless it nearly pays.

        The cooling runs get longer from stage to stage, so that a hopeless kick takes little time.
        """
        parameters = self.parameters
        before = snapshot_of(self.state)
        gateways = np.flatnonzero((before.sites["parent"] == GATEWAY) & ~self.state.terms["is_fixed"])
        site = self.rng.choice(gateways if len(gateways) and self.rng.random() < 0.5 else self.wanted)
        heat = parameters.kick_heat * stake
        kick(self.state, self.move, int(site), heat, parameters.odds)

        changed = np.flatnonzero(self.state.sites["parent"] != before.sites["parent"])
        focus = self._region_of(np.append(changed, site), before)
        for moves_each, stakes in parameters.kick_stages:
            self.cool_for(moves_each, focus, heat, parameters.chill * stake)
            if self.score > Score(before.score.faults, before.score.cost + stakes * stake):
                cross(self.state, before)
                return

    def reheat_region(self, stake: float) -> None:
        """Cool the sites around a random one anew, and keep that only where it gains."""
        parameters = self.parameters
        before = snapshot_of(self.state)
        size = self.draw_between(*parameters.region_sizes)
        region = self.rng.choice(self.wanted, 1)
        while self.is_wanted[region].sum() < size:
            wider = self._with_neighbours(region)
            if len(wider) == len(region):
                break
            region = np.append(region, self.rng.permutation(np.setdiff1d(wider, region, assume_unique=True)))
        focus = region[self.is_wanted[region]][: round(size)]

        heat = self.draw_between(*parameters.region_heats) * stake
        self.cool_for(parameters.region_moves, focus, heat, parameters.chill * stake)
        cross(self.state, before)

    def draw_between(self, least: float, most: float) -> float:
        """Draw a number whose logarithm is uniform."""
        return least * (most / least) ** self.rng.random()

    def random_start(self) -> Network:
        """Draw a link for each site, and a few gateways."""
        terms = self.state.terms
        sites = np.flatnonzero(terms["end_arc"] > terms["first_arc"])
        heads = self.state.heads[self.rng.integers(terms["first_arc"][sites], terms["end_arc"][sites])]
        gateways = self.rng.uniform(0, 2) * np.count_nonzero(self.state.sites["parent"] == GATEWAY)
        roots = np.flatnonzero(self.rng.random(len(terms)) * len(terms) < gateways)
        return Network(tuple(zip(heads.tolist(), sites.tolist(), strict=True)), tuple(roots.tolist()))

    def _region_of(self, sites: IntArray, before: Snapshot) -> IntArray:
        """List these sites, and the wanted ones near them that are left out or share a tree with one."""
        is_near = np.zeros(self.problem.n, bool)
        for table in (before.sites, self.state.sites):
            tops = _tops(table["parent"])
            is_near |= np.isin(tops, tops[sites])
        near = np.flatnonzero(is_near)
        around = self._with_neighbours(near)
        region = distinct(np.append(near, around[self.state.sites["parent"][around] == LEFT_OUT]))
        region = distinct(np.append(region[self.is_wanted[region]], sites))

        points = self.problem.points
        distances = np.hypot(*(points[region] - points[sites[-1]]).T)
        return region[np.argsort(distances, kind="stable")[: self.parameters.most_kicked]]

    def _with_neighbours(self, sites: IntArray) -> IntArray:
        terms = self.state.terms[sites]
        first = terms["first_arc"].astype(np.int64)
        return distinct(np.append(sites, self.state.heads[ranges(first, terms["end_arc"] - first)]))


def _tops(parents: IntArray) -> IntArray:
    """Give each site its gateway, or itself if it is left out."""
    tops = np.where(parents >= 0, parents, np.arange(len(parents)))
    while (tops[tops] != tops).any():
        tops = tops[tops]
    return tops
