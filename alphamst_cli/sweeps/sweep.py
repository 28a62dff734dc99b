"""A sweep: do the jobs that have no finished record yet, and save each record as it comes."""

import time
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Protocol

from alphamst_cli.problem.outcome import Status
from alphamst_cli.records.identity import Identity
from alphamst_cli.records.record import Record
from alphamst_cli.sweeps.folder import FINISHED, SweepFolder
from alphamst_cli.sweeps.fork_server import Methods
from alphamst_cli.sweeps.job import Job

_SECONDS_BETWEEN_UPDATES = 0.2


class Runner(Protocol):
    """The place where jobs run: this machine or a cluster."""

    @property
    def slots(self) -> int:
        """How many jobs can run at once."""

    def start(self, jobs: Sequence[Job], methods: Methods) -> None:
        """Queue the jobs in this order."""

    def next_record(self, timeout: float) -> Record | None:
        """The record of the next run to end, if one ends in time."""

    def stop(self) -> list[Record]:
        """End all processes, and return the records that were not yet collected."""


class Tally:
    """The counts of a sweep's runs so far, with those of earlier sittings."""

    def __init__(self, jobs: Sequence[Job], folder: SweepFolder) -> None:
        self.total = len(jobs)
        self.statuses: Counter[Status] = Counter()
        self.left: dict[Identity, Job] = {}
        for job in jobs:
            status = folder.finished(job.identity)
            if status is None:
                self.left[job.identity] = job
            elif _lacks_proof(job, status, folder):
                self.left[job.identity] = replace(job, proof=True)
            else:
                self.statuses[status] += 1

        self.failures: list[tuple[Job, Record]] = []
        self.slots = 0
        self._last_end = time.monotonic()

    @property
    def done(self) -> int:
        return self.total - len(self.left)

    @property
    def running(self) -> int:
        return min(self.slots, len(self.left))

    @property
    def solved(self) -> int:
        return self.statuses[Status.OPTIMAL] + self.statuses[Status.INFEASIBLE]

    @property
    def worst_seconds_left(self) -> float:
        since_last_end = time.monotonic() - self._last_end if self.slots else 0.0
        return max(0.0, worst_case_seconds(list(self.left.values()), self.slots) - since_last_end)

    def count(self, record: Record) -> Job:
        job = self.left.pop(Identity.of(record))
        self.statuses[record.status] += 1
        self._last_end = time.monotonic()
        if record.status not in FINISHED:
            self.failures.append((job, record))
        return job


def _lacks_proof(job: Job, status: Status, folder: SweepFolder) -> bool:
    """A damaged proof is made again even if none is asked for now, or `verify` would fail on it."""
    if folder.has_proof_file(job.identity):
        return not folder.has_whole_proof(job.identity)
    return job.proof and job.can_prove(status)


def worst_case_seconds(jobs: Sequence[Job], slots: int = 1) -> float:
    """How long the jobs take if each uses its whole limit. Those without a limit are not counted."""
    limits = sorted((job.time_limit or 0.0 for job in jobs), reverse=True)
    return sum(limits[:: max(slots, 1)])  # each round lasts as long as its longest job


def run_sweep(
    tally: Tally,
    folder: SweepFolder,
    runner: Runner,
    should_stop: Callable[[], bool],
    on_update: Callable[[tuple[Job, Record] | None], None],
) -> None:
    """Work off `tally.left`. `on_update` is called several times a second, and with each run that ends.

    Of several twins only one is run, and each gets a record of it.
    """
    twins: dict[Identity, list[Job]] = {}
    for job in tally.left.values():
        twins.setdefault(job.search, []).append(job)
    jobs = [replace(group[0], proof=any(job.proof for job in group)) for group in twins.values()]

    def with_twins(record: Record) -> list[Record]:
        _, *others = twins[tally.left[Identity.of(record)].search]
        return [record, *(job.as_twin_of(record) for job in others)]

    uncounted = []
    try:
        runner.start(jobs, _methods_of(jobs))
        while tally.left and not should_stop():
            tally.slots = runner.slots
            record = runner.next_record(_SECONDS_BETWEEN_UPDATES)
            if record is None:
                on_update(None)
            elif record.status == Status.INTERRUPTED and should_stop():
                uncounted.append(record)  # the signal that stops us got to the run first: no failure
                break
            else:
                for each in with_twins(record):
                    folder.save(each)
                    on_update((tally.count(each), each))
    finally:
        for record in uncounted + runner.stop():
            if record.status in FINISHED:
                for each in with_twins(record):
                    folder.save(each)
                    tally.count(each)
            elif record.cpu_seconds > 0:  # else it had not begun
                folder.save(record)


def _methods_of(jobs: Sequence[Job]) -> Methods:
    """List the built-in methods that the jobs need."""
    built_in = [job.entry for job in jobs if job.entry.function is None]
    return Methods(
        tuple(sorted({entry.method.name for entry in built_in if not entry.is_bound})),
        tuple(sorted({entry.method.name for entry in built_in if entry.is_bound})),
    )
