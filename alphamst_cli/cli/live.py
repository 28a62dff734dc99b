"""How a run shows its progress: a line that follows it on a terminal, and elsewhere a sparse log."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from alphamst_cli.cli.output import log_notes, note
from alphamst_cli.exports.numbers import format_cost, format_gap
from alphamst_cli.problem.outcome import Outcome
from alphamst_cli.solvers.run import Listener

# In CPU seconds:
_FIRST_PAUSE = 5.0
_LONGEST_PAUSE = 300.0


@contextmanager
def showing_progress(quiet: bool) -> Iterator[Listener | None]:
    if quiet or not sys.stderr.isatty():
        yield None if quiet else sparse_log()
        return
    from rich.console import Console
    from rich.text import Text

    with Console(stderr=True).status("starting") as status:
        log_notes.show_progress = lambda line: status.update(Text(line))
        try:
            yield lambda result: status.update(Text(progress_line(result)))
        finally:
            log_notes.show_progress = None


def sparse_log() -> Listener:
    """A line whenever the run's time has doubled, and at least one in each longest pause."""
    due = _FIRST_PAUSE

    def log(result: Outcome) -> None:
        nonlocal due
        if result.cpu_seconds >= due:
            due = result.cpu_seconds + min(result.cpu_seconds, _LONGEST_PAUSE)
            note(progress_line(result))

    return log


def progress_line(result: Outcome) -> str:
    tree, bound = (format_cost(cost, result) for cost in (result.upper_bound, result.lower_bound))
    gap = format_gap(result.gap)
    title = "cost" if result.problem.has_equipment else "tree"
    return f"{result.cpu_seconds:.1f} s  {title} {tree}  bound {bound}  gap {gap}  nodes {result.nodes:,}"
