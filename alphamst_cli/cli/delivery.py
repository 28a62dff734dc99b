"""Where the result of `run` or `bound` goes."""

import logging
import shutil
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import typer

from alphamst_cli.api.result import Result
from alphamst_cli.cli.output import note, show, show_document
from alphamst_cli.exports.formats import check_export
from alphamst_cli.exports.summary import USUAL_WIDTH, summary
from alphamst_cli.files import ensure_writable
from alphamst_cli.problem.attributes import Equipment
from alphamst_cli.problem.errors import InputError
from alphamst_cli.problem.instance import Instance
from alphamst_cli.problem.outcome import Status
from alphamst_cli.problem.rules import Rules
from alphamst_cli.readers.source.name import Source
from alphamst_cli.records.record import Record
from alphamst_cli.records.store import is_meant_as_record, proof_path, record_file_name, write_record

_DEFAULT_FOLDER = Path("results/runs")


@dataclass(frozen=True)
class Delivery:
    record: Path | None
    as_json: bool
    picture: Path | None = None
    exports: Sequence[Path] = ()
    proof: bool = False
    start: Path | None = None

    def check(self, source: str, instance: Instance, rules: Rules, equipment: Equipment) -> None:
        """Refuse before solving whatever would fail, or overwrite the input, after it."""
        if self.picture is not None:
            from alphamst_cli.exports.picture import check_picture_path

            check_picture_path(self.picture)
        for path in self.exports:
            check_export(instance, path)
        exports = (("--export", path) for path in self.exports)
        proof = proof_path(self.record) if self.proof and self.record else None
        if proof and self.record and (self.record.is_char_device() or self.record.is_fifo()):
            raise InputError(
                f"--proof is written beside the record, and --out {self.record} is no plain file"
            )
        lists = (rules.forbid, rules.require, rules.allow)
        link_files = [path for paths in lists if isinstance(paths, list) for path in paths]
        tables = [equipment.sites] if isinstance(equipment.sites, Path) else []
        if self.start is not None and self.record is not None and not is_meant_as_record(self.start):
            check_targets([self.start], [("--out", self.record)])
        check_targets(
            [Path(source), *link_files, *tables],
            [("--out", self.record), ("--proof", proof), ("--plot", self.picture), *exports],
        )
        if self.record is None:
            ensure_writable(_DEFAULT_FOLDER)

    def deliver(self, result: Result) -> None:
        record = Record.from_outcome(result)
        path = self.record or _default_path(record)
        if self.start and result.upper_bound is None and path.resolve() == self.start.resolve():
            path = path.with_suffix(".no-tree.json")
            note(f"warning: this run has no tree, so it does not replace its start, and goes to {path}")
        # Files first, in case stdout is closed; and the answer in any case, should the disk be full.
        try:
            write_record(record, path)
            notes = [
                f"record: {path}",
                *[f"proof: {proof_path(path)}"] * (result.proof is not None),
                *self._write_tree(result),
            ]
        finally:
            if self.as_json:
                show_document(f"{record.to_json()}\n")
            else:
                show(summary(result, shutil.get_terminal_size((USUAL_WIDTH, 24)).columns))
        logging.getLogger("alphamst").info("\n".join(notes))
        if result.status == Status.INTERRUPTED:
            raise typer.Exit(130)
        if result.status == Status.MEMORY_LIMIT:
            note(f"error: the run was refused memory; what it had found is in {path}")
            raise typer.Exit(1)
        if result.status == Status.ERROR:
            note(f"error: {result.algorithm} failed: {result.message}")
            raise typer.Exit(1)

    def _write_tree(self, result: Result) -> Iterator[str]:
        if result.upper_bound is None:
            if self.picture or self.exports:
                note("there is no tree to draw or export")
            return
        for path in self.exports:
            result.export(path)
            yield f"export: {path}"
        if self.picture is not None:
            from alphamst_cli.exports.picture import save_picture

            save_picture(result, self.picture)
            yield f"picture: {self.picture}"


def check_targets(sources: Iterable[Path], targets: Iterable[tuple[str, Path | None]]) -> None:
    """Each option's file must be one of its own, in a folder that can be written."""
    taken = {Source.parse(source).path.resolve(): "the input" for source in sources}
    for option, path in targets:
        if path is None:
            continue
        if path.is_dir():
            raise InputError(f"{option} needs a file, and {path} is a folder")
        if path.resolve() in taken:
            raise InputError(f"{option} {path} would overwrite {taken[path.resolve()]}")
        taken[path.resolve()] = f"the file of {option}"
        ensure_writable(path.parent)


def _default_path(record: Record) -> Path:
    """A repeat of a run that was cut short must not replace its finished record."""
    path = _DEFAULT_FOLDER / record_file_name(record)
    is_repeat = record.status in (Status.INTERRUPTED, Status.MEMORY_LIMIT, Status.ERROR) and path.exists()
    return path.with_suffix(f".{record.status}.json") if is_repeat else path
