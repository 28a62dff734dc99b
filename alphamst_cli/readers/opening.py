"""The first steps of every reading: from a path or a data frame to a table with its header."""

import gc
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike
from typing import TYPE_CHECKING, TypeAlias

from alphamst_cli.readers.formats import grid_of_file
from alphamst_cli.readers.formats.frame import frame_grid, is_frame
from alphamst_cli.readers.grid import LINKS
from alphamst_cli.readers.guess.header import Search, find_top
from alphamst_cli.readers.source.content import open_source
from alphamst_cli.readers.source.name import Source, within_memory
from alphamst_cli.readers.source.origin import Origin
from alphamst_cli.readers.table import Table
from alphamst_cli.text import printable

if TYPE_CHECKING:
    from pandas import DataFrame

Readable: TypeAlias = "str | PathLike[str] | DataFrame"


@contextmanager
def open_table(source: Readable, search: Search, frame_name: str) -> Iterator[Table]:
    """Open the table that `search` looks for. A lack of memory, here or inside, is a refusal."""
    file = None if is_frame(source) else Source.parse(source)  # type: ignore[arg-type]
    with within_memory(Origin(file.name if file else frame_name)), _without_collecting():
        if is_frame(source):
            grid = frame_grid(source, Origin(frame_name, "row"), with_index=search.wanted.purpose != LINKS)
        elif file is not None:
            grid = grid_of_file(open_source(file), search.wanted)
        grid = search.prepared(grid)
        top = find_top(grid, search)
        table = Table(grid, top)
        table.origin.warn_of([*grid.doubts, *top.doubts])
        yield table


@contextmanager
def _without_collecting() -> Iterator[None]:
    """Pause the collector of cycles. Rows form none, and its looks at them take a third of the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def tell(origin: Origin, what_was_read: str) -> None:
    """Log the one line on what was read, for the user to check."""
    logging.getLogger("alphamst").info(printable(f"{origin.name}: read {what_was_read}"))
