"""From bytes to lines of text, whatever the encoding and the line ends."""

import codecs
import io
from collections.abc import Iterator
from itertools import chain

from alphamst_cli.problem.errors import InputError
from alphamst_cli.readers.source.origin import Origin

CHUNK_BYTES = 1 << 20
MAX_LINES = 5_000_000
MAX_LINE_LENGTH = 1_000_000

_BLOCK_LENGTH = 65_536
_FALLBACK_ENCODING = "Windows-1252"
_MARKED_ENCODINGS = (  # UTF-32 comes first, because its mark starts like that of UTF-16
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
    (codecs.BOM_UTF8, "UTF-8"),
)
_INVISIBLE = "\ufeff\u200b\x1a"  # byte-order marks, zero-width spaces and the end mark of DOS
_LEADING = _INVISIBLE + " \t\r\n\x1e"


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
        return chain.from_iterable(self.blocks())

    def start(self) -> str:
        """Return enough of the text to tell its format, without leading space."""
        return self._content[:_BLOCK_LENGTH].decode(self._encoding, "replace").lstrip(_LEADING)

    def whole(self) -> str:
        """Return the whole text, for formats in which a line may be of any length."""
        try:
            return self._content.decode(self._encoding).lstrip(_INVISIBLE).rstrip(_INVISIBLE + "\r\n")
        except ValueError:
            raise self._not_valid() from None

    def chunks(self, declared_encoding: str | None = None) -> Iterator[str]:
        """The same in pieces. Evidence beats a declaration."""
        if declared_encoding and self._encoding == _FALLBACK_ENCODING:
            self._encoding = declared_encoding
        try:
            stream = io.TextIOWrapper(io.BytesIO(self._content), self._encoding)
            chunk = stream.read(CHUNK_BYTES).lstrip(_INVISIBLE)
            while following := stream.read(CHUNK_BYTES):
                yield chunk
                chunk = following
        except (LookupError, ValueError):
            raise self._not_valid() from None
        yield chunk.rstrip(_INVISIBLE + "\n")

    def warn_if_encoding_matters(self, names: list[str]) -> None:
        """No file says which code page it uses, and a wrong guess changes names but never numbers."""
        if self._encoding == _FALLBACK_ENCODING:
            example = next((name for name in names if not name.isascii()), None)
            if example is not None:
                self.origin.warn(
                    f"it is not UTF-8, so it is read as {_FALLBACK_ENCODING}; "
                    f"if names such as {example!r} look wrong, save it as UTF-8"
                )

    def _not_valid(self) -> InputError:
        return self.origin.error(f"it is not valid {self._encoding} text; save it as UTF-8")

    def blocks(self) -> Iterator[list[str]]:
        """Lines by the thousand, which are checked far faster together than one by one."""
        stream = io.TextIOWrapper(io.BytesIO(self._content), self._encoding, errors="surrogateescape")
        first = 1
        try:
            while block := stream.read(_BLOCK_LENGTH) + stream.readline(MAX_LINE_LENGTH + 1):
                self._check_block(block, first)
                lines = block.removesuffix("\n").split("\n")
                first += len(lines)
                if len(lines[-1]) > MAX_LINE_LENGTH:
                    cause = f"the line is longer than the limit of {MAX_LINE_LENGTH:,} characters"
                    raise self.origin.error(cause, first - 1)
                has_invisible = any(character in block for character in _INVISIBLE)
                yield [line.strip(_INVISIBLE) for line in lines] if has_invisible else lines
        except UnicodeError:
            raise self.origin.error(f"it is not valid {self._encoding} text; it may be cut short") from None

    def _check_block(self, block: str, first_line: int) -> None:
        cause, position = "it has a zero byte, so this is not a text file or it is damaged", block.find("\0")
        if position < 0:
            try:
                block.encode()  # fails on the escapes that stand for undecodable bytes
                return
            except UnicodeEncodeError as error:
                cause, position = f"this is not {self._encoding} text; save it as UTF-8", error.start
        raise self.origin.error(cause, first_line + block.count("\n", 0, position))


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
