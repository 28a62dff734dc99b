"""How to set each antenna for a given tree."""

import math
from dataclasses import dataclass

from alphamst_cli.problem.check import Edges, narrowest_sector, neighbour_lists
from alphamst_cli.problem.instance import Instance


@dataclass(frozen=True)
class Antenna:
    direction: float  # the middle of the wedge, in radians anticlockwise from the x axis
    spread: float  # the angle that its edges really need, in radians
    range: float  # its longest edge
    neighbours: tuple[int, ...]  # row numbers in `Instance.points`
    bearing: float | None  # degrees clockwise from true north, for points on the Earth


def aim_antennas(instance: Instance, edges: Edges) -> list[Antenna]:
    """One antenna for each point, aimed at the middle of its edges."""
    points = instance.points.tolist()
    antennas = []
    for i, around in enumerate(neighbour_lists(instance.n, edges)):
        others = [points[j] for j in around]
        start, spread = narrowest_sector(points[i], others)
        direction = (start + spread / 2) % math.tau
        reach = max((math.dist(points[i], other) for other in others), default=0.0)
        bearing = None
        if instance.geography is not None:
            bearing = math.degrees(instance.geography.north[i] - direction) % 360
        antennas.append(Antenna(direction, spread, reach, tuple(sorted(around)), bearing))
    return antennas
