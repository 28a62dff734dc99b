"""`Run`: all that an algorithm may count on. It is public, and built-in algorithms get it too."""

from collections.abc import Iterable, Sequence
from os import PathLike
from typing import Protocol

from alphamst_cli.arrays import FloatArray, IntArray


class Run(Protocol):
    """What an algorithm `solve(run, **parameters)` is given, and where it reports.

    A point is known by its row in `points`, from 0. The status follows from the trees and bounds that the
    algorithm reports, and what it returns is ignored.
    """

    points: FloatArray
    """The coordinates, in an (n, 2) array with n above 2. An edge weighs the distance between its ends."""
    alpha: float
    """The antenna's angle in radians."""
    seed: int
    """The seed for all random choices."""
    nodes: int
    """The number of search nodes. Set it, if the algorithm has any."""

    @property
    def seconds_left(self) -> float:
        """The CPU seconds until the time limit. They may be fewer than 0."""

    @property
    def required(self) -> list[tuple[int, int]]:
        """The edges that the rules demand of every tree."""

    def should_stop(self) -> bool:
        """Tell whether the time is up, the gap is small enough, or the user has interrupted. Ask often."""

    def offer_tree(self, tree: Iterable[Sequence[int]] | IntArray) -> bool:
        """Check a tree given as pairs of rows, and return whether it is the lightest so far.

        An invalid tree ends the run with the status `error`.
        """

    def raise_bound(self, lower_bound: float) -> None:
        """Claim that no tree weighs less. Infinity claims that there is no tree."""

    def permits(self, i: int, j: int) -> bool:
        """Tell whether the rules let a tree use the edge between two points."""

    def fits(self, point: int, neighbours: Iterable[int]) -> bool:
        """Tell whether one sector at the point holds all these neighbours."""

    def write_model(self, path: str | PathLike[str]) -> None:
        """Write the problem as an integer program, as `alphamst model` does: to a .mps or a .lp file."""
