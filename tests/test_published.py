import subprocess
import sys
from pathlib import Path

import pytest

PUBLISHED = Path(__file__).parents[1] / "results" / "published"


@pytest.mark.parametrize("command", ["verify", "report"])
def test_the_published_records_are_valid_and_do_not_contradict_each_other(command):
    arguments = [sys.executable, "-m", "alphamst_cli", command, PUBLISHED]
    done = subprocess.run(arguments, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    assert "layered" in done.stdout or command == "verify"
