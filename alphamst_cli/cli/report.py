"""`alphamst report`."""

import os
import shutil
import sys
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from alphamst_cli.cli.output import note, show, show_document
from alphamst_cli.problem.errors import InputError

if TYPE_CHECKING:
    from alphamst_cli.reports.report import Report

EXAMPLES = """
alphamst report results/
alphamst report results/ --all --out report.html
alphamst report results/ --format latex --out article/
"""


class Format(StrEnum):
    TERMINAL = "terminal"
    MARKDOWN = "markdown"
    LATEX = "latex"
    CSV = "csv"
    HTML = "html"


class Rows(StrEnum):
    RUNS = "runs"
    INSTANCES = "instances"


_FORMAT_OF_SUFFIX = {
    ".txt": Format.TERMINAL,
    ".md": Format.MARKDOWN,
    ".tex": Format.LATEX,
    ".csv": Format.CSV,
    ".html": Format.HTML,
    ".htm": Format.HTML,
}


def report(
    paths: Annotated[
        list[Path] | None,
        typer.Argument(metavar="[PATH]...", help="Folders of records, or records.  [default: results]"),
    ] = None,
    shows_all: Annotated[
        bool, typer.Option("--all", help="Every table of every sweep, in place of the main ones.")
    ] = False,
    kind: Annotated[
        Format | None,
        typer.Option(
            "--format",
            case_sensitive=False,
            metavar="NAME",
            help=f"One of {', '.join(Format)}.  [default: by the suffix of --out, or terminal]",
        ),
    ] = None,
    target: Annotated[
        str | None,
        typer.Option(
            "--out",
            metavar="FILE|FOLDER/",
            help="In place of stdout. For csv and latex, a folder gets a file for each table.",
        ),
    ] = None,
    rows: Annotated[
        Rows | None,
        typer.Option(
            case_sensitive=False,
            metavar="runs|instances",
            help="For csv: each run (default), or each instance's best.",
        ),
    ] = None,
) -> None:
    """Make tables from records. Exits with 1 if they contradict each other."""
    from alphamst_cli.reports.report import build_report

    out = None if target is None else Path(target)
    kind = kind or _implied_format(out, rows)
    is_folder = target is not None and _names_folder(target, kind)
    if rows is not None and kind != Format.CSV:
        raise InputError(f"--rows is for --format csv, not {kind}")
    if out is not None and out.suffix == ".json":
        raise InputError(f"cannot write a report to {out}: a .json file would be taken for a record")
    built = build_report(paths or [Path("results")], shows_all)
    if out is None:
        width = shutil.get_terminal_size().columns if sys.stdout.isatty() or "COLUMNS" in os.environ else None
        _print(_render(built, kind, rows, width), kind)
    elif is_folder:
        _save_folder(built, kind, out)
    else:
        _save(built, kind, rows, out)
    _tell_faults(built, already_shown=out is None and kind == Format.TERMINAL and sys.stdout.isatty())
    if built.contradictions:
        raise typer.Exit(1)


def _implied_format(out: Path | None, rows: Rows | None) -> Format:
    if out is not None and out.suffix.lower() in _FORMAT_OF_SUFFIX:
        return _FORMAT_OF_SUFFIX[out.suffix.lower()]
    if rows is not None:
        return Format.CSV
    if out is None:
        return Format.TERMINAL
    raise InputError(f"cannot tell the format from {out}: give --format, one of {', '.join(Format)}")


def _names_folder(target: str, kind: Format) -> bool:
    """Tell a folder by its last slash, by being one, or for csv and latex by a new name without a suffix."""
    out = Path(target)
    is_folder = target.endswith(("/", os.sep)) or os.path.isdir(out)  # noqa: PTH112 (long names)
    if is_folder and kind not in (Format.CSV, Format.LATEX):
        raise InputError(f"--format {kind} needs a file, and {target} is a folder")
    return is_folder or (kind in (Format.CSV, Format.LATEX) and not out.suffix and not os.path.exists(out))  # noqa: PTH110


def _render(built: "Report", kind: Format, rows: Rows | None, width: int | None = None) -> str:
    from alphamst_cli.reports.formats import latex, markdown, spreadsheet, terminal

    match kind:
        case Format.TERMINAL:
            return terminal.render(built, width or terminal.DEFAULT_WIDTH)
        case Format.MARKDOWN:
            return markdown.render(built)
        case Format.LATEX:
            return latex.render(built)
        case Format.CSV:
            return spreadsheet.instances_csv(built) if rows == Rows.INSTANCES else spreadsheet.runs_csv(built)
        case Format.HTML:
            from alphamst_cli.reports.formats import page  # loads matplotlib

            return page.render(built)


def _print(text: str, kind: Format) -> None:
    if kind == Format.TERMINAL:
        show(text.removesuffix("\n"))
    else:
        show_document(text)


def _save(built: "Report", kind: Format, rows: Rows | None, out: Path) -> None:
    from alphamst_cli.files import write_atomically
    from alphamst_cli.text import csv_bytes

    text = _render(built, kind, rows)
    write_atomically(out, csv_bytes(text) if kind == Format.CSV else text.encode())
    note(f"wrote {out}")


def _save_folder(built: "Report", kind: Format, out: Path) -> None:
    from alphamst_cli.files import ensure_writable, write_atomically
    from alphamst_cli.reports.formats import spreadsheet
    from alphamst_cli.text import csv_bytes

    ensure_writable(out)
    if kind == Format.CSV:
        files = {name: csv_bytes(text) for name, text in spreadsheet.all_files(built).items()}
    else:
        from alphamst_cli.reports.formats import latex_pieces  # loads matplotlib

        files = latex_pieces.all_files(built)
    for name, content in files.items():
        write_atomically(out / name, content)
    note(f"wrote {len(files)} files to {out}")


def _tell_faults(built: "Report", already_shown: bool) -> None:
    from alphamst_cli.text import printable

    for cause in built.skipped:
        note(f"warning: skipped {printable(cause)}")
    if built.contradictions and not already_shown:
        note("\n".join([built.verdict, *(f"!! {printable(text)}" for text in built.contradictions)]))
