"""Results go to stdout, everything else to stderr, and users' text stays text."""

import logging
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from typing import Any, TextIO

from alphamst_cli.text import printable


def show(text: str) -> None:
    print(printable(text, keep="\n"), flush=True)


def show_document(text: str) -> None:
    """JSON, CSV and the like are UTF-8 whatever the locale."""
    sys.stdout.buffer.write(text.encode())
    sys.stdout.buffer.flush()


def note(text: str) -> None:
    print(printable(text, keep="\n"), file=sys.stderr, flush=True)


class _LogNotes(logging.Handler):
    """What the library logs: each warning once, and of the progress in compiling only the first line."""

    def __init__(self) -> None:
        super().__init__()
        self.show_progress: Callable[[str], None] | None = None  # gets all of it
        self._said: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        message = record.getMessage()
        if record.levelno >= logging.WARNING:
            self._note_once(message, f"warning: {message}")
        elif record.name != "alphamst.kernels":
            note(message)
        elif self.show_progress is not None:
            self.show_progress(message)
        else:
            self._note_once("progress", message)

    def _note_once(self, topic: str, text: str) -> None:
        if topic not in self._said:
            self._said.add(topic)
            note(text)


log_notes = _LogNotes()


class _Forgiving:
    """A stream whose failures pass: a note that nobody can read any more must not cost a result."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def write(self, text: str) -> int:
        with suppress(OSError):
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with suppress(OSError):
            self._stream.flush()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


def prepare_streams() -> None:
    # The null device takes the place of each closed stream. Else the next file to be opened would.
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, mode))  # noqa: SIM115, PTH123
            os.set_inheritable(getattr(sys, name).fileno(), True)
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    sys.stderr = _Forgiving(sys.stderr)
    logging.getLogger("alphamst").addHandler(log_notes)
    show_notes(True)


def show_notes(wanted: bool) -> None:
    """Warnings are shown in any case."""
    logging.getLogger("alphamst").setLevel(logging.INFO if wanted else logging.WARNING)


@contextmanager
def notes_without_repeats() -> Iterator[None]:
    said: set[str] = set()

    def is_new(record: logging.LogRecord) -> bool:
        was_said = record.getMessage() in said
        said.add(record.getMessage())
        return not was_said

    log_notes.addFilter(is_new)
    try:
        yield
    finally:
        log_notes.removeFilter(is_new)


@contextmanager
def stdout_to_stderr() -> Iterator[None]:
    """Keep what a user's code prints, or its libraries and child processes, out of the results."""
    import ctypes

    sys.stdout.flush()
    results = os.dup(1)
    os.dup2(2, 1)
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        with suppress(OSError, TypeError):  # Windows has no C library by this name
            ctypes.CDLL(None).fflush(None)
        os.dup2(results, 1)
        os.close(results)


def abandon_stdout() -> None:
    """Give up stdout, or Python would try once more to write what it has refused, and complain."""
    sys.stdout = _Forgiving(sys.stdout)
