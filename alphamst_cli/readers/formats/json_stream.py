"""JSON a value at a time, so that a limit can act before all of it is parsed."""

import json
import re
from collections.abc import Iterator
from itertools import accumulate
from typing import Any, NoReturn

from alphamst_cli.readers.cells.numbers import StoredNumber
from alphamst_cli.readers.source.origin import MAX_DEPTH, TOO_DEEP, Origin

_STRING_OR_BRACKET = re.compile(r'"(?:[^"\\]++|\\.)*+"|([\[{])|([\]}])', re.DOTALL)
_SPACE = re.compile(r"[\s\x1e]*")


class JsonStream:
    """Numbers stay text, so that ids keep their spelling."""

    def __init__(self, text: str, origin: Origin) -> None:
        self._text = text
        self._origin = origin
        self._at = 0
        self._depth = 0
        self._decoder = json.JSONDecoder(
            parse_float=StoredNumber, parse_int=StoredNumber, parse_constant=str, strict=False
        )

    def peek(self) -> str:
        """Return the next character but for space, or nothing at the end."""
        self._at = _SPACE.match(self._text, self._at).end()  # type: ignore[union-attr]
        return self._text[self._at : self._at + 1]

    def value(self) -> Any:
        self.peek()
        start = self._at
        try:
            value, self._at = self._decoder.raw_decode(self._text, start)
        except json.JSONDecodeError as error:
            self._refuse(error)
        except RecursionError:
            raise self._origin.error(TOO_DEEP) from None

        room = MAX_DEPTH - self._depth
        if self._text.count("[", start, self._at) + self._text.count("{", start, self._at) > room:
            marks = _STRING_OR_BRACKET.finditer(self._text, start, self._at)
            if any(depth > room for depth in accumulate(bool(mark[1]) - bool(mark[2]) for mark in marks)):
                raise self._origin.error(TOO_DEEP)
        return value

    def items(self) -> Iterator[None]:
        """Stop before each item of the array that comes next, for the caller to take it."""
        return self._parts("[", "]")

    def keys(self) -> Iterator[str]:
        """Stop before each value of the object that comes next."""
        for _ in self._parts("{", "}"):
            if self.peek() != '"':
                self._expected("property name enclosed in double quotes")
            key = self.value()
            self._take(":")
            yield key

    def _parts(self, opening: str, closing: str) -> Iterator[None]:
        self._take(opening)
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise self._origin.error(TOO_DEEP)
        if self.peek() != closing:
            yield
            while self.peek() != closing:
                self._take(",")
                yield
        self._take(closing)
        self._depth -= 1

    def _take(self, mark: str) -> None:
        if self.peek() != mark:
            self._expected(f"'{mark}' delimiter")
        self._at += 1

    def _expected(self, what: str) -> NoReturn:
        self._refuse(json.JSONDecodeError(f"Expecting {what}", self._text, self._at))

    def _refuse(self, error: json.JSONDecodeError) -> NoReturn:
        cause = f"the JSON is damaged: {error.msg}: column {error.colno}"
        raise self._origin.error(cause, error.lineno) from None
