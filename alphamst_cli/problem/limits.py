"""Read lengths, a gap limit and a seed."""

import math
import re
from numbers import Integral, Real

from alphamst_cli.problem.errors import InputError

MAX_SEED = 2**31 - 1
MAX_COORDINATE = 1e100  # squared distances stay finite

_FORM = re.compile(r"([-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:e[-+]?[0-9]+)?)\s*([a-z]*|%)")
_UNITS = {
    1.0: ("", "m", "metre", "metres", "meter", "meters"),
    1000.0: ("km", "kilometre", "kilometres", "kilometer", "kilometers"),
    0.3048: ("ft", "feet"),
    1609.344: ("mi", "mile", "miles"),
}
_METRES = {unit: metres for metres, units in _UNITS.items() for unit in units}


def parse_range(length: str | float | None, on_earth: bool) -> float:
    """Read a range in the weights' unit, which on the Earth is the metre. No limit is infinity."""
    if length is None or (isinstance(length, Real) and length == math.inf):
        return math.inf
    value = _parse_length(length, on_earth, "the range")
    if not 0 < value < math.inf:
        raise InputError(f"the range {length} must be a finite length above 0")
    return value


def parse_amount(amount: object, what: str, on_earth: bool, may_be_length: bool) -> tuple[float, bool]:
    """Read a number, and tell whether it has a unit of length. It is then in metres."""
    value, unit = _split(amount)
    if unit == "":
        return value, False
    if may_be_length and unit in _METRES:
        return _parse_length(str(amount), on_earth, what), True
    example = "12.5, or 800m or 5km on the Earth" if may_be_length else "12.5"
    raise InputError(f"cannot read {what} {amount!r:.60}: write it like {example}")


def _parse_length(length: str | float, on_earth: bool, what: str) -> float:
    value, unit = _split(length)
    if unit not in _METRES:
        raise InputError(f"cannot read {what} {length!r}: write it like 12.5, or 800m or 5km on the Earth")
    if unit and not on_earth:
        raise InputError(
            f"{what} {length} has a unit, but the points lie in a plane whose unit is not known: "
            "give a bare number, in the unit of the coordinates, or name their system, as in --crs EPSG:32632"
        )
    # Rounded, because the length is part of a run's identity and 1.1km must equal 1100m.
    return value if _METRES[unit] == 1 else float(f"{value * _METRES[unit]:.15g}")


def parse_seed(seed: int) -> int:
    if not isinstance(seed, Integral) or not 0 <= seed <= MAX_SEED:
        raise InputError(f"the seed must be a whole number from 0 to {MAX_SEED}; got {seed!r}")
    return int(seed)


def parse_gap(gap: str | float | None) -> float | None:
    """A share of the tree's weight, from `1%` or `0.01`. A gap of 0 is no limit."""
    if gap is None:
        return None
    value, unit = _split(gap)
    if unit not in ("", "%"):
        raise InputError(f"cannot read the gap {gap!r}: write it like 1% or 0.01")
    share = float(f"{value / 100 if unit else value:.12g}")
    if not 0 <= share < 1:
        hint = f"; a bare number is a share: did you mean {value:g}%?" if not unit and 0 < value < 100 else ""
        raise InputError(f"the gap {gap} must be at least 0 and below 100%{hint}")
    return share or None


def _split(quantity: object) -> tuple[float, str | None]:
    """The number and its unit, which is None if it cannot be read."""
    is_readable = isinstance(quantity, str | Real) and not isinstance(quantity, bool)
    match = _FORM.fullmatch(str(quantity).strip().lower()) if is_readable else None
    return (float(match[1]), match[2]) if match else (math.nan, None)
