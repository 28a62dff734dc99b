"""The clock behind time limits."""

import time

from numba.core import event


class Clock(event.Listener):
    """CPU seconds of this thread, less those that numba spends on compiling and loading kernels."""

    def __init__(self) -> None:
        self._origin = time.thread_time()
        self._depth = 0
        self._paused_at = 0.0

    def __enter__(self) -> "Clock":
        event.register("numba:compiler_lock", self)
        self._origin = time.thread_time()
        return self

    def __exit__(self, *_: object) -> None:
        event.unregister("numba:compiler_lock", self)

    def now(self) -> float:
        return time.thread_time() - self._origin

    def on_start(self, _: event.Event) -> None:
        if self._depth == 0:
            self._paused_at = time.thread_time()
        self._depth += 1

    def on_end(self, _: event.Event) -> None:
        self._depth -= 1
        if self._depth == 0:
            self._origin += time.thread_time() - self._paused_at
