"""The paper's worked examples, on the points of its first figure."""

import math

import numpy as np
import pytest

from alphamst_cli.problem.sectors import covers, most_covered, pairwise, turn
from tests.support.point_sets import PAPER_NAMES, PAPER_POINTS

DIRECTION = dict(zip(PAPER_NAMES, pairwise(PAPER_POINTS)[1][0], strict=True))
TWELFTHS_OF_PI = {
    "z": (0, 2, 7, 13, 19),
    "q": (22, 0, 5, 11, 17),
    "u": (17, 19, 0, 6, 12),
    "t": (11, 13, 18, 0, 6),
    "l": (5, 7, 12, 18, 0),
}


@pytest.mark.parametrize("start", "zqutl")
def test_angles_between_edges(start):
    angles = [turn(DIRECTION[start], DIRECTION[end]) * 12 / math.pi for end in "zqutl"]
    assert angles == pytest.approx(TWELFTHS_OF_PI[start])


@pytest.mark.parametrize(
    ("alpha", "sets"),
    [
        (math.pi, "tlz lzq lzqu qut utl"),
        (2 * math.pi / 3, "lz lzq zqu ut tl"),
        (3 * math.pi / 2, "utlz tlzq tlzqu lzqut qutl"),
    ],
)
def test_sets_of_covering_rays(alpha, sets):
    for j, expected in zip("zqutl", sets.split(), strict=True):
        assert {k for k in "zqutl" if covers(DIRECTION[k], DIRECTION[j], alpha)} == set(expected)


@pytest.mark.parametrize(("edges", "most"), [("zut", 1), ("zutl", 1), ("zutlq", 2)])
def test_most_edges_in_a_sector(edges, most):
    assert most_covered(np.array([DIRECTION[k] for k in edges]), math.pi / 3) == most


def test_a_tie_is_feasible_and_anything_clearly_wider_is_not():
    assert covers(3.0, 3.0, 1e-12)
    assert covers(0.0, math.pi / 2 + 5e-10, math.pi / 2)
    assert not covers(0.0, math.pi / 2 + 2e-9, math.pi / 2)
