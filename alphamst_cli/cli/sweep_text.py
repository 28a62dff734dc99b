"""What `alphamst sweep` prints: its plan, its progress and its summary."""

import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn

from alphamst_cli.cli.output import note, show
from alphamst_cli.problem.duration import format_duration
from alphamst_cli.problem.outcome import Status
from alphamst_cli.records.record import Record
from alphamst_cli.sweeps.config import Config
from alphamst_cli.sweeps.job import Job
from alphamst_cli.sweeps.sweep import Tally, worst_case_seconds
from alphamst_cli.text import printable

Update = Callable[[tuple[Job, Record] | None], None]

_SECONDS_BETWEEN_QUIET_LINES = 600.0


def show_plan(config: Config, tally: Tally, folder: Path, slots: int, lists_runs: bool) -> None:
    """Print the work to do: for each graph, or else run by run in their order."""
    jobs = list(tally.left.values())
    limit = format_duration(config.time_limit) if config.time_limit else "2h, none for the heuristic"
    show(f"angles      {', '.join(config.angle_names.values())}")
    show(f"algorithms  {', '.join(entry.label for entry in config.algorithms) or 'none'}")
    show(f"bounds      {', '.join(entry.label for entry in config.bounds) or 'none'}")
    if config.gap:
        show(f"gap limit   {100 * config.gap:g}%")
    show(f"time limit  {limit}")
    show(f"seed        {', '.join(map(str, config.seeds))}")
    show(f"folder      {folder}\n")
    if lists_runs:
        for job in jobs:
            show(f"  {job.label}")
    else:
        for (graph, _, words), count in Counter((j.instance, j.rules, j.conditions) for j in jobs).items():
            show(f"  {graph.name:<12} n={graph.n:<6} {count:,} to do  {words}".rstrip())
    show(f"\n{tally.total:,} runs: {tally.done:,} finished, {len(jobs):,} to do")
    for kind, part in (
        ("algorithms", [job for job in jobs if job.algorithm]),
        ("bounds", [job for job in jobs if job.formulation]),
    ):
        if part:
            show(f"  {kind}: {len(part):,} runs, at worst {_hours(worst_case_seconds(part))} CPU hours")
    cpu_hours, hours = _hours(worst_case_seconds(jobs)), _hours(worst_case_seconds(jobs, slots))
    show(f"worst case: {cpu_hours} CPU hours, or {hours} hours with --jobs {slots}")
    if unlimited := sum(job.time_limit is None for job in jobs):
        show(f"not counted: {unlimited:,} runs of the heuristic, which stops by itself")


def show_summary(tally: Tally, folder: Path, finished_before: int) -> None:
    counts = ", ".join(f"{tally.statuses[status]:,} {status}" for status in Status if tally.statuses[status])
    earlier = f"; {finished_before:,} were finished before" if finished_before else ""
    show(f"{tally.done:,} of {tally.total:,} runs done in {folder}{': ' if counts else ''}{counts}{earlier}")
    if tally.failures:
        note(f"{len(tally.failures):,} failed, and will be redone by the same command:")
    for job, record in tally.failures:
        note(f"  {job.label}: {_outcome(record)}")


@contextmanager
def showing_progress(tally: Tally) -> Iterator[Update]:
    """A bar on a terminal; elsewhere a line for each run."""
    console = Console(stderr=True, markup=False, emoji=False, highlight=False)
    if not (sys.stderr.isatty() and console.is_interactive):
        yield _plain_lines(tally)
        return
    columns = BarColumn(bar_width=None), TextColumn("{task.description}", markup=False)
    with Progress(*columns, console=console, transient=True, expand=True, redirect_stdout=False) as bar:
        task = bar.add_task(_standing(tally), total=tally.total, completed=tally.done)

        def update(ended: tuple[Job, Record] | None) -> None:
            bar.update(task, completed=tally.done, description=_standing(tally))
            if ended is not None and ended[1].message:
                console.print(printable(f"{ended[0].label}: {_outcome(ended[1])}"))

        yield update


def _plain_lines(tally: Tally) -> Update:
    next_quiet_line = 0.0

    def update(ended: tuple[Job, Record] | None) -> None:
        nonlocal next_quiet_line
        if ended is not None:
            note(f"[{_standing(tally)}] {ended[0].label}: {_outcome(ended[1])}")
        elif time.monotonic() >= next_quiet_line:
            note(f"[{_standing(tally)}]")
        else:
            return
        next_quiet_line = time.monotonic() + _SECONDS_BETWEEN_QUIET_LINES

    return update


def _standing(tally: Tally) -> str:
    running = f"{tally.running} running" if tally.slots else "waiting for workers"
    failed = f", {len(tally.failures):,} failed" if tally.failures else ""
    left = _rough_duration(tally.worst_seconds_left)
    done = f"{tally.done:,}/{tally.total:,} done"
    return f"{done}, {running}, {tally.solved:,} solved{failed}, at worst {left} left"


def _outcome(record: Record) -> str:
    if record.message:
        return f"{record.status}: {record.message}"
    value = record.upper_bound if record.algorithm else record.lower_bound
    return f"{record.status}{'' if value is None else f' {value:.7g}'} in {record.cpu_seconds:.2f} s"


def _hours(seconds: float) -> str:
    hours = seconds / 3600
    return f"{hours:,.0f}" if hours >= 100 else f"{hours:.3g}"


def _rough_duration(seconds: float) -> str:
    for unit, size in (("days", 86400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * size:
            return f"{seconds / size:,.1f} {unit}"
    return f"{seconds:.0f} s"
