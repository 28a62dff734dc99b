"""The clocks behind time limits."""

import os
import threading
import time
from contextlib import suppress

from alphamst_cli.cpu_time import charged_seconds, excused_seconds

_SECONDS_BETWEEN_SEARCHES = 0.1  # for child processes; a search reads the list of all processes


class Clock:
    """CPU seconds of the thread that enters it, without compiling and loading kernels."""

    def __enter__(self) -> "Clock":
        self._origin = self._read()
        return self

    def __exit__(self, *_: object) -> None:
        pass

    def now(self) -> float:
        return self._read() - self._origin

    def _read(self) -> float:
        return charged_seconds()


class ProcessClock(Clock):
    """CPU seconds of all the process's threads and descendants. A user's code may start either."""

    def __init__(self) -> None:
        self._thread = threading.current_thread()
        self._excused = 0.0
        self._ended = self._children = self._latest = 0.0
        self._next_search = 0.0

    def __exit__(self, *_: object) -> None:
        self._next_search = 0.0  # the last reading must miss nothing

    def _read(self) -> float:
        if threading.current_thread() is self._thread:
            self._excused = excused_seconds()
        times = os.times()
        ended = times.children_user + times.children_system
        if ended != self._ended or time.monotonic() >= self._next_search:
            start = time.monotonic()
            self._ended = ended
            self._children = max(self._children, ended + _seconds_of_living_descendants())
            self._next_search = start + max(_SECONDS_BETWEEN_SEARCHES, 100 * (time.monotonic() - start))
        self._latest = max(self._latest, time.process_time() - self._excused + self._children)
        return self._latest


def _seconds_of_living_descendants() -> float:
    import psutil  # only runs of a user's code need it

    seconds = 0.0
    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            seconds += sum(child.cpu_times()[:4])  # its own, and that of its ended children
    return seconds
