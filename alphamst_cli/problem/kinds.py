"""The kinds of value that an attribute can have. Each knows its limits, and how to read and write a value.

The command's help is made from these, so this module must load without NumPy.
"""

import math
import re
from abc import ABC, abstractmethod
from dataclasses import dataclass
from numbers import Integral
from typing import Any, ClassVar

from alphamst_cli.problem.angle import format_degrees, parse_angle
from alphamst_cli.problem.errors import InputError
from alphamst_cli.problem.limits import MAX_COORDINATE, parse_amount

NO_LIMIT = 10**9  # in place of a count that has no limit

NO_LIMIT_WORDS = ("none", "null", "~")
_LONGEST_LABEL = 12


class Kind(ABC):
    value_type: ClassVar[type]  # of a value that has been read
    option_type: ClassVar[Any]  # of what the command line hands over
    is_number: ClassVar[bool] = True  # so a sweep may list several
    is_length: ClassVar[bool] = False  # so it may be written with a unit, as in `800m`

    @abstractmethod
    def parse(self, value: Any, name: str, on_earth: bool) -> Any:
        """Check a value from a caller, an option or a record. `name` is the attribute's, for the refusal."""

    def from_text(self, text: str) -> Any:
        """Turn a config's text into what a caller would give."""
        return text

    def plain(self, value: Any) -> Any:
        """Turn a value that has been read into what a caller would give, and a record holds."""
        return self.value_type(value)

    def spell(self, value: Any, unit: str) -> str:
        """Write a value for people. `unit` is that of the run's cost."""
        return str(value)


@dataclass(frozen=True)
class Count(Kind):
    """A whole number. If it is optional, None stands for `NO_LIMIT`."""

    most: int = NO_LIMIT
    least: int = 1
    is_optional: bool = False

    value_type = int
    option_type = int | None

    def parse(self, value: Any, name: str, on_earth: bool) -> int:
        if value is None and self.is_optional:
            return NO_LIMIT
        if (
            isinstance(value, bool)
            or not isinstance(value, Integral)
            or not self.least <= int(value) <= self.most
        ):
            limits = f"from {self.least} to {self.most:,}"
            raise InputError(f"{name} must be a whole number {limits}; got {value!r:.60}")
        return int(value)

    def from_text(self, text: str) -> Any:
        if text.lower() in NO_LIMIT_WORDS and self.is_optional:
            return None
        return int(text) if re.fullmatch(r"[0-9]{1,12}", text) else text

    def plain(self, value: Any) -> int | None:
        return None if value == NO_LIMIT else int(value)


@dataclass(frozen=True)
class Amount(Kind):
    """A number from 0, or above 0 if it is positive. If it is optional, None stands for infinity."""

    is_positive: bool = False
    is_optional: bool = False

    value_type = float
    option_type = str | None

    def parse(self, value: Any, name: str, on_earth: bool) -> float:
        if value is None and self.is_optional:
            return math.inf
        number, is_length = parse_amount(value, f"the {name.replace('_', ' ')}", on_earth, self.is_length)
        if not 0 <= number <= MAX_COORDINATE or (self.is_positive and not number):
            least = "above 0 and up" if self.is_positive else "from 0"
            limits = f"a number {least} to {MAX_COORDINATE:g}"
            raise InputError(f"the {name.replace('_', ' ')} {value!s:.60} must be {limits}")
        return PriceAsLength(number) if is_length else number + 0.0  # not -0.0, which has another hash

    def from_text(self, text: str) -> Any:
        return None if self.is_optional and text.lower() in NO_LIMIT_WORDS else text

    def plain(self, value: Any) -> float | str | None:
        if isinstance(value, PriceAsLength):
            return f"{float(value)!r}m"
        return None if value == math.inf else float(value)

    def spell(self, value: Any, unit: str) -> str:
        return f"{value:.10g}"


class Price(Amount):
    """An amount of money, or without prices a length. On the Earth it may be written as one, as in `800m`."""

    is_length = True

    def spell(self, value: Any, unit: str) -> str:
        return f"{value:.10g} {unit}".rstrip()


class Rate(Amount):
    """An amount of money for each unit of length."""

    spell = Price.spell


class PriceAsLength(float):
    """A price that was written as so many metres. It has yet to be multiplied by the length cost."""


class Label(Kind):
    """A short text that is only shown."""

    value_type = str
    option_type = str | None
    is_number = False

    def parse(self, value: Any, name: str, on_earth: bool) -> str:
        if not isinstance(value, str) or len(value) > _LONGEST_LABEL or not value.isprintable():
            advice = f"text of up to {_LONGEST_LABEL} printable characters"
            raise InputError(f"the {name} must be {advice}; got {value!r:.60}")
        return value.strip()


class Angle(Kind):
    """An angle above 0 and up to a full turn, in radians."""

    value_type = float
    option_type = str

    def parse(self, value: Any, name: str, on_earth: bool) -> float:
        return value if isinstance(value, float) and 0 < value <= math.tau else parse_angle(value)

    def spell(self, value: Any, unit: str) -> str:
        return format_degrees(value)


class Switch(Kind):
    """A value that is on or off."""

    value_type = bool
    option_type = bool | None
    is_number = False

    def parse(self, value: Any, name: str, on_earth: bool) -> bool:
        if type(value).__name__ not in ("bool", "bool_"):  # Python's, or NumPy's
            raise InputError(f"{name} must be True or False; got {value!r}")
        return bool(value)


class Mark(Switch):
    """Yes or no for each site. Options, configs and records list the ids of the sites that have it."""

    option_type = list[str] | None
