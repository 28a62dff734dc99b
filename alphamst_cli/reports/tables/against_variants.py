"""Each newer exact algorithm against the best of the paper's variants."""

from collections.abc import Iterator

import numpy as np

from alphamst_cli.arrays import BoolArray
from alphamst_cli.reports.averages import geometric_mean
from alphamst_cli.reports.lineup import SHORTEST_TIME, line_up
from alphamst_cli.reports.methods import exact_methods, label, methods_in
from alphamst_cli.reports.paper import GRAPHS, VARIANTS
from alphamst_cli.reports.sweep import MIXED_SETUPS, Sweep
from alphamst_cli.reports.table import Cell, Column, Highlight, Row, Shown, Table
from alphamst_cli.reports.tables.by_angle import ANGLE, INSTANCES, rows_by_angle

HARD_SECONDS = 10


def against_variants(sweep: Sweep) -> Iterator[Table]:
    variants = [name for name in methods_in(sweep.runs) if name in VARIANTS]
    for name in exact_methods(sweep.runs):
        if variants and name not in VARIANTS:
            yield _table(sweep, name, variants)


def _finished_rows(sweep: Sweep, rows: list[Row], name: str, variants: list[str]) -> Iterator[Highlight]:
    """Pick the angles at which both sides solved each of the paper's graphs, so that no limit blurs them."""
    others = ", ".join(map(label, variants))
    for row in rows:
        angle, speed_up = row.cells[ANGLE.key].value, row.cells["speed_up"]
        solved = {row.cells[key].value for key in ("solved", "solved_by_a_variant")}
        if row.alpha in sweep.angles_on_grid and solved == {GRAPHS} and not speed_up.sign:
            yield Highlight(
                row._replace(cells=row.cells | {ANGLE.key: Cell(f"{angle} in {sweep.name}")}),
                f"On the {GRAPHS} graphs at {angle}, with no time-out in the figure, {label(name)} is "
                f"{speed_up.value:,.1f} times as fast as each graph's fastest variant in {sweep.title}, "
                f"as a geometric mean. The variants are {others}.",
                f"The row from {sweep.title} has no time-out, and is not in the total. "
                f"Its variants are {others}.",
            )


def _table(sweep: Sweep, name: str, variants: list[str]) -> Table:
    lineup = line_up(sweep.runs, [name, *variants])

    def measure(alpha: float | None) -> dict[str, Cell]:
        runs = lineup.at(alpha)
        seconds = np.maximum(runs.seconds, SHORTEST_TIME)
        theirs = seconds[:, 1:].min(axis=1)
        they_gave_up = runs.gave_up[:, 1:].min(axis=1)

        # Where ours gave up, the limit would flatter it. A longer sweep may have its true time.
        is_late = runs.gave_up[:, 0] & ~np.isnan(runs.seconds_to_solve[:, 0])
        ours = np.where(is_late, np.fmax(runs.seconds_to_solve[:, 0], seconds[:, 0]), seconds[:, 0])
        we_gave_up = runs.gave_up[:, 0] & ~is_late
        is_hard = theirs > HARD_SECONDS

        def speed_up(among: BoolArray) -> Cell:
            sign = sweep.speed_up_sign(they_gave_up[among].any(), we_gave_up[among].any())
            return Cell(geometric_mean((theirs / ours)[among]), sign=sign)

        return {
            INSTANCES.key: Cell(runs.size),
            "solved": Cell(int(runs.solved[:, 0].sum())),
            "solved_by_a_variant": Cell(int(runs.solved[:, 1:].any(axis=1).sum())),
            "speed_up": speed_up(np.ones(runs.size, bool)),
            "hard": Cell(int(is_hard.sum())),
            "hard_speed_up": speed_up(is_hard),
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
        f"Speed-up: the fastest variant's time over that of {label(name)}, as a geometric mean. A run that "
        f"timed out counts with the time limit. If a longer sweep shows how long such a run of {label(name)} "
        "needs, that time counts."
    )
    if not sweep.has_one_setup:
        note += f" {MIXED_SETUPS}"
    key = f"{name}-against-variants"
    rows = rows_by_angle(sweep, key, sweep.runs, measure, total=True)
    title = f"{label(name)} against the variants"
    return Table(
        key,
        title,
        columns,
        rows,
        note,
        csv_only=("hard", "hard_speed_up"),
        shown=Shown.ALWAYS,
        highlights=tuple(_finished_rows(sweep, rows, name, variants)),
    )
