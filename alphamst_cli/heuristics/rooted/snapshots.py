"""Copies of a plan, to go back to or to cross with."""

from typing import NamedTuple

import numpy as np

from alphamst_cli.arrays import FloatArray
from alphamst_cli.graphs.union_find import components
from alphamst_cli.heuristics.rooted.state import GATEWAY, LEFT_OUT, State, Table


class Score(NamedTuple):
    """The lower of two is the better."""

    faults: int
    cost: float  # up to a constant


class Snapshot(NamedTuple):
    """A copy of all that moves change."""

    score: Score
    sites: Table
    slots: Table


def score_of(state: State) -> Score:
    tally = state.tally[0]
    return Score(int(tally["faults"]), float(tally["cost"]))


def snapshot_of(state: State) -> Snapshot:
    sites, slots = (_bytes(table).copy().view(table.dtype).ravel() for table in (state.sites, state.slots))
    return Snapshot(score_of(state), sites, slots)


def restore(state: State, snapshot: Snapshot) -> None:
    state.tally["faults"], state.tally["cost"] = snapshot.score
    _bytes(state.sites)[:] = _bytes(snapshot.sites)
    _bytes(state.slots)[:] = _bytes(snapshot.slots)


def cross(state: State, other: Snapshot) -> None:
    """Make the state at least as good as it is, and as the other plan.

    Where no link of either plan leaves a set of sites, each plan has whole trees on it. So each such set can
    take the cheaper of the two.
    """
    if other.score.faults or score_of(state).faults:
        if other.score < score_of(state):
            restore(state, other)
        return

    links = [np.column_stack((table["number"], table["parent"])) for table in (state.sites, other.sites)]
    both = np.vstack(links).astype(np.int64)
    parts = components(len(state.sites), both[both[:, 1] >= 0])
    own_costs = _costs_by_site(state, state.sites)
    other_costs = _costs_by_site(state, other.sites)
    is_taken = np.bincount(parts, other_costs - own_costs)[parts] < 0

    is_slot_taken = np.repeat(is_taken, state.terms["end_slot"] - state.terms["first_slot"])
    _bytes(state.sites)[is_taken] = _bytes(other.sites)[is_taken]
    _bytes(state.slots)[is_slot_taken] = _bytes(other.slots)[is_slot_taken]
    state.tally["cost"] = np.where(is_taken, other_costs, own_costs).sum()


def _costs_by_site(state: State, sites: Table) -> FloatArray:
    """Split the state's cost among the sites. Each pays for the link to its parent."""
    terms = state.terms
    has_parent = sites["parent"] >= 0
    antennas = sites["antennas"] if state.has_dishes else np.maximum(sites["antennas"] - 1, 0)
    costs = (
        np.where(terms["must_be_served"], terms["site_cost"], -terms["gain"])
        + antennas * terms["antenna_cost"]
    )
    costs += np.where(sites["parent"] == GATEWAY, terms["gateway_cost"], 0.0)
    costs += terms["relay_cost"] * (has_parent & (sites["children"] > 0))
    costs[has_parent] += state.arcs["cost"][sites["arc"][has_parent]]
    return np.where(sites["parent"] == LEFT_OUT, 0.0, costs)


def _bytes(table: Table) -> Table:
    """View a table as rows of bytes, which numpy copies many times faster than rows with fields."""
    return table.view(np.uint8).reshape(len(table), table.itemsize)
