"""Colours that tell a network's trees apart, the same in pictures and on maps."""

from typing import NamedTuple

import numpy as np

from alphamst_cli.exports.trees import NO_TREE, Forest, forest_of
from alphamst_cli.problem.check import neighbour_lists
from alphamst_cli.problem.outcome import Outcome

_NEAR_SITES = 12  # trees with sites this near each other get different colours


class Colour(NamedTuple):
    dark: str  # for a white page or a street map
    light: str  # for an aerial picture


# None is the orange of wedges, or the red of forbidden links and of sites that are left out.
TREE_COLOURS = (
    Colour("#1d3557", "#ffffff"),
    Colour("#c2188f", "#ff6ad5"),
    Colour("#2e8b2e", "#7dff5a"),
    Colour("#1e88e5", "#5ab4ff"),
    Colour("#8d5524", "#e0b48a"),
    Colour("#7b3fe4", "#b99aff"),
    Colour("#00a0a0", "#3dffe8"),
    Colour("#8f8f00", "#ffff4d"),
)

LEFT_OUT_COLOUR = "#d62828"
UNUSED_COLOUR = "#b4b9c2"  # of a site without demand that a plan has no use for


def site_colours(outcome: Outcome) -> list[int] | None:
    """Give, for each site, its tree's place in `TREE_COLOURS`. None if there is only one tree."""
    if len(outcome.tree) + 1 >= (len(outcome.plan.order) if outcome.plan else outcome.instance.n):
        return None
    forest = forest_of(outcome)
    by_tree = _tree_colours(outcome, forest, len(TREE_COLOURS))
    return [0 if tree == NO_TREE else by_tree[tree] for tree in forest.tree_of]


def _tree_colours(outcome: Outcome, forest: Forest, colours: int) -> list[int]:
    """Give each tree the colour that its neighbours on the map use least, and of those the rarest."""
    if len(forest.trees) <= colours:
        return list(range(len(forest.trees)))

    from scipy.spatial import KDTree  # late: it loads slowly

    tree_of = np.array(forest.tree_of)
    points = outcome.instance.points[tree_of != NO_TREE]
    points = (points - points.min(axis=0)) / np.ptp(points, axis=0).max()
    tree_of = tree_of[tree_of != NO_TREE]
    near = KDTree(points).query(points, min(_NEAR_SITES, len(points)))[1]
    pairs = np.column_stack((np.repeat(tree_of, near.shape[1]), tree_of[near].ravel()))
    pairs = np.unique(np.sort(pairs[pairs[:, 0] != pairs[:, 1]], axis=1), axis=0)

    chosen: list[int] = []
    uses = np.zeros(colours, int)
    for tree, beside in enumerate(neighbour_lists(len(forest.trees), pairs.tolist())):
        clashes = np.bincount([chosen[other] for other in beside if other < tree], minlength=colours)
        colour = int(np.lexsort((uses, clashes))[0])
        chosen.append(colour)
        uses[colour] += 1
    return chosen
