import os
import re
import subprocess
import sys

import pytest

from alphamst_cli.cli.app import app
from tests.support.commands import command

COMMANDS = [registered.callback.__name__ for registered in app.registered_commands]


@pytest.mark.parametrize("name", COMMANDS)
def test_help_fits_the_screen_names_no_python_type_and_ends_with_examples(monkeypatch, capsys, name):
    monkeypatch.setenv("COLUMNS", "80")
    code, text, _ = command(monkeypatch, capsys, name, "-h")
    assert (code, text) == command(monkeypatch, capsys, name, "--help")[:2] and code == 0
    assert not re.search(r"[<{]\w", text)
    assert max(map(len, text.splitlines())) <= 80
    assert re.search(rf"\nExamples?:\n(  alphamst {name}\b.*\n)+$", text)


def test_options_come_in_groups(monkeypatch, capsys):
    groups = command(monkeypatch, capsys, "run", "-h")[1].split("\n\n")
    rules = next(group for group in groups if group.startswith("Rules"))
    assert re.findall(r"^  (--[\w-]+)", rules, re.MULTILINE) == [
        "--max-range",
        "--forbid",
        "--require",
        "--allow",
    ]


@pytest.mark.parametrize(
    ("line", "words"),
    [("re", ["report"]), ("run --al", ["--alpha", "--algo", "--allow"]), ("run --algo l", ["layered"])],
)
def test_bash_completes(line, words):
    asked = {"_ALPHAMST_COMPLETE": "complete_bash", "COMP_WORDS": f"alphamst {line}"}
    environment = os.environ | asked | {"COMP_CWORD": str(len(line.split()))}
    assert (
        subprocess.check_output([sys.executable, "-m", "alphamst_cli"], env=environment, text=True).split()
        == words
    )
