"""An algorithm's parameters: plain values that a record can hold, read from text and written as text."""

import hashlib
import json
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from alphamst_cli.problem.errors import InputError

Parameters = dict[str, Any]

SWITCH_WORDS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}

_WHOLE_NUMBER = re.compile(r"[-+]?[0-9]{1,100}")
_DECIMAL = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)(e[-+]?[0-9]+)?", re.IGNORECASE)
_DEEPEST = 20


def parse_value(text: str) -> Any:
    """Read a switch, a number, `null` or a JSON value. Anything else is text."""
    word = text.strip()
    if word.lower() in SWITCH_WORDS:
        return SWITCH_WORDS[word.lower()]
    if word.lower() in ("null", "~"):
        return None
    if _WHOLE_NUMBER.fullmatch(word):
        return int(word)
    if _DECIMAL.fullmatch(word):
        return float(word)
    if not word.startswith(("[", "{", '"')):
        return word
    try:
        return json.loads(word)
    except (ValueError, RecursionError):
        raise InputError(f'cannot read the value {word!r}: write a list like [1, "two"]') from None


def parse_assignments(assignments: Iterable[str]) -> Parameters:
    """Read texts of the form `KEY=VALUE`."""
    parameters = {}
    for assignment in assignments:
        key, _, value = map(str.strip, assignment.partition("="))
        if not key or not value:
            raise InputError(f"cannot read the parameter {assignment!r}: write it like bends=false")
        if key in parameters:
            raise InputError(f"the parameter {key!r} is given twice")
        parameters[key] = parse_value(value)
    return parameters


def storable(parameters: Mapping[str, object] | None) -> Parameters:
    """Return a copy as a record would give it back, sorted by key. Other kinds of value are refused."""
    if parameters is None:
        return {}
    if not isinstance(parameters, Mapping) or not all(isinstance(key, str) for key in parameters):
        raise InputError(f"parameters are a mapping from names to values; got {parameters!r}")
    return {_plain(key, key): _plain(parameters[key], key) for key in sorted(parameters)}


def _plain(value: object, key: str, depth: int = 0) -> Any:
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if value is None or isinstance(value, int) or (isinstance(value, float) and math.isfinite(value)):
        return value
    if isinstance(value, str) and not re.search("[\ud800-\udfff]", value):
        return str(value)
    if depth < _DEEPEST and isinstance(value, list | tuple):
        return [_plain(item, key, depth + 1) for item in value]
    if depth < _DEEPEST and isinstance(value, Mapping) and all(isinstance(name, str) for name in value):
        return {_plain(name, key): _plain(item, key, depth + 1) for name, item in value.items()}
    raise InputError(
        f"the parameter {key!r} must be a finite number, a switch, text, null, or a list or mapping of "
        f"those, since the record stores it; got {value!r:.60}"
    )


def entry_hash(
    use: str | None, parameters: Parameters | None, separators: Sequence[str] | None, code_hash: str | None
) -> str | None:
    """Return the SHA-256 of all that sets a run apart from a built-in method's, or None if nothing does."""
    parts = [use, parameters or None, separators or None, code_hash]
    if all(part is None for part in parts):
        return None
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()


def describe_entry(name: str, parameters: Mapping[str, Any], separators: Sequence[str]) -> str:
    """Write a method as in `bcfx (heuristics=false, with cuts.py:separate)`."""
    details = [describe_parameters(parameters), *(f"with {separator}" for separator in separators)]
    return f"{name} ({', '.join(filter(None, details))})" if any(details) else name


def describe_parameters(parameters: Mapping[str, Any]) -> str:
    """Write them as `--set` takes them, as in `bends=false, tries=20`."""
    return ", ".join(f"{key}={_spelled(value)}" for key, value in sorted(parameters.items()))


def _spelled(value: Any) -> str:
    is_bare_word = isinstance(value, str) and value.isidentifier() and parse_value(value) == value
    return value if is_bare_word else json.dumps(value, ensure_ascii=False, sort_keys=True)
