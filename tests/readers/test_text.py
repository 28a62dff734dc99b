"""Encodings, line ends, packing and limits, which tables and TSPLIB files share."""

import bz2
import codecs
import gzip
import lzma

import pytest

from alphamst_cli.problem.instance import MAX_POINTS
from alphamst_cli.readers.source import content

POINTS = [[565.5, 575], [25, -185.25], [1345.75, 750]]
TABLE = "id,x,y\n1,565.5,575\n2,25,-185.25\n3,1345.75,750\n"
TSPLIB = (
    "COMMENT: Grötschel\nDIMENSION: 3\nNODE_COORD_SECTION\n1 565.5 575\n2 25 -185.25\n3 1345.75 750\nEOF\n"
)
SAVINGS = {
    "utf-8": str.encode,
    "utf-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "two marks": lambda text: ("\ufeff" + text).encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 big-endian": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-le"),
    "utf-16 big-endian without a mark": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "no final newline": str.rstrip,
    "dos end mark": lambda text: text + "\x1a",
    "empty lines": lambda text: "\n" + text.replace("\n", "\n \n\n"),
    "padded lines": lambda text: text.replace("\n", "  \n "),
    "lower case": str.lower,
    "upper case": str.upper,
    "title": lambda text: "Masts of the northern district\n\n" + text,
    "comments": lambda text: "# made on 3 May 2024\n" + text + "# 4 9 9\n",
    "gzip": lambda text: gzip.compress(text.encode()),
}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("text", [TABLE, TSPLIB], ids=["table", "tsplib"])
def test_every_way_of_saving_gives_the_same_points(read, text, saving):
    instance = read(SAVINGS[saving](text))
    assert instance.points.tolist() == POINTS
    assert instance.ids == (1, 2, 3)


def test_names_from_a_code_page_come_with_a_warning(read):
    with pytest.warns(UserWarning, match="Windows-1252.*Mühle"):
        assert read("name,x,y\nMühle €,1,2\n".encode("cp1252")).ids == ("Mühle €",)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "it is empty"),
        (b"\n \n", "it is empty"),
        (b"x,y\n1,2\n3,\x004\n", "line 3: it has a zero byte"),
        (b"1,2\n" * 40_000 + b"\x00", "line 40001: it has a zero byte"),
        (b"id,x,y\nA,1,2\n\x81,3,4\n", "line 3: this is not Windows-1252"),
        (codecs.BOM_UTF8 + b"id,x,y\n\xfc,1,2\n", "line 2: this is not UTF-8"),
        (TABLE.encode("utf-16")[:-1], "UTF-16"),
        (gzip.compress(TABLE.encode())[:-9], "gzip data is damaged"),
        (gzip.compress(gzip.compress(TABLE.encode())), "gzip twice"),
        (bz2.compress(TABLE.encode()), "bzip2"),
        (lzma.compress(TABLE.encode()), "xz"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "old .xls"),
        (b"1 2\n" + b"3" * 1_000_001, "line 2: the line is longer than the limit"),
        (b"\n" * 5_000_001, "limit of 5,000,000 lines"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_text_is_refused(refusal, data, message):
    assert message in refusal(data)


def test_the_size_limit_holds_before_and_after_unpacking(read, refusal, monkeypatch):
    monkeypatch.setattr(content, "MAX_BYTES", 1000)
    at_limit = TABLE.ljust(1000).encode()
    assert read(at_limit).n == read(gzip.compress(at_limit)).n == 3
    assert "is larger than the limit" in refusal(at_limit + b" ")
    assert "unpacks to more than the limit" in refusal(gzip.compress(at_limit + b" "))


@pytest.mark.parametrize("start", ["id x y\n", "NODE_COORD_SECTION\n"])
def test_one_point_too_many_is_refused(refusal, start):
    assert "limit of 1,000,000 points" in refusal(start + "1 2 3\n" * (MAX_POINTS + 1))
