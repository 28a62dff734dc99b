"""Each newer exact algorithm against the best of the paper's variants."""

from collections.abc import Iterator

import numpy as np

from alphamst_cli.reports.averages import geometric_mean
from alphamst_cli.reports.lineup import SHORTEST_TIME, line_up
from alphamst_cli.reports.methods import is_exact, label, methods_in
from alphamst_cli.reports.paper import VARIANTS
from alphamst_cli.reports.sweep import Sweep
from alphamst_cli.reports.table import Cell, Column, Table
from alphamst_cli.reports.tables.by_angle import ANGLE, INSTANCES, rows_by_angle

HARD_SECONDS = 10


def against_variants(sweep: Sweep) -> Iterator[Table]:
    present = methods_in(sweep.runs)
    variants = [name for name in present if name in VARIANTS]
    for name in present:
        if variants and name not in VARIANTS and is_exact(name):
            yield _table(sweep, name, variants)


def _table(sweep: Sweep, name: str, variants: list[str]) -> Table:
    lineup = line_up(sweep.runs, [name, *variants])

    def measure(alpha: float | None) -> dict[str, Cell]:
        runs = lineup.at(alpha)
        seconds = np.maximum(runs.seconds, SHORTEST_TIME)
        theirs = seconds[:, 1:].min(axis=1)
        speed_ups, is_hard = theirs / seconds[:, 0], theirs > HARD_SECONDS
        return {
            INSTANCES.key: Cell(runs.size),
            "solved": Cell(int(runs.solved[:, 0].sum())),
            "solved_by_a_variant": Cell(int(runs.solved[:, 1:].any(axis=1).sum())),
            "speed_up": Cell(geometric_mean(speed_ups)),
            "hard": Cell(int(is_hard.sum())),
            "hard_speed_up": Cell(geometric_mean(speed_ups[is_hard])),
        }

    hard = f"variants need over {HARD_SECONDS} s"
    columns = [
        ANGLE,
        INSTANCES,
        Column("solved", label(name), "solved by"),
        Column("solved_by_a_variant", "a variant", "solved by"),
        Column("speed_up", "speed-up", decimals=1),
        Column("hard", "instances", hard),
        Column("hard_speed_up", "speed-up", hard, decimals=1),
    ]
    note = (
        f"Speed-up: the time of the fastest of {', '.join(map(label, variants))} on each instance over that "
        f"of {label(name)}, as a geometric mean. An unsolved run counts at the limit, and no run at less "
        f"than {SHORTEST_TIME} s."
    )
    key = f"{name}-against-variants"
    rows = rows_by_angle(sweep, key, sweep.runs, measure, total=True)
    return Table(key, f"{label(name)} against the best of the paper's variants", columns, rows, note)
