"""Run a sweep's jobs on this machine."""

import threading
from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from queue import Empty, SimpleQueue

from alphamst_cli.records.record import Record
from alphamst_cli.sweeps.fork_server import Methods
from alphamst_cli.sweeps.job import Job
from alphamst_cli.sweeps.limits import Limits
from alphamst_cli.sweeps.pool import WorkerPool


class LocalRunner:
    """A runner for this machine. Its threads only wait and watch, and other processes do the work."""

    def __init__(self, slots: int, limits: Limits) -> None:
        self.slots = slots
        self._limits = limits
        self._pool = WorkerPool()
        self._threads = ThreadPoolExecutor(slots)
        self._stopping = threading.Event()
        self._ended: SimpleQueue[Future[Record]] = SimpleQueue()

    def start(self, jobs: Sequence[Job], methods: Methods) -> None:
        for job in jobs:
            future = self._threads.submit(self._pool.run, job, methods, self._limits, self._stopping.is_set)
            future.add_done_callback(self._ended.put)

    def next_record(self, timeout: float) -> Record | None:
        try:
            return self._ended.get(timeout=timeout).result()
        except Empty:
            return None

    def stop(self) -> list[Record]:
        self._threads.shutdown(wait=False, cancel_futures=True)
        self._stopping.set()
        self._threads.shutdown()
        self._pool.close_idle()
        ended = [self._ended.get() for _ in range(self._ended.qsize())]
        return [future.result() for future in ended if not future.cancelled() and not future.exception()]
