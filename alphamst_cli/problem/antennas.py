"""How to set each antenna for a given network."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from alphamst_cli.problem.check import Edges, Place, narrowest_sector, sectors_by_site
from alphamst_cli.problem.plan import Plan
from alphamst_cli.problem.problem import Problem


@dataclass(frozen=True)
class Antenna:
    direction: float  # the middle of the wedge, in radians anticlockwise from the x axis
    spread: float  # the angle that its edges really need, in radians
    range: float  # its longest edge
    neighbours: tuple[int, ...]  # row numbers in `Instance.points`
    bearing: float | None  # degrees clockwise from true north, for points on the Earth
    site: int  # its own row number
    is_dish: bool = False  # in a plan with sectors, it serves just the link to the parent
    load: float | None = None  # in a plan, the loads of its links together


def aim_antennas(problem: Problem, edges: Edges) -> list[Antenna]:
    """List the antennas that each site needs, site by site, each aimed at the middle of its edges."""
    points = problem.instance.points.tolist()
    by_site = enumerate(sectors_by_site(problem, edges))
    return [_aimed(problem, points, site, served) for site, sectors in by_site for served in sectors]


def aim_antennas_of_plan(plan: Plan) -> list[Antenna]:
    """List a plan's antennas in the same way. A site's dish follows its sectors."""
    problem = plan.problem
    points = problem.instance.points.tolist()
    has_dishes = problem.equipment.has_sectors

    antennas = []
    for site, sectors in enumerate(plan.antennas):
        parent = plan.parents[site]
        dishes = [[parent]] if has_dishes and parent is not None else []
        for number, served in enumerate(sectors + dishes):
            antenna = _aimed(problem, points, site, served)
            antennas.append(replace(antenna, is_dish=number == len(sectors), load=plan.load_of(site, served)))
    return antennas


def _aimed(problem: Problem, points: Sequence[Place], site: int, served: list[int]) -> Antenna:
    geography = problem.instance.geography
    others = [points[j] for j in served]
    start, spread = narrowest_sector(points[site], others)
    direction = (start + spread / 2) % math.tau
    reach = max((math.dist(points[site], other) for other in others), default=0.0)
    bearing = None if geography is None else math.degrees(geography.north[site] - direction) % 360
    return Antenna(direction, spread, reach, tuple(sorted(served)), bearing, site)
