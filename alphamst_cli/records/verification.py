"""Recheck what records claim, from their coordinates alone.

No solver is involved. A lower bound is proven if a proof lies beside its record; otherwise it can only be
refuted, by a tree.
"""

import math
import os
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from alphamst_cli.files import as_path
from alphamst_cli.problem.check import OPTIMALITY_GAP, closes_gap
from alphamst_cli.problem.errors import InputError
from alphamst_cli.problem.outcome import Status
from alphamst_cli.proofs.checker import check_proof, is_plainly_infeasible
from alphamst_cli.proofs.format import ProofError, unpack
from alphamst_cli.records.faults import WEIGHT_TOLERANCE, is_above, lower_bounds, record_faults
from alphamst_cli.records.record import ProblemKey, Record
from alphamst_cli.records.statement import statement_of
from alphamst_cli.records.store import find_records, proof_path, read_record

_FAULT_OF_PROOF = (
    "the record passes every check that needs no proof. Either it claims too much, or {} is damaged or "
    "from another run: write the proof again with --proof"
)


class _Tree(NamedTuple):
    weight: float
    path: Path


class Verification(NamedTuple):
    """Each record's path is in one of the three."""

    proven: list[Path]  # its tree passed the check, and a proof shows its lower bound
    not_refuted: list[Path]  # the same, but its lower bound has no proof
    wrong: dict[Path, list[str]]  # with the faults, each of which starts with the path

    @property
    def ok(self) -> bool:
        return not self.wrong


def verify(
    paths: str | PathLike[str] | Iterable[str | PathLike[str]],
    *,
    require_proof: bool = False,
    on_progress: Callable[[float], None] | None = None,
) -> Verification:
    """Check records, and the proofs beside them, without any solver code.

    Args:
        paths: A record or a folder of them, or several.
        require_proof: Count `infeasible`, or an optimal tree, as wrong if it has no proof. An `infeasible`
            with a simple cause needs no file for that.
        on_progress: Called often with the share of the work that is done.

    Returns:
        The paths that are `proven`, those only `not_refuted`, and the faults of those that are `wrong`.
        Its `ok` says that none is wrong.

    Raises:
        InputError: A path does not exist, or there is no record.
    """
    is_one = isinstance(paths, str | PathLike) or not isinstance(paths, Iterable)
    given = list(map(as_path, [paths] if is_one else paths))  # type: ignore[arg-type]
    if not (files := find_records(given)):
        raise InputError(f"no records (*.json) in {', '.join(map(str, given))}")

    def report(done: int, share: float) -> None:
        if on_progress is not None:
            on_progress((done + share) / len(files))

    faults: dict[Path, list[str]] = {}
    sound: dict[Path, Record] = {}
    proven = set()
    for done, path in enumerate(files):
        report(done, 0.0)
        try:
            record = read_record(path)
        except InputError as error:
            faults[path] = [str(error)]
            continue

        found = record_faults(record)
        proof = proof_path(path)
        if not found:
            sound[path] = record
            if os.path.lexists(proof):
                found = _proof_faults(record, proof, partial(report, done))
                found += [_FAULT_OF_PROOF.format(proof.name)] if found else []
                proven.add(path)
            elif require_proof and _needs_no_proof_file(record, partial(report, done)):
                proven.add(path)
            elif require_proof and (claim := _final_claim(record)):
                found = [f"{claim}, but there is no proof {proof.name} beside it"]
        if found:
            faults[path] = [f"{path}: {fault}" for fault in found]

    for path, fault in _contradictions(sound):
        faults.setdefault(path, []).append(f"{path}: {fault}")
    right = [path for path in files if path not in faults]
    return Verification(
        [path for path in right if path in proven],
        [path for path in right if path not in proven],
        dict(sorted(faults.items())),
    )


def _proof_faults(record: Record, path: Path, on_progress: Callable[[float], None]) -> list[str]:
    claim = max([record.claim, *lower_bounds(record).values()]) * (1 - WEIGHT_TOLERANCE)
    if record.status == Status.OPTIMAL and record.upper_bound is not None:
        claim = max(claim, record.upper_bound * (1 - OPTIMALITY_GAP))
    try:
        if not path.is_file():  # a pipe would never end
            raise ProofError("it is not a file")
        statement = statement_of(record.load_problem())
        with path.open("rb") as file:
            check_proof(unpack(file), statement, claim, on_progress)
    except ProofError as error:
        return [f"its proof is not accepted: {error}"]
    except OSError as error:
        return [f"cannot read its proof: {error.strerror or error}"]
    except MemoryError:
        return ["there is not enough memory to check its proof"]
    return []


def _needs_no_proof_file(record: Record, on_progress: Callable[[float], None]) -> bool:
    """Tell whether the record says `infeasible` for a simple cause, which the checker finds by itself."""
    if record.status != Status.INFEASIBLE:
        return False
    try:
        return is_plainly_infeasible(statement_of(record.load_problem()), on_progress)
    except ProofError:
        return False


def _final_claim(record: Record) -> str | None:
    """Say in words that the record claims there is no better network, if it does, whatever its status and
    method.
    """
    lower = record.lower_bound
    upper = record.upper_bound
    if record.status == Status.INFEASIBLE or (record.status == Status.OPTIMAL and upper is not None):
        return f"the status is {record.status}"
    if lower is not None and upper is not None and closes_gap(lower, upper):
        return "its gap is closed"
    return None


def _contradictions(records: dict[Path, Record]) -> Iterator[tuple[Path, str]]:
    """A checked tree refutes what another run on the same problem says against it."""
    lightest: dict[ProblemKey, _Tree] = {}
    for path, record in records.items():
        if record.upper_bound is not None:
            tree = _Tree(record.upper_bound, path)
            lightest[record.problem] = min(tree, lightest.get(record.problem, tree))
    for path, record in records.items():
        if (best := lightest.get(record.problem)) is None:
            continue
        bound = max(lower_bounds(record).values(), default=-math.inf)
        if record.status == Status.INFEASIBLE:
            yield path, f"the status is infeasible, but {best.path} has a tree"
        elif is_above(bound, best.weight):
            yield path, f"its bound {bound:.12g} is above the tree of {best.weight:.12g} in {best.path}"
