import re

from typer.testing import CliRunner

from alphamst_cli.cli.app import app


def test_lists_each_set_with_its_sizes():
    result = CliRunner().invoke(app, ["instances"])
    assert result.exit_code == 0
    rows = re.findall(r"^[A-Za-z]+(\d+) +(\d+) +\d+, \d+, (\d+)$", result.stdout, re.MULTILINE)
    assert len(rows) == 13
    # A TSPLIB name ends in its number of points, and the largest size is the whole set.
    assert all(in_name == points == largest for in_name, points, largest in rows)
    assert re.search(r"berlin52 +52 +15, 30, 52", result.stdout)
    assert "234 cases" in result.stdout
