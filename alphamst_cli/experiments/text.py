"""Decode the files that people edit."""

import codecs
from pathlib import Path

from alphamst_cli.problem.errors import InputError

# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_ENCODINGS = {
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
}


def read_text(path: Path) -> str:
    """UTF-8, or what a byte-order mark says: editors and PowerShell add one."""
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot read it: {error.strerror or error}") from None
    encoding = next((name for name, marks in _ENCODINGS.items() if data.startswith(marks)), "utf-8-sig")
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}: line {line} is not UTF-8 text; save the file as UTF-8") from None
