"""The error that stands for a user's mistake, and those that stand for a lack of memory."""

import errno
from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Bad input. The message names the cause; the command line prints it and exits with 2."""


def is_lack_of_memory(error: BaseException) -> bool:
    """Tell whether an error means a lack of memory, as it may in a library that is loaded late."""
    if isinstance(error, OSError) and error.errno == errno.ENOMEM:
        return True
    if isinstance(error, ImportError | OSError):
        return any(words in str(error).lower() for words in ("failed to map segment", "cannot allocate"))
    return isinstance(error, MemoryError)


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """A hint to append to a message: the nearest choice, or all of them when none is near."""
    by_lower_case = {choice.lower(): choice for choice in choices}
    nearest = get_close_matches(word.lower(), by_lower_case, n=1)
    if nearest:
        return f"did you mean {by_lower_case[nearest[0]]}?"
    return f"choose from {', '.join(by_lower_case.values())}"
