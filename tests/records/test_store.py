import errno
import json
import math
import os
import re
import stat

import pytest

from alphamst_cli.files import ensure_writable, write_atomically
from alphamst_cli.problem.errors import InputError
from alphamst_cli.records.store import find_records, read_record, record_file_name, write_record
from tests.support.records import rectangle_record


@pytest.mark.parametrize(
    "name", ["../../up", "/etc/x", "<script>&_%$=1+1[red]", ".", "-rf", "é" * 500, "a\0\n"]
)
def test_file_names_are_plain_and_short(name):
    assert re.fullmatch(
        r"[A-Za-z0-9][A-Za-z0-9._-]{10,150}\.json", record_file_name(rectangle_record(instance=name))
    )


def test_each_part_of_the_identity_changes_the_file_name():
    changes = [
        {},
        {"coordinates_hash": "0" * 64},
        {"alpha": math.pi / 2 + 1e-12},
        {"algorithm": "layered"},
        {"algorithm": None, "formulation": "layered"},
        {"time_limit": 61.0},
        {"time_limit": None},
        {"seed": 1},
    ]
    assert len({record_file_name(rectangle_record(**change)) for change in changes}) == len(changes)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32"])
def test_a_record_comes_back_whole(tmp_path, encoding):
    record, path = rectangle_record(instance="Köln"), tmp_path / "new" / "run.json"
    write_record(record, path)
    path.write_bytes(path.read_text(encoding="utf-8").encode(encoding))
    assert read_record(path) == record


def edited(**changes):
    return json.dumps(json.loads(rectangle_record().to_json()) | changes).encode()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (edited()[:100], "cut short"),
        (b"\x89PNG", "not UTF-8"),
        (b"[1, 2]", "not a record"),
        (b"[" * 100_000, "not valid JSON"),
        (edited(format=5), "format 5, which is newer"),
        (edited(status="great"), "status"),
        (edited(upper_bound=math.nan), "upper_bound"),
        (edited(trace=[[0, math.nan, 1]]), "trace"),
        (edited(edges=[["a", True]]), "edges"),
        (edited(formulation="fx"), "either an algorithm or a formulation"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_damaged_file_is_named_with_the_cause(tmp_path, content, cause):
    path = tmp_path / "run.json"
    path.write_bytes(content)
    with pytest.raises(InputError, match=rf"run\.json: .*{cause}"):
        read_record(path)


def test_a_full_disk_leaves_the_older_file_and_nothing_else(tmp_path, monkeypatch):
    def no_space(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    path = tmp_path / "run.json"
    path.write_text("older")
    monkeypatch.setattr(os, "fsync", no_space)
    with pytest.raises(OSError, match=r"cannot write .*run\.json: No space left"):
        write_atomically(path, b"newer")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["older"]


def test_links_and_pipes_are_written_through(tmp_path):
    (tmp_path / "link").symlink_to("target")
    write_atomically(tmp_path / "link", b"data")
    assert (tmp_path / "target").read_bytes() == b"data"

    os.mkfifo(tmp_path / "pipe")
    with os.fdopen(os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_atomically(tmp_path / "pipe", b"data")
        assert reader.read() == b"data"
    assert stat.S_ISFIFO((tmp_path / "pipe").stat().st_mode)


@pytest.mark.parametrize("folder", ["file", "file/below"])
def test_a_folder_that_cannot_be_made_is_refused(tmp_path, folder):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="cannot write to the folder"):
        ensure_writable(tmp_path / folder)


def test_records_are_found_once_and_in_order(tmp_path):
    (tmp_path / "a").mkdir()
    for name in ("b.json", "a/c.json", "notes.txt", ".alphamst-1.tmp", "._b.json"):
        (tmp_path / name).touch()
    assert find_records([tmp_path / "b.json", tmp_path]) == [tmp_path / "a/c.json", tmp_path / "b.json"]
    with pytest.raises(InputError, match="gone: no such file"):
        find_records([tmp_path / "gone"])
