"""The paper's Table 4, and the same for the formulations that the paper does not have."""

from collections.abc import Iterator

from alphamst_cli.reports.averages import mean, percent_of
from alphamst_cli.reports.lineup import line_up
from alphamst_cli.reports.methods import label, methods_in
from alphamst_cli.reports.paper import FORMULATIONS, LP_GAPS
from alphamst_cli.reports.sweep import MIXED_SETUPS, Sweep, share_a_setup
from alphamst_cli.reports.table import ABOUT, Cell, Column, Shown, Table
from alphamst_cli.reports.tables.by_angle import ANGLE, INSTANCES, instance_count, rows_by_angle, with_number

_NOTE = (
    "LPR: the relaxation to a linear program, whose value is a lower bound. Gap: the first bound's excess "
    "over the second. Time ratio: the first's mean CPU time over the second's."
)


def lp_gaps(sweep: Sweep) -> Iterator[Table]:
    present = methods_in(sweep.bounds)
    if "fx++" not in present:
        return
    pairs: dict[str, tuple[str, str]] = {
        other: ("fx++", other) for other in ("fx", "fxy*") if other in present
    }
    pairs |= {other: (other, "fx++") for other in present if other not in FORMULATIONS}
    if not pairs:
        return
    converged = sweep.bounds[sweep.bounds["status"] == "optimal"]
    lineups = {other: line_up(converged, pair) for other, pair in pairs.items()}
    sign = "" if share_a_setup(converged) else ABOUT

    def measure(alpha: float | None) -> dict[str, Cell]:
        cells = instance_count(sweep.bounds, alpha)
        for other, lineup in lineups.items():
            both = lineup.at(alpha)
            first, second = both.lower_bound.T
            first_time, second_time = both.seconds.sum(axis=0).tolist()
            cells[f"gap:{other}"] = Cell(mean(percent_of(first - second, second)), both.size)
            ratio = first_time / second_time if second_time else None
            cells[f"time_ratio:{other}"] = Cell(ratio, both.size, sign=sign)
        return cells

    columns = [
        Column(f"{key}:{other}", " vs ".join(map(label, pair)), group, decimals=2)
        for key, group in (("gap", "mean gap, %"), ("time_ratio", "time ratio"))
        for other, pair in pairs.items()
    ]
    ours = [column.key for column in columns if column.key.partition(":")[2] not in FORMULATIONS]
    has_papers = len(ours) < len(columns)
    table = Table(
        LP_GAPS.key,
        "LPR gaps and time ratios",
        [ANGLE, INSTANCES, *columns],
        rows_by_angle(sweep, LP_GAPS.key, sweep.bounds, measure, total=False),
        f"{_NOTE} {MIXED_SETUPS}" if sign else _NOTE,
        shown=Shown.ALWAYS,
        details=tuple(ours) if has_papers and not sweep.is_own_study else (),
        is_of_bounds=True,
    )
    yield with_number(table, sweep, LP_GAPS) if has_papers else table
