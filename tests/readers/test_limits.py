"""Limits act while reading. benchmarks/reading.py measures the same files at their full size."""

import os
import signal
import struct
import subprocess
import sys
import tracemalloc
import zipfile
from pathlib import Path

import pytest

from alphamst_cli import Equipment, InputError, Rules, solve
from alphamst_cli.readers.grid import Block
from alphamst_cli.readers.source import origin
from tests.readers.village import CLEAR, NAMES, links, site_ids, write

pytestmark = pytest.mark.usefixtures("folder")


def with_peak(action):
    tracemalloc.start()
    try:
        return action(), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("entry", ["doc.kml", "xl/workbook.xml"])
@pytest.mark.parametrize(
    ("method", "words"), [(zipfile.ZIP_DEFLATED, "damaged"), (zipfile.ZIP_LZMA, "packed by")]
)
def test_a_declared_size_is_not_trusted(entry, method, words):
    import openpyxl  # noqa: F401 (its import must not count)

    with zipfile.ZipFile("packed", "w", method) as archive:
        archive.writestr(entry, b" " * 8_000_000)
    data = bytearray(Path("packed").read_bytes())
    for offset in (22, data.rindex(b"PK\x01\x02") + 24):
        struct.pack_into("<I", data, offset, 1000)
    Path("packed").write_bytes(data)

    heard, peak = with_peak(lambda: site_ids("packed"))
    assert (words in heard.said, peak < 5_000_000) == (True, True)


@pytest.mark.parametrize("root", ["kml", "graphml"])
def test_defaults_of_a_doctype_are_refused(root):
    text = f'<!DOCTYPE {root} [<!ATTLIST Data name CDATA "long">]><{root}/>'
    assert "remove its DOCTYPE" in site_ids(write(text)).said


@pytest.mark.parametrize(
    "text",
    [
        '{"type": "FeatureCollection", "features": [' + '{"type": "Point", "coordinates": [1, 2]},' * 3,
        '{"type": "FeatureCollection", "features": ['
        + '{"type": "MultiPoint", "coordinates": [[1, 2]]},' * 3,
        "<kml>" + "<Placemark><k:Point><coordinates>1,2</coordinates></k:Point></Placemark>" * 3,
        "<kml>" + "<Placemark/>" * 3,
        "<graphml><graph>" + "<node/>" * 3,
    ],
)
def test_a_map_is_refused_before_its_end_is_reached(monkeypatch, text):
    monkeypatch.setattr(origin, "MAX_POINTS", 2)
    assert "more than the limit of 2 " in site_ids(write(text + "damaged <")).said


def test_a_very_wide_row_is_refused():
    text = "from,to\n" + "Alder,Birch\n" * 1250 + "Alder,Birch" + "," * 200_000 + "x"
    assert "line 1252: the row has more than the limit of 20,000 cells" in links(write(text)).said


def test_rows_of_links_are_not_kept():
    name = write("from,to\n" + "Alder,Birch\n" * 60_000)
    links("clear.csv")
    heard, peak = with_peak(lambda: links(name))
    assert (heard, peak < 10_000_000) == (([(0, 1)], ""), True)  # lists of their cells take 15 MB


def test_lines_are_counted_across_blocks_and_quoted_line_breaks():
    rows = "".join(f'"{NAMES[i]}", {NAMES[j]} ,"a\nb"\n' for i, j in CLEAR * 1000)
    assert links(write(f"from,to,note\n{rows}")) == (CLEAR, "")
    assert "line 14002: no point has the id 'Elm'" in links(write(f"from,to,note\n{rows}Elm,Birch,")).said


@pytest.mark.parametrize(
    "options", [{}, {"rules": Rules(allow="clear.csv")}, {"equipment": Equipment(sites="file.csv")}]
)
def test_a_lack_of_memory_is_a_clear_error(monkeypatch, options):
    def fail(*_):
        raise MemoryError

    write("id,antennas\n0,2")
    monkeypatch.setattr(Block, "where", fail)
    with pytest.raises(InputError, match=r"\.csv: there is not enough memory to read it"):
        solve([(0, 0), (1, 1)] if options else "sites.csv", "pi", **options)


@pytest.mark.parametrize(
    ("command", "option", "number", "code"),
    [("run", "--forbid", signal.SIGTERM, -signal.SIGTERM), ("bound", "--equipment", signal.SIGINT, 130)],
)
def test_a_signal_is_heard_while_reading(command, option, number, code):
    """The file is a pipe that never ends, so only the signal can end the command."""
    os.mkfifo("endless")
    arguments = [command, "--instance", "eil51", "--alpha", "pi", option, "endless"]
    with (
        subprocess.Popen(
            [sys.executable, "-m", "alphamst_cli", *arguments],
            preexec_fn=lambda: signal.signal(number, signal.SIG_DFL),  # a background job inherits SIG_IGN
        ) as process,
        Path("endless").open("w"),
    ):
        process.send_signal(number)
        assert process.wait(30) == code
