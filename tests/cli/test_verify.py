import subprocess
import sys

from alphamst_cli.records.store import write_record
from tests.support.commands import ALPHAMST
from tests.support.records import rectangle_record

ONE_NOT_REFUTED = "lower bounds: 0 proven, 1 without a proof and only not refuted"


def verify(*paths, command=ALPHAMST):
    return subprocess.run([*command, "verify", *paths], capture_output=True, text=True)


def test_sound_records_pass_without_any_solver_code(tmp_path):
    write_record(rectangle_record(), tmp_path / "deep" / "run.json")
    done = verify(tmp_path, command=(sys.executable, "-X", "importtime", "-m", "alphamst_cli"))
    assert (done.returncode, done.stdout) == (0, f"{ONE_NOT_REFUTED}\n1 checked: 1 ok, 0 wrong\n")
    modules = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    solver_modules = {name.split(".")[2] for name in modules if name.startswith("alphamst_cli.solvers.")}
    assert solver_modules <= {"result", "catalogue"}  # the types, and the table of names behind --help
    assert not modules & {"numba", "pyscipopt", "highspy", "alphamst_cli.problem.sectors"}


def test_every_wrong_file_is_named(tmp_path):
    write_record(rectangle_record(), tmp_path / "sound.json")
    write_record(rectangle_record(upper_bound=9.0, lower_bound=9.0), tmp_path / "\x1b[2J[red].json")
    (tmp_path / "empty.json").touch()
    done = verify(tmp_path)
    assert done.returncode == 1
    assert done.stdout.splitlines() == [
        f"{tmp_path}/\\x1b[2J[red].json: wrong weight: upper_bound is 9, but the edges weigh 10",
        f"{tmp_path}/empty.json: the file is empty",
        ONE_NOT_REFUTED,
        "3 checked: 1 ok, 2 wrong",
    ]


def test_nothing_to_check_is_no_pass(tmp_path):
    for path, message in ((tmp_path, "no records"), (tmp_path / "gone", "no such file")):
        done = verify(path)
        assert done.returncode == 2
        assert message in done.stderr
