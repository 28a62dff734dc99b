"""A sweep's folder. Its records are the sweep's only state."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

from alphamst_cli.files import TEMPORARY_FILES, ensure_writable
from alphamst_cli.locks import exclusive
from alphamst_cli.problem.errors import InputError
from alphamst_cli.problem.outcome import Status
from alphamst_cli.records.identity import Identity, digest_in
from alphamst_cli.records.record import Record
from alphamst_cli.records.store import (
    NewerFormatError,
    has_whole_proof,
    proof_path,
    read_record,
    record_file_name,
    write_record,
)

SETTLED = frozenset({Status.OPTIMAL, Status.INFEASIBLE})
FINISHED = SETTLED | {Status.TIME_LIMIT, Status.GAP_LIMIT, Status.FEASIBLE}

_RESERVED_NAMES = ("published", "runs")


def default_folder(config_name: str) -> Path:
    if config_name.lower() in _RESERVED_NAMES or config_name.startswith("."):
        raise InputError(f"results/{config_name} is not for sweeps: rename the config, or give --out")
    return Path("results", config_name)


class SweepFolder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._scan()

    def finished(self, identity: Identity) -> Status | None:
        """How the run ended, or None if it is still to do."""
        return self._finished.get(identity)

    def has_proof_file(self, identity: Identity) -> bool:
        """Tell whether a finished run has a proof file, which may be damaged. The file may be damaged."""
        return proof_path(self._attempts[identity.digest]).exists()

    def has_whole_proof(self, identity: Identity) -> bool:
        """Tell whether a finished run has an undamaged proof."""
        return has_whole_proof(self._attempts[identity.digest], identity.coordinates_hash)

    @contextmanager
    def locked(self, on_wait: Callable[[], None], shard: tuple[int, int] | None = None) -> Iterator[None]:
        """Take turns with other sweeps of the same shard. The system frees the lock when its holder dies."""
        ensure_writable(self.path)

        @cache
        def keep_waiting() -> bool:
            on_wait()
            return True

        # Where nothing can be locked, two sweeps repeat work, but `save` loses none.
        name = ".alphamst.lock" if shard is None else ".alphamst-shard-{}-of-{}.lock".format(*shard)
        with exclusive(self.path / name, keep_waiting) as is_locked:
            is_alone = is_locked and len(list(self.path.glob(".alphamst*.lock"))) == 1
            for leftover in self.path.glob(TEMPORARY_FILES) if is_alone and shard is None else ():
                with suppress(OSError):
                    leftover.unlink()
            self._scan()
            yield

    def save(self, record: Record) -> None:
        """Write the record in place of an earlier attempt, unless that one got further."""
        identity = Identity.of(record)
        path = self._attempts.get(identity.digest, self.path / record_file_name(record))
        earlier = _read_if_sound(path)
        if earlier is not None and Identity.of(earlier) == identity and _got_further(earlier, record):
            if record.status in FINISHED and not has_whole_proof(path, identity.coordinates_hash):
                proof_path(path).unlink(missing_ok=True)  # it could not be made again
            return
        write_record(record, path)

    def _scan(self) -> None:
        self._finished: dict[Identity, Status] = {}
        self._attempts: dict[str, Path] = {}  # files to replace, by the digest of their run
        for path in sorted(self.path.glob("[!.]*.json")) if os.path.isdir(self.path) else []:  # noqa: PTH112
            record = _read_if_sound(path)
            if record is None:
                self._attempts.setdefault(digest_in(path), path)
            elif record.status in FINISHED:
                self._finished[Identity.of(record)] = record.status
                self._attempts[Identity.of(record).digest] = path
            elif Identity.of(record) not in self._finished:
                self._attempts[Identity.of(record).digest] = path


def _read_if_sound(path: Path) -> Record | None:
    try:
        return read_record(path)
    except NewerFormatError:
        raise  # it may hold hours of work, so it must not pass for a damaged one
    except InputError:
        return None


def _got_further(earlier: Record, later: Record) -> bool:
    if earlier.status in FINISHED:  # it gives way only for a proof, and not for an open gap
        loses_answer = earlier.status in SETTLED and later.status not in SETTLED
        return later.proof is None or later.status not in FINISHED or loses_answer
    return later.status == Status.INTERRUPTED and earlier.cpu_seconds > later.cpu_seconds
