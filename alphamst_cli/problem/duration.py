"""Read and write time limits."""

import math
import re
from numbers import Real

from alphamst_cli.problem.errors import InputError

DEFAULT_TIME_LIMIT = 7200.0
LONGEST_TIME_LIMIT = 1e9

_FORM = re.compile(r"([-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:e[-+]?[0-9]+)?)\s*(s|sec|m|min|h|d)?")
_SECONDS = {None: 1, "s": 1, "sec": 1, "m": 60, "min": 60, "h": 3600, "d": 86400}


def parse_duration(duration: str | float) -> float:
    """Seconds, from a number of seconds or from text such as `90s`, `10m` or `2h`."""
    is_readable = isinstance(duration, str | Real) and not isinstance(duration, bool)
    match = _FORM.fullmatch(str(duration).strip().lower()) if is_readable else None
    if match is None:
        raise InputError(f"cannot read the time limit {duration!r}: write it like 90s, 10m or 2h")
    seconds = float(match[1]) * _SECONDS[match[2]]
    if not 0 < seconds <= LONGEST_TIME_LIMIT:
        raise InputError(f"the time limit {match[0]} must be above 0 and at most {LONGEST_TIME_LIMIT:g} s")
    return seconds


def format_duration(seconds: float) -> str:
    """The shortest of `90s`, `10m` and `2h` that is exact."""
    for unit, size in (("h", 3600), ("m", 60)):
        if seconds >= size and math.fmod(seconds, size) == 0:
            return f"{seconds / size:.12g}{unit}"
    return f"{seconds:.12g}s"
