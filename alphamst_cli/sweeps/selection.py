"""Which of a config's runs a sweep does: those that an earlier sweep left open, or one shard of them."""

import logging
import math
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple, Self

from alphamst_cli.problem.errors import InputError
from alphamst_cli.problem.outcome import Status
from alphamst_cli.records.identity import Identity
from alphamst_cli.records.record import Record
from alphamst_cli.records.store import NewerFormatError, find_records, read_record
from alphamst_cli.sweeps.folder import SETTLED
from alphamst_cli.sweeps.job import Job

_SHARD_FORM = re.compile(r"\s*([0-9]{1,6})\s*/\s*([0-9]{1,6})\s*")


class Shard(NamedTuple):
    """One of several disjoint parts of a sweep, counted from 1."""

    number: int
    parts: int

    @classmethod
    def parse(cls, text: str) -> Self:
        found = _SHARD_FORM.fullmatch(text)
        if found is None:
            raise InputError(f"cannot read the shard {text!r}: write 2/8 for the second of eight parts")
        number, parts = map(int, found.groups())
        if not 1 <= number <= parts:
            raise InputError(f"there is no shard {number} of {parts}: they count from 1 to their number")
        return cls(number, parts)

    def of(self, jobs: Sequence[Job]) -> list[Job]:
        """Return this shard's jobs, in their order.

        Jobs of like work are dealt out in turn, forth and back. The deal depends on the jobs alone, and not
        on what is finished, so shards agree on it whenever they start.
        """
        searches = dict.fromkeys(job.search for job in sorted(jobs, key=_likeness))  # twins stay together
        own = set()
        for place, search in enumerate(searches):
            turn, seat = divmod(place, self.parts)
            if self.number == (self.parts - seat if turn % 2 else seat + 1):
                own.add(search)
        return [job for job in jobs if job.search in own]


def _likeness(job: Job) -> tuple[object, ...]:
    """Sort jobs by their method, and then from many points and narrow angles to few and wide."""
    search = job.search
    method = job.entry.is_bound, job.entry.label
    problem = search.coordinates_hash, search.rules_hash or "", search.equipment_hash or ""
    return method, -job.instance.n / job.alpha, job.alpha, problem, job.seed, search.digest


def left_open(jobs: Sequence[Job], earlier: Path, out: Path) -> list[Job]:
    """Return the jobs that ended open in the folder `earlier` under any limit, smallest gap first.

    The sweep's own records in `out` are passed over, so that the list stays the same while it runs.
    """
    own = {job.identity for job in jobs}
    gaps: dict[Identity, float] = {}
    settled = set()
    for path, record in _records_in(earlier):
        identity = Identity.of(record)
        if identity in own and path.parent.resolve() == out.resolve():
            continue
        search = identity.without_limits
        if record.status in SETTLED:
            settled.add(search)
        elif record.status != Status.ERROR:
            gaps[search] = min(_gap(record), gaps.get(search, math.inf))

    searches = {identity.without_limits for identity in own}
    if searches.isdisjoint(gaps.keys() | settled):
        raise InputError(f"--after {earlier}: no run of this config has ended there")
    still_open = gaps.keys() - settled
    chosen = [job for job in jobs if job.identity.without_limits in still_open]
    return sorted(chosen, key=lambda job: gaps[job.identity.without_limits])


def _records_in(folder: Path) -> Iterator[tuple[Path, Record]]:
    for path in find_records([folder]):
        try:
            yield path, read_record(path)
        except NewerFormatError:
            raise
        except InputError as error:
            logging.getLogger("alphamst").warning(f"skipped {error}")


def _gap(record: Record) -> float:
    if not record.upper_bound:
        return math.inf
    return 1 - (record.lower_bound or 0.0) / record.upper_bound
