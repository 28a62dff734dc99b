"""From bytes to lines of text, whatever the encoding and the line ends."""

import codecs
import io
from collections.abc import Iterator

from alphamst_cli.problem.readers.content import CHUNK_BYTES
from alphamst_cli.problem.readers.origin import Origin

MAX_LINES = 5_000_000
MAX_LINE_LENGTH = 1_000_000

_FALLBACK_ENCODING = "Windows-1252"
_MARKED_ENCODINGS = (  # UTF-32 comes first, because its mark starts like that of UTF-16
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
    (codecs.BOM_UTF8, "UTF-8"),
)
_INVISIBLE = "\ufeff\u200b\x1a\n"  # byte-order marks, zero-width spaces and the end mark of DOS


class Text:
    """Decodes on each pass, so that an oversized file is refused before it fills the memory."""

    def __init__(self, content: bytes, origin: Origin) -> None:
        self.origin = origin
        self._content = content
        if max(content.count(b"\n"), content.count(b"\r")) > MAX_LINES:
            raise origin.error(f"it has more than the limit of {MAX_LINES:,} lines")
        self._encoding = _evident_encoding(content) or ("UTF-8" if _is_utf8(content) else _FALLBACK_ENCODING)

    def lines(self) -> Iterator[str]:
        """Every line, without its end."""
        stream = io.TextIOWrapper(io.BytesIO(self._content), self._encoding, errors="surrogateescape")
        number = 0
        try:
            while line := stream.readline(MAX_LINE_LENGTH + 1):
                number += 1
                line = line if len(line) > MAX_LINE_LENGTH else line.strip(_INVISIBLE)
                if len(line) > MAX_LINE_LENGTH or not line.isprintable():
                    self._check_line(line, number)
                yield line
        except UnicodeError:
            raise self.origin.error(f"it is not valid {self._encoding} text; it may be cut short") from None

    def warn_if_encoding_matters(self, names: list[str]) -> None:
        """No file says which code page it uses, and a wrong guess changes names but never numbers."""
        if self._encoding == _FALLBACK_ENCODING:
            example = next((name for name in names if not name.isascii()), None)
            if example is not None:
                self.origin.warn(
                    f"it is not UTF-8, so it is read as {_FALLBACK_ENCODING}; "
                    f"if names such as {example!r} look wrong, save it as UTF-8"
                )

    def _check_line(self, line: str, number: int) -> None:
        if "\0" in line:
            raise self.origin.error("it has a zero byte, so this is not a text file or it is damaged", number)
        if len(line) > MAX_LINE_LENGTH:
            raise self.origin.error(f"the line reaches the limit of {MAX_LINE_LENGTH:,} characters", number)
        try:
            line.encode()  # fails on the escapes that stand for undecodable bytes
        except UnicodeEncodeError:
            raise self.origin.error(f"this is not {self._encoding} text; save it as UTF-8", number) from None


def _evident_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKED_ENCODINGS:
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte beside each digit.
    start = content[:4096]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if abs(even - odd) > len(start) / 8:
        return "UTF-16-BE" if even > odd else "UTF-16-LE"
    return None


def _is_utf8(content: bytes) -> bool:
    chunks = (content[start : start + CHUNK_BYTES] for start in range(0, len(content), CHUNK_BYTES))
    try:
        for _ in codecs.iterdecode(chunks, "utf-8"):
            pass
    except UnicodeDecodeError:
        return False
    return True
