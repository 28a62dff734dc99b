"""What a forest's links need of each site's equipment, kept up to date as links come and go.

A site's links, in order of direction, fall into runs that one antenna each can serve. A *loose run* is one
that is left over when all antennas but one serve as many links as they can. One more link needs no new
antenna just if it fits one sector together with some loose run.

The plain problem has None for its masts. numba compiles a kernel for None on its own, and drops the code
that a test of an argument against None rules out. So equipment costs the plain problem nothing.
"""

import math
from typing import NamedTuple

import numpy as np

from alphamst_cli.arrays import FloatArray, IntArray
from alphamst_cli.compiled import kernel_inlined
from alphamst_cli.geometry.spanning import merged_roots
from alphamst_cli.problem.problem import Problem
from alphamst_cli.problem.sectors import TOLERANCE, covers

_SITE = np.dtype(
    [
        ("angle", np.float64),
        ("most_antennas", np.int32),
        ("most_links", np.int32),
        ("antennas", np.int32),  # needed now, and at least one
        ("links", np.int32),
        ("first_half", np.int32),  # of a list in order of direction, which -1 ends
        ("loose_runs", np.int32),  # their number; each is kept with one of the list's first halves
    ]
)
_HALF = np.dtype(
    [("heading", np.float64), ("next", np.int64), ("run_first", np.float64), ("run_last", np.float64)]
)


class Masts(NamedTuple):
    sites: np.ndarray  # of _SITE
    halves: np.ndarray  # of _HALF, numbered as in the forest
    antenna_cost: float
    extra_antennas: IntArray  # one number, for all sites
    merged: IntArray  # see `merged_roots`
    headings: FloatArray  # room for one site's directions, twice round the circle
    beyond: IntArray  # ... and for the first of them that a sector from each one misses


def bare_masts(problem: Problem, spanning_forest: IntArray) -> Masts | None:
    """Masts without links. `spanning_forest` is any forest with the trees of a network."""
    if not problem.has_equipment:
        return None

    n = problem.n
    equipment = problem.equipment
    sites = np.zeros(n, _SITE)
    sites["angle"] = equipment.angles
    sites["most_antennas"] = equipment.antennas
    sites["most_links"] = np.minimum(equipment.max_links, n)
    sites["antennas"] = 1
    sites["first_half"] = -1

    # A cost above every network's length ranks networks as any higher one does, and drowns no length.
    longest = n * math.hypot(*np.ptp(problem.points, axis=0))
    return Masts(
        sites=sites,
        halves=np.zeros(2 * n, _HALF),
        antenna_cost=float(min(equipment.antenna_cost, longest)),
        extra_antennas=np.zeros(1, np.int64),
        merged=merged_roots(problem, spanning_forest),
        headings=np.zeros(2 * n),
        beyond=np.zeros(2 * n, np.int64),
    )


@kernel_inlined
def antenna_bill(masts: Masts | None) -> float:
    """The cost of all extra antennas."""
    if masts is None:
        return 0.0
    return masts.antenna_cost * masts.extra_antennas[0]


@kernel_inlined
def surcharge(masts: Masts | None, point: int, heading: float) -> float:
    """What one more link costs at a site: nothing, or an antenna. Infinite if the site cannot take it."""
    if masts is None:
        return 0.0

    site = masts.sites[point]
    if site["links"] >= site["most_links"]:
        return math.inf
    if is_served(masts, point, heading):
        return 0.0
    return masts.antenna_cost if site["antennas"] < site["most_antennas"] else math.inf


@kernel_inlined
def refund(masts: Masts | None, point: int, heading: float) -> float:
    """What a site saves by giving up one of its links: an antenna, if that link is a loose run alone."""
    if masts is None:
        return 0.0

    site = masts.sites[point]
    number = site["first_half"]
    for _ in range(site["loose_runs"] if site["antennas"] > 1 else 0):
        half = masts.halves[number]
        if half["run_first"] == heading and half["run_last"] == heading:
            return masts.antenna_cost
        number = half["next"]
    return 0.0


