"""A file as the user names it, with its selectors, and the options that say how to read it."""

import os
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from alphamst_cli.files import as_path
from alphamst_cli.problem.errors import InputError
from alphamst_cli.readers.source.origin import Origin


@dataclass(frozen=True, kw_only=True)
class Reading:
    """What the user says about all the files of a run."""

    skip_missing: bool = False
    crs: str | int | None = None
    lacks_equipment_table: bool = False  # for certain, so that a site list's equipment goes unused


PLAIN_READING = Reading()


class Source(NamedTuple):
    """`plan.xlsx#Survey#margin>=3` is the name `plan.xlsx` with two selectors."""

    name: str
    selectors: tuple[str, ...] = ()

    @classmethod
    def parse(cls, source: str | os.PathLike[str]) -> "Source":
        """The longest name that a file really has wins. In a selector, `##` stands for `#`."""
        text = os.fspath(source)
        if not isinstance(text, str) or not text.strip():
            raise InputError(f"expected the path of a file; got {source!r}")

        marks = [at for at, character in enumerate(text) if character == "#" and text[:at].strip()]
        if not marks or os.path.exists(as_path(text)):  # noqa: PTH110 (Path.exists raises for a long name)
            return cls(text)

        files = (at for at in reversed(marks) if _is_file(as_path(text[:at])))
        end = next(files, None)
        if end is None:
            end = next((at for at in marks if at > text.rfind(os.sep)), len(text))

        parts = text[end + 1 :].replace("##", "\0").split("#")
        return cls(text[:end], tuple(part.replace("\0", "#").strip() for part in parts if part.strip()))

    @property
    def path(self) -> Path:
        return as_path(self.name)


@contextmanager
def within_memory(origin: Origin) -> Iterator[None]:
    """Turn a lack of memory while reading into a refusal."""
    try:
        yield
    except MemoryError as error:
        traceback.clear_frames(error.__traceback__)  # they hold what was read
        raise origin.error("there is not enough memory to read it; free some, or give a part of it") from None


def _is_file(path: Path) -> bool:
    """A pipe counts."""
    return os.path.exists(path) and not os.path.isdir(path)  # noqa: PTH110, PTH112
