"""Records on disk, and the proofs beside them."""

import json
import math
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from pydantic import ValidationError

from alphamst_cli.files import TEMPORARY_FILES, write_atomically
from alphamst_cli.problem.errors import InputError
from alphamst_cli.problem.outcome import Outcome
from alphamst_cli.proofs.format import ProofError, unpack
from alphamst_cli.records.geography import geography_faults
from alphamst_cli.records.identity import Identity
from alphamst_cli.records.record import Record

FORMAT = 4

_LONGEST_LOOK = 10_000  # characters
_KEY_OF_A_MAP = re.compile(r'"(?:type|features|geometry)"\s*:')


class NewerFormatError(InputError):
    """The file may be sound, but a later release wrote it."""


def record_file_name(record: Record) -> str:
    return Identity.of(record).file_name(record.instance, record.n, record.code_hash)


def proof_path(record_path: Path) -> Path:
    return record_path.with_name(f"{record_path.name.removesuffix('.json')}.proof")


def save_outcome(outcome: Outcome, path: Path) -> None:
    write_record(Record.from_outcome(outcome), path)


def load_outcome(path: Path) -> Outcome:
    """Load a record, with its proof if one lies beside it. False places on the Earth are refused."""
    record = read_record(path)
    proof = None
    with suppress(OSError):
        proof = proof_path(path).read_bytes() if proof_path(path).is_file() else None

    try:
        if not 0 < record.alpha <= math.tau:
            raise InputError(f"alpha is {record.alpha}, which is not in (0, 2π]")
        outcome = record.model_copy(update={"proof": proof}).to_outcome()
        for fault in geography_faults(outcome.instance):
            raise InputError(fault)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return outcome


def write_record(record: Record, path: Path) -> None:
    """Write a record and its proof.

    At no moment does a proof lie beside a record that claims more than it shows.
    """
    if os.path.isfile(proof_path(path)) and not _inherits_proof(record, path):  # noqa: PTH113 (long names)
        proof_path(path).unlink()
    write_atomically(path, f"{record.to_json()}\n".encode())
    if record.proof is not None:
        write_atomically(proof_path(path), record.proof)


def has_whole_proof(path: Path, coordinates_hash: str) -> bool:
    """Tell whether an undamaged proof for these points lies beside the record. Only `verify` replays it."""
    try:
        if not proof_path(path).is_file():  # a pipe would never end
            return False
        with proof_path(path).open("rb") as file:
            return unpack(file).instance == coordinates_hash
    except (ProofError, OSError):
        return False


def _inherits_proof(record: Record, path: Path) -> bool:
    """Tell whether the proof of the record that this one replaces shows this one's claim too."""
    try:
        earlier = read_record(path)
    except InputError:
        return False
    claims_no_more = record.problem == earlier.problem and record.claim <= earlier.claim
    return claims_no_more and has_whole_proof(path, record.coordinates_hash)


def read_record(path: Path) -> Record:
    text = _read_text(path)
    try:
        return Record.model_validate_json(text, strict=True)
    except ValidationError as error:
        raise _refusal(path, text, error) from None


def is_meant_as_record(path: Path) -> bool:
    """Tell a record, even a damaged one, from a table or a map. A pipe is not looked into."""
    if not os.path.isfile(path):  # noqa: PTH113 (Path raises for a name that is too long)
        return "#" not in path.name  # a selector picks a part of a link file
    try:
        start = _read_text(path)[:_LONGEST_LOOK].lstrip()
    except InputError:
        return path.suffix == ".json"
    if not start:
        return path.suffix == ".json"
    return start.startswith("{") and not _KEY_OF_A_MAP.search(start)


def find_records(paths: Iterable[Path]) -> list[Path]:
    """The given files and every `*.json` under the given folders, each once. Hidden ones are passed over."""
    found: dict[str, Path] = {}
    for path in paths:
        if not os.path.exists(path):  # noqa: PTH110 (Path.exists raises for a name that is too long)
            raise InputError(f"{path}: no such file or folder")
        for file in _json_files(path) if path.is_dir() else [path]:
            if not file.match(TEMPORARY_FILES):
                found.setdefault(os.path.realpath(file), file)
    return sorted(found.values())


def _read_text(path: Path) -> str:
    try:
        data = path.read_bytes()
        return data.decode(json.detect_encoding(data))  # editors and PowerShell add marks, or use UTF-16
    except OSError as error:
        raise InputError(f"{path}: cannot read it: {error.strerror or error}") from None
    except UnicodeError:
        raise InputError(f"{path}: not a record: it is not UTF-8 text") from None


def _json_files(folder: Path) -> Iterator[Path]:
    def refuse(error: OSError) -> None:
        raise InputError(f"{error.filename}: cannot list it: {error.strerror}")

    for parent, folders, files in os.walk(folder, onerror=refuse):
        folders[:] = [name for name in folders if not name.startswith(".")]
        yield from (Path(parent, name) for name in files if name.endswith(".json") and name[0] != ".")


def _refusal(path: Path, text: str, error: ValidationError) -> InputError:
    if not text.strip():
        return InputError(f"{path}: the file is empty")
    try:
        content = json.loads(text)
    except (ValueError, RecursionError) as cause:
        return InputError(f"{path}: not valid JSON, perhaps cut short: {cause}")
    if not isinstance(content, dict) or "format" not in content:
        return InputError(f"{path}: not a record: it has no `format` key")
    if isinstance(content["format"], int) and content["format"] > FORMAT:
        return NewerFormatError(
            f"{path}: the record has format {content['format']}, which is newer than this release's "
            f"format {FORMAT}; upgrade alphamst"
        )
    first = error.errors()[0]
    key = ".".join(map(str, first["loc"]))
    return InputError(f"{path}: damaged record: {key + ': ' if key else ''}{first['msg']}")
