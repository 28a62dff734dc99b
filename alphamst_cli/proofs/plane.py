"""The problem, as the checker sees it: lengths, sectors, rules and equipment.

Every rounding here makes a cost smaller or a sector wider, and so can only lower a bound.
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

_ANGLE_TOLERANCE = 1e-9  # in radians, by the problem's definition
_ANGLE_ERROR = 1e-13  # a hundred times that of two directions and their difference
_RANGE_TOLERANCE = 1e-9 + 1e-14  # relative, by the problem's definition
_LENGTH_ERROR = 2.0**-50  # relative; a length's roundings make less than half of it
_DEAREST = 2**51  # no column costs more units


class Statement(NamedTuple):
    """The problem that a proof is about. Arrays have a row for each point, and lists one for each link."""

    points: np.ndarray
    angles: np.ndarray
    antennas: np.ndarray
    max_links: np.ndarray
    is_gateway: np.ndarray
    antenna_cost: float
    per_group: bool
    max_range: float
    forbidden: np.ndarray
    required: np.ndarray
    allowed: np.ndarray | None


class Plane:
    """A statement with its points in a proof's order, and its costs in that proof's unit."""

    def __init__(self, statement: Statement, order: np.ndarray, exponent: int) -> None:
        self.n = len(order)
        self.x, self.y = np.ascontiguousarray(statement.points[order].T)
        self.angles = statement.angles[order]
        self.antennas = statement.antennas[order]
        self.max_links = statement.max_links[order]
        self.is_gateway = statement.is_gateway[order]
        self.per_group = statement.per_group

        # No point needs more antennas than it has links, or than fill the circle.
        filling = np.ceil(math.tau / np.maximum(self.angles, 1e-300))
        most_links = np.minimum(self.max_links, max(self.n - 1, 1))
        self.extras = np.minimum(np.minimum(self.antennas, most_links), filling).astype(np.int64) - 1

        self._exponent = exponent
        self._antenna_cost = Fraction(statement.antenna_cost)
        self.antenna_cost = min(math.floor(self.in_units(self._antenna_cost)), _DEAREST)

        numbers = np.argsort(order)
        self._reach = statement.max_range * (1 + _RANGE_TOLERANCE)
        self.required = self._both_ways(numbers[statement.required])
        self._forbidden = self._both_ways(numbers[statement.forbidden])
        self._allowed = None if statement.allowed is None else self._both_ways(numbers[statement.allowed])

    def in_units(self, cost: Fraction) -> Fraction:
        return cost / Fraction(2) ** self._exponent

    def more_than_any_cost(self) -> Fraction:
        """A network has at most n - 1 links, and none is longer than the diagonal of the points' box."""
        diagonal = math.hypot(np.ptp(self.x), np.ptp(self.y))
        length = (self.n - 0.5) * diagonal + math.ulp(0.0)
        return Fraction(length) + self._antenna_cost * int(self.extras.sum())

    def lengths(self, point: int, others: np.ndarray | slice) -> np.ndarray:
        """Measure the links from a point to others in whole units, never above their true lengths.

        A link that is not permitted is infinite.
        """
        lengths = self._distances(point, others, self._exponent)
        lengths = np.floor(np.minimum(lengths, _DEAREST) * (1 - _LENGTH_ERROR))

        is_barred = np.full(self.n, self._allowed is not None)
        if self._allowed is not None:
            is_barred[self.ends(self._allowed, point)] = False
        is_barred[self.ends(self._forbidden, point)] = True
        lengths[is_barred[others]] = np.inf

        # This is the tree check's own formula. Neither may differ by a digit, since groups depend on it.
        if self._reach < math.inf:
            reach, exponent = math.frexp(self._reach)
            lengths[self._distances(point, others, exponent) > reach] = np.inf
        return lengths

    def directions(self, point: int | np.ndarray, others: np.ndarray) -> np.ndarray:
        return np.arctan2(self.y[others] - self.y[point], self.x[others] - self.x[point])

    def holds(self, point: int, rays: np.ndarray, directions: np.ndarray) -> np.ndarray:
        """Tell for each direction (row) whether the sector that starts at each ray (column) holds it."""
        turns = (directions[:, None] - rays + _ANGLE_ERROR) % math.tau
        return turns <= self.angles[point] + _ANGLE_TOLERANCE + 2 * _ANGLE_ERROR

    def rays_ending_at(self, point: int, directions: np.ndarray) -> np.ndarray:
        return directions - self.angles[point] - _ANGLE_TOLERANCE

    def sectors_needed(self, point: int, others: np.ndarray) -> int:
        """The fewest that hold the others. From each as the first ray, sectors are laid one after another."""
        directions = np.sort(self.directions(point, others))
        twice_round = np.append(directions, directions + math.tau)
        ends = twice_round + self.angles[point] + _ANGLE_TOLERANCE + _ANGLE_ERROR
        next_ray = np.searchsorted(twice_round, ends, "right")

        firsts = np.arange(len(others))
        rays = firsts
        count = 0
        while (rays < firsts + len(others)).all():
            rays = next_ray[rays]
            count += 1
        return count

    def ends(self, links: np.ndarray, point: int) -> np.ndarray:
        """The other ends of the point's links in one of the lists."""
        begin, end = np.searchsorted(links, (point * self.n, (point + 1) * self.n))
        return links[begin:end] % self.n

    def _distances(self, point: int, others: np.ndarray | slice, exponent: int) -> np.ndarray:
        """Measure the distances from a point to others, in units of 2^exponent."""
        with np.errstate(over="ignore", under="ignore"):
            dx = np.ldexp(self.x[others] - self.x[point], -exponent)
            dy = np.ldexp(self.y[others] - self.y[point], -exponent)
            return np.sqrt(dx * dx + dy * dy)

    def _both_ways(self, links: np.ndarray) -> np.ndarray:
        """Turn links into sorted keys for both directions: n times the tail, plus the head."""
        return np.unique(np.append(links @ (self.n, 1), links @ (1, self.n)))
