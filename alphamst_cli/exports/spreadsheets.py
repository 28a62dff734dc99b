"""A tree as CSV, and as a workbook."""

import io
import math
import re
from typing import TYPE_CHECKING, Any

import numpy as np

from alphamst_cli.exports.numbers import money_decimals
from alphamst_cli.exports.plan_tables import PAID, TOTAL, bill_table, left_out_table
from alphamst_cli.exports.tables import (
    Columns,
    antenna_table,
    joined,
    link_table,
    text_rows,
    tree_table,
    with_yes_or_no,
)
from alphamst_cli.problem.outcome import Outcome
from alphamst_cli.text import csv_bytes, csv_text, printable, shortened

if TYPE_CHECKING:
    from openpyxl.worksheet.worksheet import Worksheet

_LONGEST_CELL = 32_767  # Excel's limit
# Marks of the writing direction, and line separators. They act within their cell only, so they can stay.
_MARKS = "".join(map(chr, [*range(0x2028, 0x202F), *range(0x2066, 0x206A)]))
_TO_ESCAPE = re.compile(f"_(?=x[0-9A-Fa-f]{{4}}[_{_MARKS}])|[{_MARKS}]")  # Excel shows _x0041_ as A
_MOST_DECIMALS = 12  # smaller numbers are left to the general format
# In characters:
_NUMBER_WIDTH = 12
_WIDEST_COLUMN = 50


def csv_file(outcome: Outcome) -> bytes:
    columns = with_yes_or_no(antenna_table(outcome))
    columns["neighbours"] = list(map(joined, columns["neighbours"]))
    return csv_bytes(csv_text([list(columns), *zip(*columns.values(), strict=True)]))


def workbook_file(outcome: Outcome) -> bytes:
    from openpyxl import Workbook

    tables = {"antennas": antenna_table(outcome), "links": link_table(outcome)}
    if outcome.problem.has_equipment:
        tables["trees"] = tree_table(outcome)
    if outcome.plan:
        tables |= {"bill": bill_table(outcome), "left out": left_out_table(outcome)}

    workbook = Workbook(write_only=True)
    for title, columns in tables.items():
        _fill(workbook.create_sheet(title), columns, _decimals(outcome))

    data = io.BytesIO()
    workbook.save(data)
    return data.getvalue()


def _decimals(outcome: Outcome) -> dict[str, int]:
    """Choose the decimals that each column shows. Its cells keep all digits."""
    extent = float(np.ptp(outcome.instance.points, axis=0).max()) or 1.0
    of_lengths = 1 if outcome.instance.geography else max(4 - math.floor(math.log10(extent)), 0)
    angles = ("bearing", "back_bearing", "direction", "back_direction", "spread", "alpha")
    return {
        **dict.fromkeys(("x", "y", "length", "range"), of_lengths),
        **dict.fromkeys(("latitude", "longitude"), 6),
        **{f"{angle}_deg": 1 for angle in angles},
        "cost": money_decimals(outcome),
    }


def _fill(sheet: "Worksheet", columns: Columns, decimals: dict[str, int]) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    def number_cell(number: float | None, places: int | None) -> Any:
        cell = WriteOnlyCell(sheet, number)
        if places is not None and places <= _MOST_DECIMALS:
            cell.number_format = f"#,##0.{'0' * places}".rstrip(".")
        return cell

    def text_cell(text: str) -> Any:
        text = _TO_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", printable(text, keep=f"\t\n{_MARKS}"))
        cell = WriteOnlyCell(sheet, shortened(text, _LONGEST_CELL))
        cell.data_type = "s"  # openpyxl takes =1+1 for a formula, and #N/A for an error
        cell.number_format = "@"  # so that it stays text when it is edited
        return cell

    rows = text_rows(columns)
    for number, name in enumerate(columns, start=1):
        texts = [name, *(row[name] for row in rows if isinstance(row[name], str))]
        width = min(max(_NUMBER_WIDTH, max(map(len, texts))), _WIDEST_COLUMN)
        sheet.column_dimensions[get_column_letter(number)].width = width + 2
    sheet.freeze_panes = "A2"
    sheet.append(list(columns))
    for row in rows:
        places = decimals | {"amount": decimals["length"]} if row.get("item") == "length" else decimals
        cells = [
            text_cell(value) if isinstance(value, str) else number_cell(value, places.get(name))
            for name, value in row.items()
        ]
        for cell in cells if row.get("item") in (PAID, TOTAL) else ():
            cell.font = Font(bold=True)
        sheet.append(cells)
