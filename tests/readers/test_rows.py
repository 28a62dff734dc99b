"""Splitting a file into rows needs no points in it."""

import pytest

from alphamst_cli.readers.formats.delimited import text_grid
from alphamst_cli.readers.grid import LINKS, Row, Wanted
from alphamst_cli.readers.source.content import Content
from alphamst_cli.readers.source.origin import Origin


@pytest.mark.parametrize("row", ["Old Mill,B", "Old Mill;B", "Old Mill\tB", '"Old Mill" B'])
def test_rows_of_names_keep_their_lines(row):
    two_names = Wanted(
        LINKS, is_header=lambda cells: cells == ["from", "to"], is_data=lambda cells: len(cells) == 2
    )
    grid = text_grid(Content(f"# links\n\n{row}\n".encode(), Origin("links")), two_names)
    assert list(grid.rows()) == [Row(3, ["Old Mill", "B"])]
