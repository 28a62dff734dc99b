"""`--algo heuristic` for plans: a first plan, then rounds of cooling and of kicks at the gateways."""

import math

import numpy as np

from alphamst_cli.geometry.neighbours import spatial_order
from alphamst_cli.heuristics.rooted.parameters import DEFAULTS, Parameters
from alphamst_cli.heuristics.rooted.search import PlanSearch
from alphamst_cli.problem.plan_check import faults_of
from alphamst_cli.solvers.roots import roots_of
from alphamst_cli.solvers.run import RunState


def solve_plan(run: RunState, parameters: Parameters = DEFAULTS) -> None:
    if run.start is not None and not faults_of(run.problem, run.start):
        run.offer_plan(run.start)
    _Rounds(run, parameters).solve()


class _Rounds:
    def __init__(self, run: RunState, parameters: Parameters) -> None:
        self._run = run
        self._parameters = parameters
        self._order = spatial_order(run.points)  # neighbours in the plane become neighbours in memory
        problem = run.problem.reordered(self._order)
        start = run.start and run.start.renumbered(np.argsort(self._order))

        is_root = problem.equipment.is_gateway.copy()
        if not problem.equipment.reasons_for_roots:
            is_root[roots_of(problem)] = True
        self._search = PlanSearch(problem, is_root, start, run.seed, self._is_over, parameters)
        self._search.build(start)
        self._best = self._search.snapshot()
        self._offer()

        self._stake = self._search.stake()
        wanted = len(self._search.wanted)
        usual = int(np.clip(parameters.usual_moves * wanted, *parameters.total_moves))
        self._most_moves = math.inf if run.request.time_limit else usual

    def solve(self) -> None:
        search = self._search
        parameters = self._parameters
        if not len(search.wanted):
            return
        self._repair()

        heat = parameters.heat
        if self._run.start is not None and not self._best.score.faults:
            heat = parameters.warmth
        search.cool_for(parameters.first_moves, search.wanted, self._heat(parameters.warmth), self._chill)
        self._keep()

        while self._has_effort_left():
            self._round(heat)
            least, most = parameters.heats
            heat = least * (most / least) ** search.rng.random()

    def _repair(self) -> None:
        """Work on the faults alone, ever hotter, and between attempts build anew with fewer hops."""
        search = self._search
        attempt = 0
        while search.score.faults and self._has_effort_left():
            attempt += 1
            faults = search.score.faults
            heat = self._heat(4.0 ** (attempt % 4))
            steps = search.steps_for(self._parameters.repair_moves, search.near_faults())
            for step in range(steps):
                if not search.score.faults or not self._has_effort_left():
                    break
                if step == steps // 10 and search.score.faults == faults:
                    break
                search.cool(search.near_faults(), [0.0], heat, heat)
            self._keep()

            if search.score.faults and attempt % 2:
                search.build(hop_price=self._stake * 10 ** search.rng.uniform(-1, 2))
                self._keep()
            elif search.score.faults:
                search.restore(self._best)

    def _round(self, heat: float) -> None:
        """Cool, kick and refine, in the time or the moves that are left if those are too few."""
        search = self._search
        parameters = self._parameters
        wanted = len(search.wanted)
        moves_each: float = min(parameters.round_moves, parameters.small_round_moves * wanted)
        moves_each = min(moves_each, (self._most_moves - search.moves) / wanted)

        cooling, kicking, refining = parameters.shares
        if not self._search.problem.equipment.values["candidate"].any():
            self._cool(moves_each, 1.0, heat)
            return
        self._cool(cooling * moves_each, cooling, heat)

        last_move = search.moves + kicking * moves_each * wanted
        seconds_to_spare = self._run.seconds_left * refining / (kicking + refining)
        search.restore(self._best)
        while search.moves < last_move and self._run.seconds_left >= seconds_to_spare and not self._is_over():
            search.kick_gateways(self._stake)
            self._keep()

        search.restore(self._best)
        self._cool(refining * moves_each, 1.0, parameters.warmth)

    def _cool(self, moves_each: float, share_of_time: float, heat: float) -> None:
        search = self._search
        progress = self._run.paced(search.steps_for(moves_each, search.wanted), 0.99 * share_of_time)
        search.cool(search.wanted, progress, self._heat(heat), self._chill)
        self._keep()

    def _heat(self, stakes: float) -> float:
        return stakes * self._stake

    @property
    def _chill(self) -> float:
        return self._heat(self._parameters.chill)

    def _keep(self) -> None:
        if self._search.score < self._best.score:
            self._best = self._search.snapshot()
            self._offer()

    def _offer(self) -> None:
        if not self._search.score.faults:
            self._run.offer_plan(self._search.network().renumbered(self._order))

    def _is_over(self) -> bool:
        return self._run.is_solved or self._run.should_stop()

    def _has_effort_left(self) -> bool:
        return self._search.moves < self._most_moves and not self._is_over()
