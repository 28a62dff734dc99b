"""The edges of a stored tree, for a run to begin from."""

import logging
import math

import numpy as np

from alphamst_cli.arrays import IntArray
from alphamst_cli.problem.check import network_faults
from alphamst_cli.problem.outcome import Outcome
from alphamst_cli.problem.problem import Problem
from alphamst_cli.text import counted

_SAME_LENGTH = 0.01  # a link of another length is not the same link; a new projection changes it less


def start_edges(start: Outcome, problem: Problem) -> IntArray | None:
    """Give a start's links in the rows of the problem's points, which are matched by id.

    A note says if it is not used as it stands.
    """
    log = logging.getLogger("alphamst")
    instance = problem.instance
    rows = {str(point_id): row for row, point_id in enumerate(instance.ids)}
    before = start.instance.points.tolist()
    now = instance.points.tolist()

    edges = []
    for (a, b), ids in zip(start.tree, start.edges, strict=True):
        i, j = (rows.get(str(point_id), -1) for point_id in ids)
        length = math.dist(before[a], before[b])
        if (
            min(i, j) >= 0
            and i != j
            and math.isclose(math.dist(now[i], now[j]), length, rel_tol=_SAME_LENGTH)
        ):
            edges.append((i, j))
    if 10 * len(edges) < min(len(start.tree), instance.n) or not edges:  # a few lengths agree by chance
        reason = "it is a tree on other points" if start.tree else "it holds no link"
        log.warning(f"the start is set aside: {reason}")
        return None
    if start.instance.n == instance.n and len(edges) == len(start.tree):
        return listed_edges(np.array(edges, np.int64), problem)
    log.info(f"the start is repaired: it has other points, and {counted(len(edges), 'link')} among these")
    return np.array(edges, np.int64)


def listed_edges(edges: IntArray, problem: Problem) -> IntArray | None:
    """Take links in row numbers as a start. A note says if they are no valid network as they stand."""
    log = logging.getLogger("alphamst")
    if not len(edges):
        log.warning("the start is set aside: it holds no link")
        return None
    if faults := network_faults(problem, edges.tolist()):
        others = f" (one of {len(faults):,} faults)" if len(faults) > 1 else ""
        log.info(f"the start is repaired: {faults[0]}{others}")
    return edges
