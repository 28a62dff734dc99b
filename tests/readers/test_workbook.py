import io
from datetime import date
from zipfile import ZipFile

import pytest
from openpyxl import Workbook

from alphamst_cli.readers.source import content, origin

ROWS = [["name", "x", "y"], ["Mühle", 1.125, 2], ["B", -3, 4e-7]]
POINTS = [[1.125, 2], [-3, 4e-7]]


def workbook(**sheets):
    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return book


def saved(book, old=b"", new=b""):
    """The file's bytes, with a change to its XML that openpyxl would not write."""
    plain, changed = io.BytesIO(), io.BytesIO()
    book.save(plain)
    with ZipFile(plain) as source, ZipFile(changed, "w", compression=8) as target:
        assert any(old in source.read(name) for name in source.namelist())
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new))
    return changed.getvalue()


@pytest.mark.parametrize(
    "rows",
    [
        ROWS,
        ROWS[1:],
        [["Masts", date(2024, 5, 3)], [], *([None, *row, "note"] for row in ROWS), []],
        [ROWS[0], ["Mühle", 1.125, " 2,0 "], ["B", "-3", 4e-7]],
    ],
)
def test_ordinary_sheets(read, rows):
    instance = read(saved(workbook(Notes=[["Read me"]], Masts=rows)))
    assert (instance.ids, instance.points.tolist()) == (("Mühle", "B"), POINTS)


def test_rows_beyond_the_declared_range_are_read(read):
    book = workbook(Masts=[[i, -i] for i in range(300)])
    assert read(saved(book, b"A1:B300", b"A1:A1")).points.tolist() == [[i, -i] for i in range(300)]


def test_ids_are_as_the_sheet_shows_them(read):
    book = workbook(Masts=[["id", "x", "y"], [7, 1, 2], [8.0, 3, 4]])
    assert read(saved(book)).ids == (7, 8)
    book["Masts"]["A2"].number_format = "000"
    assert read(saved(book)).ids == ("007", "8")


def test_a_formula_gives_its_saved_value(read):
    book = workbook(Masts=[["x", "y"], ["=1+1", 5]])
    assert read(saved(book, b"</f><v />", b"</f><v>2</v>")).points.tolist() == [[2, 5]]


def test_other_sheets_are_named_unless_hidden(read):
    book = workbook(Old=[["x", "y"], [8, 9]], Masts=ROWS, Costs=[[1, 2]])
    book["Old"].sheet_state, book.active = "hidden", 1
    with pytest.warns(UserWarning, match="only the sheet 'Masts' is read, and not 'Costs'; .* '#Costs'"):
        assert read(saved(book)).points.tolist() == POINTS


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (["C", None, 1], "the x coordinate is missing"),
        (["C", date(2024, 5, 3), 1], "the coordinate '2024-05-03 00:00:00' is not a number"),
        (["C", True, 1], "the coordinate 'True' is not a number"),
        (["=A1", "=B2+1", "=C2+1"], "the formula '=A1' has no saved value"),
        (["B", 8, 9], "the id 'B' is already used in row 3"),
    ],
)
def test_wrong_cells_name_sheet_and_row(refusal, row, message):
    assert f"sheet 'Masts', row 5: {message}" in refusal(saved(workbook(Masts=[*ROWS, [], row])))


def test_other_archives_are_refused(refusal):
    archive = io.BytesIO()
    with ZipFile(archive, "w") as target:
        target.writestr("points.csv", "1,2")
    assert "no .xlsx workbook" in refusal(archive.getvalue())
    assert "damaged" in refusal(saved(workbook(Masts=ROWS))[:-50])
    assert "damaged" in refusal(saved(workbook(Masts=ROWS), b"</sheetData>", b""))
    assert "found no points" in refusal(saved(workbook(Masts=[["Read me"]])))
    assert "every visible sheet is empty" in refusal(saved(workbook(Masts=[])))


def test_the_point_limit_counts_filled_rows(read, refusal, monkeypatch):
    monkeypatch.setattr(origin, "MAX_POINTS", 2)
    book = workbook(Masts=ROWS)
    book["Masts"]["A9"].number_format = "0.0"
    assert read(saved(book)).n == 2
    assert "limit of 2 points" in refusal(saved(workbook(Masts=[*ROWS, ["C", 8, 9]])))


def test_the_size_limit_holds_after_unpacking(refusal, monkeypatch):
    monkeypatch.setattr(content, "MAX_BYTES", 50_000)
    padded = saved(workbook(Masts=ROWS), b"<sheetData>", b"<sheetData>" + b" " * 50_000)
    assert "unpacks to more than the limit" in refusal(padded)
