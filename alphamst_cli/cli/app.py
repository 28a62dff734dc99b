"""The `alphamst` command: its subcommands and exit codes."""

import atexit
import gc
import os
import sys
import warnings
from typing import Annotated

import typer

from alphamst_cli.cli import bound, export, instances, model, plot, report, run, sweep, verify
from alphamst_cli.cli.help import Command
from alphamst_cli.cli.output import abandon_stdout, note, prepare_streams, show
from alphamst_cli.problem.errors import InputError, is_lack_of_memory
from alphamst_cli.threads import ONE_THREAD
from alphamst_cli.version import __version__

app = typer.Typer(
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog="`alphamst COMMAND -h` gives a command's options, with examples.",
)
for module in (run, bound, model, sweep, report, verify, plot, export, instances):
    name = module.__name__.rpartition(".")[2]
    app.command(cls=Command, epilog=module.EXAMPLES)(getattr(module, name))


def _show_version(wanted: bool) -> None:
    if wanted:
        show(f"alphamst {__version__}")
        raise typer.Exit


@app.callback()
def _overview(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Lightest spanning trees in which each point's edges fit in one sector of angle α."""


def main() -> None:
    os.environ.update(ONE_THREAD)
    # Imports make many lasting objects, and looking for garbage among them would take a fifth of a
    # small run: now and then on the way, and once more at the exit.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    prepare_streams()
    warnings.showwarning = lambda message, *_, **__: note(f"warning: {message}")
    try:
        app(prog_name="alphamst")
    except InputError as error:
        note(f"error: {error}")
        sys.exit(2)
    except OSError as error:
        note(f"error: {error}")
        abandon_stdout()
        sys.exit(1)
    except (MemoryError, ImportError) as error:
        if not is_lack_of_memory(error):
            raise
        note("error: there is not enough memory")
        sys.exit(1)
    except KeyboardInterrupt:
        sys.exit(130)
