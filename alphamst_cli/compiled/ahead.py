"""At a run's first cache miss, compile all its kernels in helper processes, one for each core.

A group of kernels is named by a function, "module:function", that calls them on a toy input. Helpers only
fill the cache. Whatever they miss, or if they fail, the run compiles by itself when it gets there.
"""

import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from queue import Empty, SimpleQueue

from alphamst_cli.compiled import storage
from alphamst_cli.locks import exclusive
from alphamst_cli.threads import ONE_THREAD

_SECONDS_BETWEEN_LOOKS = 0.1
_PATIENCE = 300.0  # seconds without news, after which a helper or the lock's holder counts as stuck


class CompilingStopped(BaseException):
    """The run was asked to stop while it waited for a kernel. numba would wrap an `Exception`."""


@dataclass
class Plan:
    groups: Sequence[str] = ()
    should_stop: Callable[[], bool] = lambda: False
    after_each_kernel: Callable[[bool], None] = lambda is_saved: None


plan: ContextVar[Plan | None] = ContextVar("plan", default=None)


@contextmanager
def compiling_ahead(groups: Sequence[str], should_stop: Callable[[], bool]) -> Iterator[None]:
    """Costs nothing while the cache has every kernel. List the slowest group first."""
    token = plan.set(plan.get() or Plan(groups, should_stop))  # a helper keeps its own
    try:
        yield
    finally:
        plan.reset(token)


def checkpoint() -> None:
    if (current := plan.get()) and current.should_stop():
        raise CompilingStopped


def fill_cache(is_filled: Callable[[], bool]) -> None:
    """Carry out the plan, once. `is_filled` tells whether another process has done so meanwhile."""
    if not (current := plan.get()) or not current.groups:
        return
    groups, current.groups = current.groups, ()
    _report_progress()
    if (folder := storage.writable_folder()) is None:
        return
    deadline = time.monotonic() + _PATIENCE
    with exclusive(folder / "lock", lambda: not current.should_stop() and time.monotonic() < deadline):
        checkpoint()
        if not is_filled():
            with suppress(OSError):  # no process can be started
                _run_helpers(groups)
    checkpoint()


def _run_helpers(groups: Sequence[str]) -> None:
    """Compile the groups in helper processes.

    The helpers share two pipes: each takes the number of its next group from one, and reports to the other.
    """
    orders, orders_in = os.pipe()
    with os.fdopen(orders_in, "wb") as file:
        file.write(bytes(range(len(groups))))
    reports, reports_in = os.pipe()
    lines: SimpleQueue[str | None] = SimpleQueue()
    threading.Thread(target=_relay, args=(reports, lines), daemon=True).start()
    with ExitStack() as helpers:
        try:
            for _ in range(min(len(groups), _cores())):
                helper = helpers.enter_context(_start_helper(groups, orders, reports_in))
                helpers.callback(helper.kill)
        finally:
            os.close(orders)
            os.close(reports_in)
        _follow(lines)


def _start_helper(groups: Sequence[str], orders: int, reports: int) -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "alphamst_cli.compiled.helper", *groups],
        stdin=orders,
        stdout=reports,
        stderr=subprocess.DEVNULL,  # a kernel that fails here fails again in the run, which then says why
        env=os.environ | ONE_THREAD | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
    )


def _relay(reports: int, lines: SimpleQueue[str | None]) -> None:
    with os.fdopen(reports, encoding="utf-8", errors="replace") as file:
        for line in file:
            lines.put(line.rstrip())
    lines.put(None)


def _follow(lines: SimpleQueue[str | None]) -> None:
    """Follow the helpers' reports until the last helper has ended."""
    kernels, last_news = 0, time.monotonic()
    while time.monotonic() < last_news + _PATIENCE:
        checkpoint()
        with suppress(Empty):
            if (line := lines.get(timeout=_SECONDS_BETWEEN_LOOKS)) is None:
                return
            last_news = time.monotonic()
            word, _, content = line.partition(" ")
            if word == "warning":
                storage.warn_once(content)
            elif word == "compiled":
                kernels += 1
                _report_progress(f" ({kernels} done)")


def _report_progress(progress: str = "") -> None:
    storage.log.info("compiling the solver, which only the first run has to do%s", progress)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
