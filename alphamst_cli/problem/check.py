"""The independent check of a network, and its cost.

It shares no code with the solvers. They ask whether one edge covers all others; this measures the gaps
between sorted directions.
"""

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence

import numpy as np

from alphamst_cli.arrays import BoolArray, IntArray
from alphamst_cli.problem.instance import Instance
from alphamst_cli.problem.problem import Problem
from alphamst_cli.problem.rules import RowRules

Edges = Sequence[tuple[int, int]]  # pairs of row numbers in `Instance.points`
Place = Sequence[float]

# The problem's tolerance of 1e-9, and room for the two methods to round differently.
ANGLE_TOLERANCE = 1e-9 + 1e-14
OPTIMALITY_GAP = 1e-7

# Written by hand: an attribute belongs here only once the functions below enforce it, or charge for it.
CHECKED_ATTRIBUTES = ("angle", "antennas", "antenna_cost", "max_links", "gateway", "per_group", "currency")


def network_length(instance: Instance, edges: Edges) -> float:
    points = instance.points.tolist()
    return math.fsum(math.dist(points[i], points[j]) for i, j in edges)


def network_cost(problem: Problem, edges: Edges) -> float:
    """The length, plus the antenna cost for each antenna needed after a site's first."""
    length = network_length(problem.instance, edges)
    if not problem.equipment.antenna_cost:
        return length
    return length + problem.equipment.antenna_cost * extra_antennas(problem, edges)


def extra_antennas(problem: Problem, edges: Edges) -> int:
    return sum(len(sectors) - 1 for sectors in sectors_by_site(problem, edges))


def closes_gap(lower_bound: float, upper_bound: float) -> bool:
    """Tell whether the bounds are near enough for the status `optimal`."""
    return lower_bound >= upper_bound * (1 - OPTIMALITY_GAP)


def neighbour_lists(n: int, edges: Edges) -> list[list[int]]:
    neighbours: list[list[int]] = [[] for _ in range(n)]
    for i, j in edges:
        neighbours[i].append(j)
        neighbours[j].append(i)
    return neighbours


def narrowest_sector(centre: Place, others: Sequence[Place]) -> tuple[float, float]:
    """The first ray and the width of the narrowest sector at `centre` that holds `others`."""
    directions = sorted(math.atan2(y - centre[1], x - centre[0]) for x, y in others)
    if not directions:
        return 0.0, 0.0

    start = directions[0]
    width = directions[-1] - directions[0]
    for index in range(1, len(directions)):
        without_gap = math.tau - (directions[index] - directions[index - 1])
        if without_gap < width:
            start = directions[index]
            width = without_gap
    return start, width


def sectors_by_site(problem: Problem, edges: Edges) -> Iterator[list[list[int]]]:
    """Give, for each site, its neighbours in the fewest sectors of its angle.

    There is at least one sector.
    """
    points = problem.instance.points.tolist()
    angles = problem.equipment.angles.tolist()
    for site, around in enumerate(neighbour_lists(problem.n, edges)):
        yield sectors_of(points, site, around, angles[site])


def sectors_of(points: Sequence[Place], site: int, around: list[int], angle: float) -> list[list[int]]:
    """Split a site's neighbours into the fewest sectors of this angle, and at least one."""
    widest = angle + ANGLE_TOLERANCE
    if len(around) < 2 or narrowest_sector(points[site], [points[j] for j in around])[1] <= widest:
        return [around]
    return _fewest_sectors(points, site, around, widest)


def _fewest_sectors(points: Sequence[Place], site: int, around: list[int], widest: float) -> list[list[int]]:
    """Cover a site's neighbours with the fewest sectors.

    Some best cover starts at a neighbour, and fills each sector in turn. Of equals, the narrowest wins.
    """
    x, y = points[site]
    seen = sorted((math.atan2(points[j][1] - y, points[j][0] - x), j) for j in around)
    directions = [direction for direction, _ in seen]
    directions += [direction + math.tau for direction in directions]

    def cover_from(first: int) -> list[range]:
        sectors = []
        begin = first
        while begin < first + len(seen):
            end = bisect_right(directions, directions[begin] + widest, begin, first + len(seen))
            sectors.append(range(begin, end))
            begin = end
        return sectors

    def size(cover: list[range]) -> tuple[int, float]:
        return len(cover), sum(directions[sector[-1]] - directions[sector[0]] for sector in cover)

    # Some sector of each cover begins in the first sector, or just after it.
    best = min(map(cover_from, range(min(cover_from(0)[0].stop + 1, len(seen)))), key=size)
    return [[seen[place % len(seen)][1] for place in sector] for sector in best]


def network_faults(problem: Problem, edges: Edges) -> list[str]:
    """Why the edges are not a network of the problem; empty when they are one."""
    if any(not 0 <= end < problem.n for edge in edges for end in edge):
        return ["an edge ends at a point that does not exist"]
    unchecked = (name for name in problem.equipment.in_use if name not in CHECKED_ATTRIBUTES)
    return [
        *(f"this check does not know the attribute {name}" for name in unchecked),
        *faults_of_trees(problem, edges),
        *_faults_of_sites(problem, edges),
        *faults_of_links(problem, edges),
    ]


def tree_labels(n: int, edges: Edges) -> IntArray:
    """Give, for each site, the first site of its tree."""
    neighbours = neighbour_lists(n, edges)
    labels = [-1] * n
    for first in range(n):
        stack = [first]
        while stack:
            site = stack.pop()
            if labels[site] < 0:
                labels[site] = first
                stack.extend(neighbours[site])
    return np.array(labels)


