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
from alphamst_cli.problem.limits import parse_cost_as_length

NO_LIMIT = 10**9  # in place of a count that has no limit

NO_LIMIT_WORDS = ("none", "null", "~")


class Kind(ABC):
    value_type: ClassVar[type]  # of a value that has been read
    option_type: ClassVar[Any]  # of what the command line hands over
    is_number: ClassVar[bool] = True  # so a sweep may list several
    is_length: ClassVar[bool] = False  # so it is scaled with the points

    @abstractmethod
    def parse(self, value: Any, name: str, on_earth: bool) -> Any:
        """Check a value from a caller, an option or a record. `name` is the attribute's, for the refusal."""

    def from_text(self, text: str) -> Any:
        """Turn a config's text into what a caller would give."""
        return text

    def plain(self, value: Any) -> Any:
        """Turn a value that has been read into what a caller would give, and a record holds."""
        return self.value_type(value)

    def spell(self, value: Any, on_earth: bool) -> str:
        return str(value)


@dataclass(frozen=True)
class Count(Kind):
    """A whole number. If `most` is `NO_LIMIT`, None stands for that."""

    most: int = NO_LIMIT
    least: int = 1

    value_type = int
    option_type = int | None

    def parse(self, value: Any, name: str, on_earth: bool) -> int:
        if value is None and self.most == NO_LIMIT:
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
        if text.lower() in NO_LIMIT_WORDS and self.most == NO_LIMIT:
            return None
        return int(text) if re.fullmatch(r"[0-9]{1,12}", text) else text

    def plain(self, value: Any) -> int | None:
        return None if value == NO_LIMIT else int(value)


class Length(Kind):
    """A length from 0, in the points' unit. On the Earth it may have a unit, as in `800m`."""

    value_type = float
    option_type = str
    is_length = True

    def parse(self, value: Any, name: str, on_earth: bool) -> float:
        return parse_cost_as_length(value, on_earth, f"the {name.replace('_', ' ')}")

    def spell(self, value: Any, on_earth: bool) -> str:
        return f"{value:.10g}{' m' if on_earth else ''}"


class Angle(Kind):
    """An angle above 0 and up to a full turn, in radians."""

    value_type = float
    option_type = str

    def parse(self, value: Any, name: str, on_earth: bool) -> float:
        return value if isinstance(value, float) and 0 < value <= math.tau else parse_angle(value)

    def spell(self, value: Any, on_earth: bool) -> str:
        return format_degrees(value)


class Switch(Kind):
    """A value that is on or off."""

    value_type = bool
    option_type = bool
    is_number = False

    def parse(self, value: Any, name: str, on_earth: bool) -> bool:
        if type(value).__name__ not in ("bool", "bool_"):  # Python's, or NumPy's
            raise InputError(f"{name} must be True or False; got {value!r}")
        return bool(value)


class Mark(Switch):
    """Yes or no for each site. Options, configs and records list the ids of the sites that have it."""

    option_type = list[str] | None
