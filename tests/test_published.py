import re
from pathlib import Path

import pytest

from alphamst_cli import verify
from alphamst_cli.reports.formats import markdown, spreadsheet, terminal
from alphamst_cli.reports.report import build_report
from tests.reports.made_up import command

RESULTS = Path(__file__).parents[1] / "results"
PUBLISHED = RESULTS / "published"


def test_the_records_are_valid_and_the_sample_of_proofs_checks():
    found, proofs = verify(PUBLISHED), list(PUBLISHED.rglob("*.proof"))
    assert found.ok, found.wrong
    assert len(found.proven) == len(proofs) >= 100
    assert sum(proof.stat().st_size for proof in proofs) <= 3e6
    assert sum(file.stat().st_size for file in PUBLISHED.rglob("*")) < 20e6


def test_what_is_made_from_the_records_is_up_to_date():
    report = build_report([PUBLISHED])
    assert report.contradictions == []
    assert (RESULTS / "README.md").read_text("utf-8") == markdown.render(report), "run `make results`"
    assert (PUBLISHED / "instances.csv").read_text("utf-8") == spreadsheet.instances_csv(report)
    for width in (80, terminal.DEFAULT_WIDTH):
        text = terminal.render(report, width)
        assert text.startswith("layered solved 234 of 234 instances")
        assert re.findall(r"^Table (\d+)\.", text, re.MULTILINE) == list("45678")
        assert all(words in text for words in ("LPR gaps", "Optimality certificates", "head-to-head"))
        assert "Not tested" not in text
        assert "≈" not in text, "a speed-up mixes releases or machines"
        assert "Open instances" not in text
        assert max(map(len, text.splitlines())) <= width


@pytest.mark.parametrize("config", sorted(PUBLISHED.glob("*.yaml")), ids=lambda path: path.stem)
def test_each_sweep_is_whole(monkeypatch, capsys, config):
    _, plan, _ = command(monkeypatch, capsys, "sweep", config, "--out", config.with_suffix(""), "--dry-run")
    assert f"{len(list(config.with_suffix('').glob('*.json'))):,} finished, 0 to do" in plan
