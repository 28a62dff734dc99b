"""Read and write time limits."""

import math
import re
from numbers import Real

from alphamst_cli.problem.errors import InputError

DEFAULT_TIME_LIMIT = 7200.0
LONGEST_TIME_LIMIT = 1e9

_FORM = re.compile(r"([-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:e[-+]?[0-9]+)?)\s*([a-z]*)")
_UNITS = {
    1: ("", "s", "sec", "secs", "second", "seconds"),
    60: ("m", "min", "mins", "minute", "minutes"),
    3600: ("h", "hr", "hrs", "hour", "hours"),
    86400: ("d", "day", "days"),
}
_SECONDS = {unit: seconds for seconds, units in _UNITS.items() for unit in units}


def parse_duration(duration: str | float) -> float:
    """Seconds, from a number of seconds or from text such as `90s`, `10m` or `2h`."""
    is_readable = isinstance(duration, str | Real) and not isinstance(duration, bool)
    match = _FORM.fullmatch(str(duration).strip().lower()) if is_readable else None
    if match is None or match[2] not in _SECONDS:
        raise InputError(f"cannot read the time limit {duration!r}: write it like 90s, 10m or 2h")
    # Rounded, because the limit is part of a run's identity and 1.1h must equal 66m.
    seconds = float(f"{float(match[1]) * _SECONDS[match[2]]:.12g}")
    if not 0 < seconds <= LONGEST_TIME_LIMIT:
        raise InputError(f"the time limit {match[0]} must be above 0 and at most {LONGEST_TIME_LIMIT:g} s")
    return seconds


def format_duration(seconds: float) -> str:
    """The shortest of `90s`, `10m` and `2h` that is exact."""
    for unit, size in (("h", 3600), ("m", 60)):
        if seconds >= size and math.fmod(seconds, size) == 0:
            return f"{seconds / size:.12g}{unit}"
    return f"{seconds:.12g}s"
