import pytest

from alphamst_cli import InputError

POINTS = [[1200.5, 3], [-4, 50.25]]


@pytest.mark.parametrize(
    ("text", "ids"),
    [
        ("x,y\n1200.5,3\n-4,50.25", (1, 2)),
        ("1200.5,3\n-4,50.25", (1, 2)),
        ("1200.5, 3\n-4, 50.25", (1, 2)),
        ("1200.5 3\n-4 50.25", (1, 2)),
        ("2\n1200.5 3\n-4 50.25", (1, 2)),
        ("1200,5 3,0\n-4,0 50,25", (1, 2)),
        ("1200,5;3\n-4;50,25", (1, 2)),
        ("1200,5\t3\n-4\t50,25", (1, 2)),
        ("1200.5\t3\n-4\t\t50.25", (1, 2)),
        ("  7  1.2005e3 +3\n  9 −4. 50.25", (7, 9)),
        ("# x y\n1200.5 3\n-4 50.25", (1, 2)),
        ("x (m) y (m)\n1200.5 3\n-4 50.25", (1, 2)),
        ("x,y\nm,m\n1200.5,3\n-4,50.25", (1, 2)),
        ("Y,X\n3,1200.5\n50.25,-4", (1, 2)),
        (",x,y\n0,1200.5,3\n1,-4,50.25", (0, 1)),
        ("x|y|id\n1200.5|3|A\n-4|50.25|B", ("A", "B")),
        ("sep=;\nID;X;Y\nA, 1;1.200,5;3\nB, 2;-4;50,25", ("A, 1", "B, 2")),
        ("id;x;y\nA;1\u00a0200,5;3\nB;-4;50,25", ("A", "B")),
        ('id,x,y\nA,"1,200.5",3\nB,-4,50.25', ("A", "B")),
        ('"id","x","y"\n"A" ,"1200,5","3"\n"say ""B""","-4","50,25"', ("A", 'say "B"')),
        ('id,note,x,y\nA,"two\nlines, 1, 2",1200.5,3\nB,,-4,50.25', ("A", "B")),
        ('"Old Mill" 1200.5 3\nB -4 50.25', ("Old Mill", "B")),
        ("Mast 1,1200.5,3,new\nMast 2,-4,50.25,old", ("Mast 1", "Mast 2")),
        (
            "Masts of 2024,,,\n,,,\nSite,Height,Easting [m],Northing [m]\nA,9,1200.5,3\n,,,\nB,9,-4,50.25",
            ("A", "B"),
        ),
        ("The x and y of masts\nid x y\nA 1200.5 3\nB -4 50.25", ("A", "B")),
        ("Masts, north, 2024, final\n1200.5,3\n-4,50.25", (1, 2)),
        ("name,SiteID,x_coord,y_coord,\nM,5,1200.5,3,\nM,6,-4,50.25,", (5, 6)),
        ("tower,x,y\n#1,1200.5,3\n#2,-4,50.25", ("#1", "#2")),
        ("kind,x,y\nmast,1200.5,3\nmast,-4,50.25", (1, 2)),
        ("id,x,y\n007,1200.5,3\n7,-4,50.25", ("007", "7")),
        ("id,x,y\nNA,1200.5,3\n=1+1,-4,50.25", ("NA", "=1+1")),
        ("id,x,y\n9007199254740993,1200.5,3\n1,-4,50.25", ("9007199254740993", "1")),
    ],
)
def test_ordinary_tables(read, text, ids):
    instance = read(text)
    assert (instance.ids, instance.points.tolist(), instance.geography) == (ids, POINTS, None)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x,y\n1,2\n\nnan,4", "line 4: the coordinate 'nan' is not a finite"),
        ("x;y\n1,5;2\n3,5;inf", "line 3: the coordinate 'inf' is not a finite"),
        ("x,y\n1,2\n1e200,4", "line 3: '1e200' is beyond the limit"),
        ("x,y\n1,2\n#N/A,#N/A", "line 3: the coordinate '#N/A' is not a number"),
        ("x,y\n1,2\n3,", "line 3: the y coordinate is missing"),
        ("id\tx\ty\n1\t\t2\n2\t3\t4", "line 2: the x coordinate is missing"),
        ("id,x,y\nA,1,2\n,3,4", "line 3: the id is missing"),
        ("1 5 6\n2 7\n3 8 9", "line 2: expected 3 cells but found 2"),
        ("1 5\n2 7 8\n3 8 9", "line 1: expected 3 cells but found 2"),
        ("5,\n1,2\n3,4", "line 1: the y coordinate is missing"),
        ("5,six\n1,2\n3,4", "line 1: the coordinate 'six'"),
        ("3\n1 2\n3 4", "line 1: expected 2 cells but found 1"),
        ("x,y\n1,5,2,5", "line 2: expected 2 cells but found 4"),
        ("id x y\nMast 1 5 6", "line 2: expected 3 cells but found 4"),
        ('id,x,y\n"A,1,2\n"B,3,4\nC,5,6', "line 2: a quotation mark is not closed"),
        ('id,x,y,note\nA,1,2,"tall\nB,3,4,low', "line 2: a quotation mark is not closed"),
        ("id,x,y\nA,1,2\nA,3,4", "line 3: the id 'A' is already used in line 2"),
        ("id,x,y\nA,1,2\nB,3,5\nTotal,4,7", "line 4: the row 'Total' looks like a summary"),
        ("x;y\n1.5;2\n3,5;4", "line 3: '3,5' and '1.5' in line 2 use different decimal marks"),
        ('x,y\n"1,250",2', "line 2: '1,250' may be a decimal fraction or thousands"),
        ("x;y\n1.250;2", "line 2: '1.250' may be a decimal fraction or thousands"),
        ("Masts\nx,y\n", "line 2: there are no points below the header"),
        ("Dear all,\nsee you soon", "found no points"),
        ("1.5 2 3\n4.5 5 6", "line 1: three columns hold numbers"),
        ("a,b,c\n1,2,3\n4,5,6", "line 1: three columns hold numbers"),
        ("1 2 3 4\n5 6 7 8", "line 1: cannot tell which columns"),
        ("id,x\n1,2\n2,4", "line 1: cannot tell which columns"),
        ("x,y,lat,lon\n1,2,3,4", "line 1: the header names more than one pair"),
        ("x,y,X\n1,2,3", "line 1: the header names more than one pair"),
    ],
)
def test_wrong_or_ambiguous_tables_name_line_and_cause(refusal, text, message):
    assert message in refusal(text)


