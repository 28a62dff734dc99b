import pytest

from alphamst_cli.reports.report import build_report
from tests.support.records import report_of, run, save, stopped, table_of, values


def test_folders_and_limits_never_share_a_table(tmp_path):
    save(tmp_path / "runs", [run("a", "bcfx", time_limit=limit) for limit in (7200, 30, None)])
    save(tmp_path / "published" / "long", [run("a", "bcfx", time_limit=7200)])
    sections = build_report([tmp_path]).sections
    assert [section.sweep.title for section in sections] == [
        "published/long (limit 2h)",
        "runs (limit 30s)",
        "runs (limit 2h)",
        "runs (no time limit)",
    ]
    assert [len(section.sweep.records) for section in sections] == [1, 1, 1, 1]


def test_a_repeat_with_the_same_seed_counts_once(tmp_path):
    records = [
        run("a", "bcfx", "interrupted"),
        run("a", "bcfx"),
        run("b", "bcfx"),
        run("b", "bcfx", instance="c"),
    ]
    (section,) = report_of(tmp_path, records).sections
    assert values(table_of(section, "certificates")) == {"angle": "π/3", "instances": 2, "solved:bcfx": 2}
    assert "2 records, cross-checked but not counted" in section.cautions[0]


def test_different_points_of_one_name_are_told_apart(tmp_path):
    records = [stopped(points, "bcfx", instance="sites") for points in "ab"]
    left = table_of(report_of(tmp_path, records).sections[0], "open-instances")
    assert {values(left, row)["instance"] for row in (0, 1)} == {"sites #ca9781", "sites #3e23e8"}


def test_mixed_cpu_models_are_pointed_out(tmp_path):
    save(tmp_path / "mixed", [run("a", "bcfx"), run("b", "bcfx", cpu_model="Slide rule")])
    save(tmp_path / "pure", [run("a", "bcfx"), run("b", "bcfx", cpu_model="")])
    report = build_report([tmp_path])
    mixed, pure = report.sections
    assert "Abacus: 1 record; Slide rule: 1 record" in mixed.cautions[0]
    assert pure.cautions == []
    assert "different CPU models" in report.cautions[0]


@pytest.mark.parametrize(
    "text",
    [
        "",
        run("b", "bcfx").to_json()[:90],
        run("b", "bcfx", upper=None).to_json(),
        run("b", "bcfx", seconds=-5).to_json(),
        run("b", "bcfx", nodes=10**30).to_json(),
    ],
    ids=["empty", "truncated", "optimal without a tree", "negative time", "huge count"],
)
def test_a_damaged_record_is_named_and_skipped(tmp_path, text):
    folder = save(tmp_path / "sweep", [run("a", "bcfx")])
    (folder / "bad.json").write_text(text)
    report = build_report([folder])
    assert len(report.frame) == 1
    assert report.skipped[0].startswith("sweep/bad.json: ")
