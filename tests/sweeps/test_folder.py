import pytest

from alphamst_cli.problem.errors import InputError
from alphamst_cli.records.identity import Identity
from alphamst_cli.records.store import read_record, record_file_name, write_record
from alphamst_cli.sweeps.folder import SweepFolder, default_folder
from tests.support.records import rectangle_record

RUN = Identity.of(rectangle_record())


@pytest.mark.parametrize("status", ["optimal", "infeasible", "time_limit", "feasible"])
def test_a_finished_run_counts_under_any_name(tmp_path, status):
    write_record(rectangle_record(status=status, instance="renamed"), tmp_path / "copy.json")
    assert SweepFolder(tmp_path).finished(RUN) == status


@pytest.mark.parametrize("status", ["interrupted", "error", "memory_limit"])
def test_an_unfinished_run_is_redone_in_its_own_file(tmp_path, status):
    write_record(rectangle_record(status=status), tmp_path / "attempt.json")
    folder = SweepFolder(tmp_path)
    assert folder.finished(RUN) is None
    folder.save(rectangle_record())
    assert [read_record(path).status for path in tmp_path.iterdir()] == ["optimal"]


def test_a_damaged_file_is_replaced_even_after_a_renaming_and_other_files_stay(tmp_path):
    damaged = tmp_path / record_file_name(rectangle_record(instance="old name"))
    damaged.write_text("{")
    (tmp_path / "notes.json").write_text("mine")
    SweepFolder(tmp_path).save(rectangle_record())
    assert read_record(damaged).status == "optimal"
    assert (tmp_path / "notes.json").read_text() == "mine"


@pytest.mark.parametrize(("earlier", "later"), [("optimal", "error"), ("interrupted", "interrupted")])
def test_a_record_is_not_replaced_by_a_poorer_one(tmp_path, earlier, later):
    one, other = SweepFolder(tmp_path), SweepFolder(tmp_path)
    one.save(rectangle_record(status=earlier, cpu_seconds=50.0))
    other.save(rectangle_record(status=later, cpu_seconds=1.0))
    assert [read_record(path).cpu_seconds for path in tmp_path.iterdir()] == [50]


def test_a_name_cannot_lead_out_of_the_folder(tmp_path):
    SweepFolder(tmp_path / "a" / "b").save(rectangle_record(instance="../../up"))
    assert [path.parent for path in tmp_path.rglob("*.json")] == [tmp_path / "a" / "b"]


def test_records_of_a_later_release_are_left_alone(tmp_path):
    (tmp_path / record_file_name(rectangle_record())).write_text('{"format": 5}')
    with pytest.raises(InputError, match="upgrade"):
        SweepFolder(tmp_path)


@pytest.mark.parametrize("name", ["published", "Published", "runs", ".."])
def test_no_config_name_leads_to_other_peoples_records(name):
    with pytest.raises(InputError, match="--out"):
        default_folder(name)
