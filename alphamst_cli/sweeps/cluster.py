"""Run a sweep's jobs on a Dask cluster. Points go out and records come back over its connections."""

import logging
import threading
import time
from asyncio import CancelledError
from collections.abc import Sequence
from contextlib import suppress
from queue import Empty, SimpleQueue

from distributed import Client, Future, KilledWorker, get_worker

from alphamst_cli.problem.errors import InputError
from alphamst_cli.problem.outcome import Status
from alphamst_cli.records.record import Record
from alphamst_cli.sweeps.fork_server import Methods
from alphamst_cli.sweeps.job import Job
from alphamst_cli.sweeps.limits import Limits
from alphamst_cli.sweeps.pool import WorkerPool
from alphamst_cli.version import __version__

_SECONDS_BETWEEN_COUNTS = 2.0
_SECONDS_TO_LEAVE = 5.0
_SECONDS_TO_KEEP_IDLE_WORKERS = 3.0

_pool = WorkerPool()  # in use only inside Dask's workers
_last_use = 0.0


class ClusterRunner:
    def __init__(self, address: str, limits: Limits) -> None:
        self._address = address
        self._limits = limits
        self._methods = Methods()
        self._client = _connect(address)
        self._submitted: dict[Future, tuple[Job, int]] = {}  # with the job's place in the order
        self._retried: set[int] = set()
        self._ended: SimpleQueue[tuple[Future, Record | OSError]] = SimpleQueue()
        self._slots, self._next_count = 0, 0.0

    @property
    def slots(self) -> int:
        """Dask's workers come and go."""
        if time.monotonic() >= self._next_count:
            self._slots = self._count_threads()
            self._next_count = time.monotonic() + _SECONDS_BETWEEN_COUNTS
        return self._slots

    def start(self, jobs: Sequence[Job], methods: Methods) -> None:
        self._methods = methods
        for place, job in enumerate(jobs):
            self._submit(job, place)

    def next_record(self, timeout: float) -> Record | None:
        try:
            future, record = self._ended.get(timeout=timeout)
        except Empty:
            return None
        if future.cancelled():
            raise self._lost()
        job, place = self._submitted.pop(future)
        if isinstance(record, OSError):
            raise record
        # Dask retries the runs of a lost worker. But a batch system that ends a worker signals all of its
        # processes, and the worker may live just long enough to report its run as failed.
        if record.status in (Status.ERROR, Status.INTERRUPTED) and place not in self._retried:
            self._retried.add(place)
            self._submit(job, place)
            return None
        return record

    def stop(self) -> list[Record]:
        """Leaving cancels our tasks, and each then kills its run."""
        records = []
        awaited = {future for future in self._submitted if future.status == "finished"}
        deadline = time.monotonic() + _SECONDS_TO_LEAVE
        with suppress(Empty):
            while awaited or not self._ended.empty():
                future, record = self._ended.get(timeout=max(deadline - time.monotonic(), 0))
                awaited.discard(future)
                if isinstance(record, Record):
                    records.append(record)
        with suppress(OSError):
            self._client.close(timeout=_SECONDS_TO_LEAVE)
        return records

    def _submit(self, job: Job, place: int) -> None:
        arguments = (job, self._methods, self._limits, __version__)
        future = self._client.submit(_run_on_worker, *arguments, pure=False, priority=-place)
        self._submitted[future] = job, place
        future.add_done_callback(
            lambda _: threading.Thread(target=self._collect, args=(future, job), daemon=True).start()
        )

    def _collect(self, future: Future, job: Job) -> None:
        """Fetch a job's record, in a thread of its own.

        If it was lost with its worker, this waits until another redoes it.
        """
        self._ended.put((future, _fetch(future, job)))

    def _count_threads(self) -> int:
        if self._client.status == "running":
            with suppress(OSError):
                return sum(self._client.nthreads().values())
        raise self._lost()

    def _lost(self) -> OSError:
        return OSError(f"lost the scheduler at {self._address}; run the same command again to resume")


def _connect(address: str) -> Client:
    # Dask logs a traceback for each failure that we report in a line. It sets up each of these by itself.
    for name in ("distributed", "distributed.client", "tornado.application"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        return Client(address, set_as_default=False)
    except (ValueError, OverflowError) as error:
        raise InputError(f"cannot read the scheduler's address {address!r}: {error}") from None
    except OSError as error:
        raise OSError(f"cannot reach a Dask scheduler at {address}: {error}") from None


def _fetch(future: Future, job: Job) -> Record | OSError:
    try:
        return future.result()
    except KilledWorker:  # its text names a host, which a record must not
        return job.stopped(Status.ERROR, "every Dask worker that tried this run was lost")
    except (Exception, CancelledError) as error:
        return OSError(f"the cluster cannot run {job.label}: {type(error).__name__}: {error}")


def _run_on_worker(job: Job, methods: Methods, limits: Limits, version: str) -> Record:
    global _last_use
    if version != __version__:
        raise RuntimeError(f"a worker has alphamst {__version__}, and the sweep has {version}")
    worker = get_worker()
    key = worker.get_current_task()

    def is_cancelled() -> bool:
        """Dask cannot stop a task's thread; it only marks the task."""
        task = worker.state.tasks.get(key)
        return task is None or task.state == "cancelled"

    try:
        return _pool.run(job, methods, limits, is_cancelled)
    finally:
        # Dask's worker outlives the sweep, and nobody tells it when that has ended.
        _last_use = time.monotonic()
        timer = threading.Timer(_SECONDS_TO_KEEP_IDLE_WORKERS, _close_if_unused_since, [_last_use])
        timer.daemon = True
        timer.start()


def _close_if_unused_since(moment: float) -> None:
    if _last_use == moment:
        _pool.close_idle()
