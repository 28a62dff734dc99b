"""One site's value of an attribute, from a cell or from a Python value."""

import math
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from alphamst_cli.problem.angle import parse_angle
from alphamst_cli.problem.attributes import BY_NAME
from alphamst_cli.problem.errors import InputError
from alphamst_cli.problem.kinds import Amount, Angle, Switch
from alphamst_cli.readers.cells.numbers import Quantities
from alphamst_cli.readers.source.origin import quoted
from alphamst_cli.readers.source.selectors import fold

# A spreadsheet saves its TRUE and FALSE in the user's language.
_YES = "yes y x t 1 true wahr vrai verdadero vero waar ja oui sí sì si".split()  # noqa: SIM905
_NO = "no n - f 0 false falsch faux falso onwaar nein nee non".split()  # noqa: SIM905
_EMPTY = ("", "na", "n/a", "nan", "null")  # as R, pandas and databases write it
_ALL_ROUND = ("omni", "omnidirectional")
_NUMBERS = Quantities([])


class Notation(NamedTuple):
    """What a cell's column tells of it: an angle's unit, and what a price such as `13,000` means."""

    in_radians: bool = False
    numbers: Quantities = _NUMBERS


NO_COLUMN = Notation()


def parse_value(name: str, value: object, on_earth: bool = False, notation: Notation = NO_COLUMN) -> Any:
    """Return None for an empty value, which takes that of the option."""
    is_nan = isinstance(value, float) and math.isnan(value)
    if value is None or is_nan or (isinstance(value, str) and fold(value) in _EMPTY):
        return None
    kind = BY_NAME[name].kind
    if isinstance(kind, Angle):
        return _angle(name, value, "rad" if notation.in_radians else "deg")
    if isinstance(kind, Switch):
        return _flag(name, value)
    number = _amount(name, value, notation.numbers) if isinstance(kind, Amount) else _as_number(value)
    return kind.parse(number, name, on_earth)


def is_candidate(value: object) -> bool:
    return isinstance(value, str) and fold(value) == "candidate"


def _as_number(value: object) -> object:
    """`3.0` and `3,0` are 3, and `2,5` is 2.5. Whatever is not one number stays as it is."""
    numbers = _NUMBERS.readings(fold(value)) if isinstance(value, str) else [value]
    if len(numbers) != 1 or not isinstance(numbers[0], float):
        return value
    return int(numbers[0]) if numbers[0].is_integer() else numbers[0]


def _amount(name: str, value: object, column: Quantities) -> object:
    numbers = column.readings(value) if isinstance(value, str) else []
    if len(numbers) == 2:
        meanings = " or ".join(f"{number:g}" for number in numbers)
        raise InputError(
            f"the {name.replace('_', ' ')} {_shown(value)} may mean {meanings}: write one of these"
        )
    return numbers[0] if numbers else value


def _angle(name: str, value: object, unit: str) -> float:
    text = fold(str(value).replace("º", "°")).replace(",", ".")  # an angle has no thousands
    numbers = _NUMBERS.readings(text)
    try:
        if not isinstance(value, str | Real) or isinstance(value, bool):
            raise InputError
        return math.tau if text in _ALL_ROUND else parse_angle(text + unit if numbers else text)
    except InputError:
        cause = f"{name} must be above 0 and at most 360 degrees, written like 60, 60deg or pi/3"
        hint = "; for an antenna that sends all round, write 360" if numbers == [0] else ""
        raise InputError(f"{cause}; got {_shown(value)}{hint}") from None


def _flag(name: str, value: object) -> bool:
    is_usable = isinstance(value, str | Real | np.bool_)
    word = fold(str(_as_number(value))) if is_usable else ""
    if word not in _YES and word not in _NO:
        words = "yes, no, candidate or empty" if name == "gateway" else "yes, no or empty"
        raise InputError(f"{name} must be {words}; got {_shown(value)}")
    return word in _YES


def _shown(value: object) -> str:
    return quoted(str(value)) if isinstance(value, str) else repr(value)[:60]