def faults_of_trees(problem: Problem, edges: Edges) -> Iterator[str]:
    n = problem.n
    ids = problem.instance.ids
    gateways = problem.equipment.gateways
    labels = tree_labels(n, edges)
    has_cycle = len(edges) > n - len(np.unique(labels))

    if not len(gateways) and not problem.equipment.per_group:
        if len(edges) != n - 1:
            yield f"{len(edges)} edges, but a tree on {n} points has {n - 1}"
        if labels.any():
            cause = "the edges hold a cycle, and " if has_cycle else ""
            yield f"{cause}point {ids[np.flatnonzero(labels)[0]]!r} is not connected to {ids[0]!r}"
        return

    if has_cycle:
        yield "the edges hold a cycle"

    gateway_of: dict[int, int] = {}
    for gateway in gateways.tolist():
        other = gateway_of.setdefault(labels[gateway], gateway)
        if other != gateway:
            yield f"the gateways {ids[other]!r} and {ids[gateway]!r} are in one tree"

    is_served = np.isin(labels, labels[gateways])
    if is_served.all():
        return
    if not problem.equipment.per_group:
        yield f"point {ids[is_served.argmin()]!r} is not connected to a gateway"
    elif link := _permitted_link_between(problem, np.where(is_served, -1, labels)):
        yield f"points {ids[link[0]]!r} and {ids[link[1]]!r} are in one group, but in two trees"


def _permitted_link_between(problem: Problem, labels: IntArray) -> list[int]:
    """The ends of a permitted link between sites with different labels; empty if there is none."""
    rules = problem.rules
    points = problem.instance.points
    if rules.allowed is not None:
        links = rules.permitted(points, rules.allowed)
        return links[labels[links[:, 0]] != labels[links[:, 1]]][:1].ravel().tolist()

    from scipy.spatial import KDTree  # late: it loads slowly, and few runs come here

    # Different labels differ in some bit. The tree only finds candidates, so it looks a little too far.
    numbers = np.unique(labels, return_inverse=True)[1]
    scale = 2.0 ** -math.frexp(np.ptp(points, axis=0).max())[1]  # or tiny squares would vanish
    radius = max(rules.reach * scale * (1 + 1e-12), 1e-150)
    for bit in range(int(numbers.max()).bit_length()):
        tails = np.flatnonzero(numbers >> bit & 1)
        heads = np.flatnonzero(~numbers >> bit & 1)
        tree = KDTree(points[heads] * scale)
        distances = tree.query(points[tails] * scale, distance_upper_bound=radius)[0]
        for tail in tails[np.isfinite(distances)]:
            near = heads[tree.query_ball_point(points[tail] * scale, radius)]
            permitted = near[rules.permits(points, tail, near)]
            if len(permitted):
                return [tail, permitted[0]]
    return []


def _faults_of_sites(problem: Problem, edges: Edges) -> Iterator[str]:
    ids = problem.instance.ids
    points = problem.instance.points
    equipment = problem.equipment
    for site, sectors in enumerate(sectors_by_site(problem, edges)):
        if len(sectors) == 1:
            continue
        degrees = math.degrees(equipment.angles[site])
        if equipment.antennas[site] == 1:
            _, width = narrowest_sector(points[site], [points[j] for sector in sectors for j in sector])
            needed = math.degrees(width)
            yield f"point {ids[site]!r} is too wide: it needs {needed:.9g}°, and α is {degrees:.9g}°"
        elif len(sectors) > equipment.antennas[site]:
            yield (
                f"point {ids[site]!r} needs {len(sectors)} antennas of {degrees:.9g}°, "
                f"and may have {equipment.antennas[site]}"
            )


def faults_of_links(problem: Problem, edges: Edges) -> Iterator[str]:
    ids = problem.instance.ids
    limits = problem.equipment.max_links
    links = np.bincount(np.array(edges, np.int64).ravel(), minlength=problem.n)
    for row in np.flatnonzero(links > limits):
        yield f"point {ids[row]!r} has {links[row]} links, and may have {limits[row]}"

    for (i, j), why in ruled_out(problem.instance, problem.rules, edges):
        yield f"the link {ids[i]!r} – {ids[j]!r} {why}"

    if len(problem.rules.required):
        for i, j in sorted(_as_set(problem.rules.required.tolist()) - _as_set(edges)):
            yield f"the required link {ids[i]!r} – {ids[j]!r} is missing"


def ruled_out(instance: Instance, rules: RowRules, edges: Edges) -> Iterator[tuple[tuple[int, int], str]]:
    """Each edge that is not permitted, with the reason."""
    if not rules or not edges:
        return
    links = np.sort(np.array(edges), axis=1)
    ends = instance.points[links]
    is_forbidden = _are_listed(links, rules.forbidden)
    is_allowed = np.ones(len(links), bool) if rules.allowed is None else _are_listed(links, rules.allowed)
    is_within_range = rules.is_within_range(ends[:, 1] - ends[:, 0])
    unit = " m" if instance.geography else ""

    for row in np.flatnonzero(is_forbidden | ~is_allowed | ~is_within_range):
        i, j = links[row].tolist()
        if is_forbidden[row]:
            yield (i, j), "is forbidden"
        elif not is_allowed[row]:
            yield (i, j), "is not among the allowed links"
        else:
            length = math.dist(*ends[row])
            digits = 7 if length > rules.max_range * (1 + 1e-6) else 12
            yield (i, j), f"is {length:.{digits}g}{unit} long, and the range is {rules.max_range:.10g}{unit}"


def _are_listed(links: IntArray, listed: IntArray) -> BoolArray:
    """Tell which links are listed. Both arrays have a link's lower end first."""
    return np.isin(links @ (2**32, 1), listed @ (2**32, 1))


def _as_set(edges: Edges) -> set[tuple[int, int]]:
    return {(i, j) if i < j else (j, i) for i, j in edges}
