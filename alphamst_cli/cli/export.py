"""`alphamst export`."""

from pathlib import Path
from typing import Annotated

import typer

from alphamst_cli.cli.options import EXPORT_HELP, file_path
from alphamst_cli.cli.output import note

EXAMPLES = "alphamst export tree.json --out tree.csv --out tree.xlsx"


def export(
    record: Annotated[Path, typer.Argument(metavar="RECORD", help="The record of a run.")],
    out: Annotated[list[Path], typer.Option(metavar="FILE", help=EXPORT_HELP, parser=file_path)],
) -> None:
    """Write a record's antennas and links as a table or a map."""
    from alphamst_cli.api.result import load_result
    from alphamst_cli.cli.delivery import check_targets
    from alphamst_cli.exports.formats import check_export

    result = load_result(record)
    for path in out:
        check_export(result.instance, path)
    check_targets([record], [("--out", path) for path in out])
    for path in out:
        result.export(path)
        note(f"wrote {path}")