@pytest.mark.parametrize(
    ("text", "points", "warning"),
    [
        ("x,y,z\n1,2,3", [[1, 2]], "line 1: the column 'z' is ignored"),
        ("a,b\n1,2", [[1, 2]], "line 1: the columns 'a' and 'b' are read as x and y"),
        ("9 1 2\n4 3 4", [[1, 2], [3, 4]], "read as id, x and y"),
        ("x;y\n1,250;2", [[1.25, 2]], "line 2: '1,250' is read as a decimal fraction"),
        ("x,y,h\n1,2,9\n3,4", [[1, 2], [3, 4]], "line 3: this row has too few cells"),
        ("1,2\nx,y\n3,4", [[3, 4]], "line 1: .* skipped as part of the title"),
        ("A,n/a,\nB,3,4", [[3, 4]], "line 1: this row may be a point"),
        ("The old mill 1 2\nA 3 4\nB 5 6", [[3, 4], [5, 6]], "line 1: .* skipped as part of the title"),
        ("1,2\n3,4\n5,6\n9,12", [[1, 2], [3, 4], [5, 6], [9, 12]], "line 4: this row is the sum"),
    ],
)
def test_a_guess_comes_with_a_warning(read, text, points, warning):
    with pytest.warns(UserWarning, match=warning):
        assert read(text).points.tolist() == points


WIDE = "Masts\nid,Mast,Höhe,Ost,Nord Wert\n8,A,30,1200.5,3\n9,B,30,-4,50.25\n"


@pytest.mark.parametrize(
    ("columns", "ids"),
    [
        ("ost, NORD WERT", (8, 9)),
        ("4,5", (8, 9)),
        ("Mast,Ost,5", ("A", "B")),
        (",4,5", (1, 2)),
        ("y=5,x=Ost,id=2", ("A", "B")),
    ],
)
def test_columns_by_heading_or_number(read, columns, ids):
    instance = read(WIDE, columns=columns)
    assert (instance.ids, instance.points.tolist()) == (ids, POINTS)


@pytest.mark.parametrize(
    ("text", "columns", "message"),
    [
        (WIDE, "Osst,5", "line 2: there is no column 'Osst'; did you mean Ost?"),
        (WIDE, "4,6", "there is no column '6'; the columns are 'id', 'Mast'"),
        (WIDE, "0,1", "there is no column '0'"),
        (WIDE, "4,Ost", "one column twice"),
        ("1,2\n3,4", "x,y", "there is no column 'x'; the table has no header"),
        ("a,a,b\n1,2,3", "a,b", "several columns are headed 'a'"),
        ("lat,height\n1,2", "1,2", "only one of the chosen columns"),
    ],
)
def test_columns_that_do_not_fit(refusal, text, columns, message):
    assert message in refusal(text, columns=columns)


@pytest.mark.parametrize("columns", ["", "x", "1,2,3,4", "x,", "lat=1,y=2", "x=1,2", "x=1,x=2,y=3"])
def test_unreadable_columns(read, columns):
    with pytest.raises(InputError, match="cannot read --columns"):
        read(WIDE, columns=columns)


def test_a_late_row_settles_the_decimal_mark(read):
    text = "x\ty\n" + "".join(f"{i},250\t0\n" for i in range(1, 500)) + "0,5\t0\n"
    assert read(text).points[:, 0].tolist() == [i + 0.25 for i in range(1, 500)] + [0.5]
