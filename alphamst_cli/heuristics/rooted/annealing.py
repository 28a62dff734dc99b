"""Whole moves: each ruins and recreates a part of the plan, and simulated annealing keeps or undoes it."""

import math

from alphamst_cli.arrays import IntArray
from alphamst_cli.compiled import kernel_in_place
from alphamst_cli.heuristics.rooted.move import Move, chance, release
from alphamst_cli.heuristics.rooted.parameters import Odds
from alphamst_cli.heuristics.rooted.recreate import recreate
from alphamst_cli.heuristics.rooted.ruin import change_gateways, ruin, tidy
from alphamst_cli.heuristics.rooted.state import LEFT_OUT, State, end_move


@kernel_in_place
def anneal(state: State, move: Move, focus: IntArray, moves: int, temperature: float, odds: Odds) -> None:
    """Make so many moves near the sites of `focus`."""
    for _ in range(moves):
        _draw_mood(move, temperature, odds)
        allowed = -temperature * math.log(1 - move.rng.random())
        ruin(state, move, focus, odds)
        end_move(state, recreate(state, move, allowed))


@kernel_in_place
def kick(state: State, move: Move, site: int, temperature: float, odds: Odds) -> None:
    """Change the gateways near a site, whatever that costs."""
    _draw_mood(move, temperature, odds)
    change_gateways(state, move, site, odds)
    tidy(state, move)
    end_move(state, recreate(state, move, math.inf))


@kernel_in_place
def serve(state: State, move: Move, sites: IntArray) -> None:
    """Place the pieces that wait and these sites, in their order and whatever that costs."""
    for place in range(len(sites) - 1, -1, -1):
        if state.sites[sites[place]].parent == LEFT_OUT:
            release(state, move, sites[place])
    end_move(state, recreate(state, move, math.inf))


@kernel_in_place
def _draw_mood(move: Move, temperature: float, odds: Odds) -> None:
    mood = move.mood[0]
    mood.jitter = temperature * odds.jitter * move.rng.random()
    mood.noise = odds.noise * move.rng.random()
    mood.hop_price = temperature * odds.hop_price * move.rng.random()
    mood.sharing = move.rng.random() if chance(move, odds.doubting) else 1.0
    mood.boldness = odds.boldness ** move.rng.random()
    mood.is_quick = chance(move, odds.quick)
    mood.most_settled = odds.most_settled
