"""The CPU time that counts against a run's limit: its own thread's, less that for loading code."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager


class _Account(threading.local):
    excused = 0.0


_account = _Account()


def charged_seconds() -> float:
    return time.thread_time() - _account.excused


def excused_seconds() -> float:
    return _account.excused


@contextmanager
def off_the_clock() -> Iterator[None]:
    charged = charged_seconds()
    try:
        yield
    finally:
        _account.excused = time.thread_time() - charged
