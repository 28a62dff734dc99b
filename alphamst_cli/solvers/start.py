"""A stored network, for a run to begin from."""

import logging
import math

from alphamst_cli.problem.outcome import Outcome
from alphamst_cli.problem.plan import Network
from alphamst_cli.problem.plan_check import faults_of
from alphamst_cli.problem.problem import Problem
from alphamst_cli.text import counted

_SAME_LENGTH = 0.01  # a link of another length is not the same link; a new projection changes it less


def stored_start(start: Outcome, problem: Problem) -> Network | None:
    """Give a start's network in the rows of the problem's points, which are matched by id.

    A note says if it is not used as it stands.
    """
    log = logging.getLogger("alphamst")
    instance = problem.instance
    rows = {str(point_id): row for row, point_id in enumerate(instance.ids)}
    before = start.instance.points.tolist()
    now = instance.points.tolist()

    kept = {}  # the edges, by their places in the start
    for place, ((a, b), ids) in enumerate(zip(start.tree, start.edges, strict=True)):
        i, j = (rows.get(str(point_id), -1) for point_id in ids)
        length = math.dist(before[a], before[b])
        if (
            min(i, j) >= 0
            and i != j
            and math.isclose(math.dist(now[i], now[j]), length, rel_tol=_SAME_LENGTH)
        ):
            kept[place] = (i, j)

    edges = tuple(kept.values())
    roots = tuple(rows[str(root)] for root in start.roots if str(root) in rows and problem.is_plan)
    is_chance = 10 * len(edges) < min(len(start.tree), instance.n)  # a few lengths agree by chance
    if is_chance or not (edges or (roots and not start.tree)):
        reason = "it is a tree on other points" if start.tree else "it holds no link"
        log.warning(f"the start is set aside: {reason}")
        return None

    sectors = start.edge_antennas or ()
    has_sectors = problem.equipment.has_capacity and len(sectors) == len(start.tree)
    network = Network(edges, roots, tuple(sectors[place] for place in kept) if has_sectors else None)
    if start.instance.n != instance.n or len(edges) != len(start.tree):
        log.info(f"the start is repaired: it has other points, and {counted(len(edges), 'link')} among these")
    elif start.problem.is_plan or not problem.is_plan:
        _note_faults(network, problem)
    return network


def listed_start(network: Network, problem: Problem) -> Network | None:
    """Take a list of links as a start. A note says if they are no valid network as they stand."""
    if not network.edges:
        logging.getLogger("alphamst").warning("the start is set aside: it holds no link")
        return None
    if not problem.is_plan:  # for a plan the list lacks directions and gateways, which the solver chooses
        _note_faults(network, problem)
    return network


def _note_faults(network: Network, problem: Problem) -> None:
    if faults := faults_of(problem, network):
        others = f" (one of {len(faults):,} faults)" if len(faults) > 1 else ""
        logging.getLogger("alphamst").info(f"the start is repaired: {faults[0]}{others}")
