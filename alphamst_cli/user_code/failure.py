"""Say in one line what went wrong in a user's code, and where."""

import re
import traceback
from collections.abc import Collection
from pathlib import Path

from alphamst_cli.text import printable, shortened

_FOLDERS_OF_PATH = re.compile(r"(?<![\w.])/(?:[^\s/'\"]+/)+")
_LONGEST_PART = 300


class UserCodeError(Exception):
    """A user's function handed over something wrong. The text says it all, without this class's name."""


def describe_failure(error: BaseException, users_files: Collection[str] = ()) -> str:
    """Give the error, and the last line of the user's files that led to it.

    Records get published, so the text names no folder of this machine.
    """
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename in users_files]
    place = (frames[-1].filename, frames[-1].lineno, frames[-1].line) if frames else None
    reason = str(error)
    if isinstance(error, SyntaxError) and error.filename in users_files:
        place = str(error.filename), error.lineno, error.text
        reason = error.msg

    if not isinstance(error, UserCodeError):
        reason = f"{type(error).__name__}: {reason}".removesuffix(": ")
    if place is None:
        return _one_line(reason)
    file, number, line = place
    where = f"{Path(file).name}, line {number}: {line or ''}".removesuffix(": ")
    return f"{_one_line(reason)} ({_one_line(where)})"


def _one_line(text: str) -> str:
    return shortened(printable(" ".join(_FOLDERS_OF_PATH.sub("", text).split())), _LONGEST_PART)
