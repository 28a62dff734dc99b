"""The error that stands for a user's mistake."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Bad input. The message names the cause; the command line prints it and exits with 2."""


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """A hint to append to a message: the nearest choice, or all of them when none is near."""
    by_lower_case = {choice.lower(): choice for choice in choices}
    nearest = get_close_matches(word.lower(), by_lower_case, n=1)
    if nearest:
        return f"did you mean {by_lower_case[nearest[0]]}?"
    return f"choose from {', '.join(by_lower_case.values())}"
