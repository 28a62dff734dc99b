"""The paper's Table 5, for every algorithm that ran."""

from collections.abc import Iterator

from alphamst_cli.problem.duration import format_duration
from alphamst_cli.reports.methods import exact_methods, label, methods_in
from alphamst_cli.reports.paper import BEST_VARIANT, CERTIFICATES, TIME_LIMIT
from alphamst_cli.reports.sweep import Sweep
from alphamst_cli.reports.table import Cell, Column, Shown, Table
from alphamst_cli.reports.tables.by_angle import (
    ANGLE,
    INSTANCES,
    at_angle,
    instance_count,
    rows_by_angle,
    with_number,
)

_NOTE = "Instances proven optimal or infeasible."
_NOTE_ON_CLAIMS = "Instances that ended optimal or infeasible."


def certificates(sweep: Sweep) -> Iterator[Table]:
    algorithms = methods_in(sweep.runs)
    if not algorithms:
        return
    runs = sweep.runs[["key", "alpha", "method", "solved"]]
    heuristics = [f"solved:{name}" for name in algorithms if name not in exact_methods(sweep.runs)]
    only_heuristics = len(heuristics) == len(algorithms)
    if sweep.angles_on_grid and BEST_VARIANT not in algorithms:
        algorithms.insert(0, BEST_VARIANT)  # for the paper's figures to stand beside

    def measure(alpha: float | None) -> dict[str, Cell]:
        cells = instance_count(runs, alpha)
        solved = at_angle(runs, alpha).groupby("method")["solved"]
        proofs, tries = solved.sum().to_dict(), solved.size().to_dict()
        for name in algorithms:
            cells[f"solved:{name}"] = Cell(proofs.get(name), tries.get(name))
        return cells

    columns = [ANGLE, INSTANCES, *(Column(f"solved:{name}", label(name)) for name in algorithms)]
    rows = rows_by_angle(sweep, CERTIFICATES.key, runs, measure, total=True)
    hidden = [column.key for column in columns] if only_heuristics else heuristics

    note = _NOTE_ON_CLAIMS if sweep.runs["code_hash"].any() else _NOTE
    is_compared = any(cell.paper and cell.is_comparable for row in rows for cell in row.cells.values())
    if is_compared and sweep.time_limit and sweep.time_limit < TIME_LIMIT:
        limit = format_duration(sweep.time_limit)
        note += f" Our runs had only {limit} each, so our counts are lower limits for the paper's two hours."
    shown = Shown.ALWAYS if sweep.compares_algorithms else Shown.WITH_ALL
    title = "Optimality certificates"
    table = Table(CERTIFICATES.key, title, columns, rows, note, csv_only=tuple(hidden), shown=shown)
    yield with_number(table, sweep, CERTIFICATES)
