"""`Result`: an outcome that can save, plot and export itself."""

from dataclasses import dataclass, fields
from os import PathLike
from typing import TYPE_CHECKING

from alphamst_cli.files import as_path
from alphamst_cli.problem.outcome import Outcome

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame


# The methods import when called, so that a run does not wait for libraries that it may never use.
@dataclass(frozen=True)
class Result(Outcome):
    """The outcome of `solve`, where `algorithm` is set, or of `bound`, where `formulation` is.

    `upper_bound` is the network's cost, and None without one. No network costs less than `lower_bound`.
    `alpha` is in radians. `edges` and `antennas` describe the network, as do the data frames.
    `message` says why a run failed, and a bound's `edge_values` is its LP's solution as a symmetric matrix.
    """

    def save(self, path: str | PathLike[str]) -> None:
        """Write the run's record, which `load_result` and the commands read, and its proof beside it.

        Args:
            path: The JSON file. Missing folders are made, and an older file is replaced.
        """
        from alphamst_cli.records.store import save_outcome

        save_outcome(self, as_path(path))

    def export(self, path: str | PathLike[str]) -> None:
        """Write the tree as a table or a map.

        Args:
            path: The file, whose suffix picks the format: .csv, .xlsx, .geojson, .kml or .kmz.

        Raises:
            InputError: There is no tree, or a map is asked of points in a plane.
        """
        from alphamst_cli.exports.formats import export

        export(self, as_path(path))

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the tree with each antenna's wedge, and return the axes.

        Args:
            ax: The matplotlib axes to draw on. Without them, pyplot makes a new figure.

        Raises:
            InputError: There is no tree.
        """
        from alphamst_cli.exports.picture import plot

        return plot(self, ax)

    def antennas_frame(self) -> "DataFrame":
        """A row for each antenna, with the CSV export's columns. Without a tree it raises `InputError`."""
        from alphamst_cli.exports.tables import antenna_table, data_frame

        return data_frame(antenna_table(self))

    def links_frame(self) -> "DataFrame":
        """A row for each edge: its ends, length and directions. Without a tree it raises `InputError`."""
        from alphamst_cli.exports.tables import data_frame, link_table

        return data_frame(link_table(self))

    def bill_frame(self) -> "DataFrame":
        """A row for each line of a plan's bill, sums included. Without a plan it raises `InputError`."""
        from alphamst_cli.exports.plan_tables import bill_table
        from alphamst_cli.exports.tables import data_frame

        return data_frame(bill_table(self))

    def _repr_html_(self) -> str:
        from alphamst_cli.exports.notebook import result_html

        return result_html(self)


def as_result(outcome: Outcome) -> Result:
    return Result(**{field.name: getattr(outcome, field.name) for field in fields(outcome)})


def load_result(path: str | PathLike[str]) -> Result:
    """Read a run back from its record, with its proof if it has one. `verify` checks what they claim.

    Args:
        path: A JSON file that `Result.save`, `alphamst run`, `bound` or `sweep` wrote.

    Raises:
        InputError: The file is missing, damaged or not a record.
    """
    from alphamst_cli.records.store import load_outcome

    return as_result(load_outcome(as_path(path)))