@kernel_inlined
def is_served(masts: Masts, point: int, heading: float) -> bool:
    """Tell whether the antennas that a site needs now can be turned to hold one more direction."""
    site = masts.sites[point]
    angle = site["angle"]
    number = site["first_half"]

    for _ in range(site["loose_runs"]):
        half = masts.halves[number]
        if covers(half["run_first"], heading, angle) | covers(heading, half["run_last"], angle):
            return True
        number = half["next"]
    return site["links"] == 0


@kernel_inlined
def loose_run(masts: Masts, point: int, index: int) -> tuple[float, float]:
    """The first and last direction of one of a site's loose runs."""
    number = masts.sites[point]["first_half"]
    for _ in range(index):
        number = masts.halves[number]["next"]
    return masts.halves[number]["run_first"], masts.halves[number]["run_last"]


@kernel_inlined
def mount(masts: Masts | None, point: int, half: int, heading: float) -> None:
    if masts is None:
        return

    site = masts.sites[point]
    halves = masts.halves
    before = -1
    after = site["first_half"]
    while after >= 0 and halves[after]["heading"] < heading:
        before = after
        after = halves[after]["next"]

    halves[half]["heading"] = heading
    halves[half]["next"] = after
    if before < 0:
        site["first_half"] = half
    else:
        halves[before]["next"] = half

    site["links"] += 1
    _count_antennas(masts, point)


@kernel_inlined
def unmount(masts: Masts | None, point: int, half: int) -> None:
    if masts is None:
        return

    site = masts.sites[point]
    halves = masts.halves
    before = site["first_half"]
    if before == half:
        site["first_half"] = halves[half]["next"]
    else:
        while halves[before]["next"] != half:
            before = halves[before]["next"]
        halves[before]["next"] = halves[half]["next"]

    site["links"] -= 1
    _count_antennas(masts, point)


@kernel_inlined
def _count_antennas(masts: Masts, point: int) -> None:
    site = masts.sites[point]
    antennas = 1

    if site["links"] > 1:
        antennas = _find_loose_runs(masts, point)
    elif site["links"] == 1:
        half = masts.halves[site["first_half"]]
        half["run_first"] = half["run_last"] = half["heading"]
        site["loose_runs"] = 1
    else:
        site["loose_runs"] = 0

    masts.extra_antennas[0] += antennas - site["antennas"]
    site["antennas"] = antennas


@kernel_inlined
def _find_loose_runs(masts: Masts, point: int) -> int:
    """Returns the antennas needed. Some best cover starts at a link, and fills each sector in turn."""
    site = masts.sites[point]
    links = site["links"]
    _find_sector_ends(masts, point)

    fewest = links + 1
    keeper = site["first_half"]
    last_begin = -1
    for start in range(links):
        antennas = 1
        begin = start
        while masts.beyond[begin] < start + links:
            begin = masts.beyond[begin]
            antennas += 1

        if antennas < fewest:
            fewest = antennas
            keeper = site["first_half"]
            site["loose_runs"] = 0
        elif antennas > fewest or begin == last_begin:  # a longer run from the same link leaves less room
            continue

        half = masts.halves[keeper]
        half["run_first"] = masts.headings[begin]
        half["run_last"] = masts.headings[start + links - 1]
        site["loose_runs"] += 1
        keeper = half["next"]
        last_begin = begin
    return fewest


@kernel_inlined
def _find_sector_ends(masts: Masts, point: int) -> None:
    """Fill `headings` and `beyond` for one site."""
    site = masts.sites[point]
    links = site["links"]
    headings = masts.headings

    number = site["first_half"]
    for place in range(links):
        headings[place] = headings[place + links] = masts.halves[number]["heading"]
        number = masts.halves[number]["next"]

    end = 0
    for place in range(links):
        while end < place + links:
            turned = headings[end] - headings[place] + (2 * math.pi if end >= links else 0.0)
            if turned > site["angle"] + TOLERANCE:
                break
            end += 1
        masts.beyond[place] = end
        masts.beyond[place + links] = end + links
