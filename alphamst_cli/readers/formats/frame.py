"""A pandas data frame as rows of cells."""

import math
import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING, TypeGuard

from alphamst_cli.readers.cells.headings import read_heading
from alphamst_cli.readers.cells.numbers import StoredNumber
from alphamst_cli.readers.grid import Grid, Row, in_blocks
from alphamst_cli.readers.source.origin import Origin

if TYPE_CHECKING:
    from pandas import DataFrame


def is_frame(source: object) -> "TypeGuard[DataFrame]":
    pandas = sys.modules.get("pandas")  # whoever has a frame has imported it
    return pandas is not None and isinstance(source, pandas.DataFrame)


def frame_grid(frame: "DataFrame", origin: Origin, with_index: bool = True) -> Grid:
    """Rows count from 0, as those of an array do. An index that is named like an id is a last column."""
    index = frame.index
    has_ids = (
        with_index and isinstance(index.name, str) and read_heading(index.name).has("id", "name", "site")
    )
    has_ids = has_ids and index.name not in frame.columns and index.is_unique
    names = [*frame.columns, *([index.name] if has_ids else [])]

    def rows() -> Iterator[Row]:
        cells = zip(frame.itertuples(name=None), frame.isna().itertuples(index=False, name=None), strict=True)
        for number, ((label, *values), gaps) in enumerate(cells):
            texts = ["" if is_gap else cell_of(value) for value, is_gap in zip(values, gaps, strict=True)]
            yield Row(number, [*texts, cell_of(label)] if has_ids else texts)

    has_header = any(isinstance(name, str) for name in names) or frame.columns.nlevels > 1
    headings = [" ".join(map(str, name)) if isinstance(name, tuple) else str(name) for name in names]
    header = Row(0, [heading.strip() for heading in headings]) if has_header else None
    crs = getattr(frame, "crs", None) if "crs" not in frame.columns else None  # GeoPandas declares it
    system = crs.to_string() if crs else None
    is_pair = frame.shape[1] == 2
    return Grid(
        origin,
        lambda: in_blocks(rows()),
        frame.__len__,
        header,
        is_file=False,
        system=system,
        is_pair=is_pair,
    )


def cell_of(value: object) -> str:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return StoredNumber(repr(float(value) if isinstance(value, float) else int(value)).removesuffix(".0"))
    return str(value).strip()
