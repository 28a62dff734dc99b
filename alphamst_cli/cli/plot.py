"""`alphamst plot`."""

from pathlib import Path
from typing import Annotated

import typer

from alphamst_cli.cli.options import file_path
from alphamst_cli.cli.output import note

EXAMPLES = "alphamst plot tree.json --out tree.png"


def plot(
    record: Annotated[Path, typer.Argument(metavar="RECORD", help="The record of a run.")],
    out: Annotated[
        Path, typer.Option(metavar="FILE", help="The picture: .svg, .png or .pdf.", parser=file_path)
    ] = Path("tree.svg"),
) -> None:
    """Draw a record's network with each antenna's wedge."""
    from alphamst_cli.api.result import load_result
    from alphamst_cli.exports.picture import check_picture_path, save_picture

    check_picture_path(out)
    save_picture(load_result(record), out)
    note(f"wrote {out}")
