"""Ways to run `alphamst`: in this process, or in a new one."""

import sys

from alphamst_cli.cli.app import main

ALPHAMST = (sys.executable, "-m", "alphamst_cli")


def command(monkeypatch, capsys, *arguments):
    """Run `alphamst` in this process; gives its exit code, stdout and stderr."""
    monkeypatch.setattr(sys, "argv", ["alphamst", *map(str, arguments)])
    try:
        main()
    except SystemExit as stop:
        return stop.code, *capsys.readouterr()
    raise AssertionError("the command did not exit")
