"""The bytes of a file, unpacked, within the size limit."""

import gzip
import io
import zlib
from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from alphamst_cli.problem.errors import InputError
from alphamst_cli.readers.source.name import Source
from alphamst_cli.readers.source.origin import Origin, quoted
from alphamst_cli.readers.source.text import CHUNK_BYTES, Text

if TYPE_CHECKING:
    from zipfile import ZipFile

MAX_BYTES = 200_000_000  # for a file, and again for what it unpacks to

_ZIP_SIGNATURE = b"PK\x03\x04"
_GZIP_SIGNATURE = b"\x1f\x8b"


@dataclass(frozen=True)
class Content:
    """A file's bytes, seen as text or as a zip archive."""

    data: bytes
    origin: Origin
    selectors: Sequence[str] = ()

    @property
    def is_archive(self) -> bool:
        return self.data.startswith(_ZIP_SIGNATURE)

    @cached_property
    def text(self) -> Text:
        return Text(self.data, self.origin)

    @cached_property
    def archive(self) -> "ZipFile":
        from zipfile import BadZipFile, ZipFile

        try:
            archive = ZipFile(io.BytesIO(self.data))
        except (BadZipFile, NotImplementedError, ValueError) as error:
            raise self.origin.error(f"the zip archive is damaged: {error}") from None
        _check_size(sum(entry.file_size for entry in archive.infolist()), self.origin, "unpacks to more")
        return archive

    def unpack(self, name: str) -> Iterator[bytes]:
        """Yield an entry of the archive in chunks. It is refused as soon as it outgrows its declared size."""
        from zipfile import ZIP_DEFLATED, ZIP_STORED

        entry = copy(self.archive.getinfo(name))
        if entry.compress_type not in (ZIP_STORED, ZIP_DEFLATED):  # zipfile would unpack these without bound
            cause = f"{quoted(name)} is packed by a method that no KMZ or workbook uses, such as bzip2"
            raise self.origin.error(f"{cause}; unpack it, or zip it in the usual way")

        room = entry.file_size
        entry.file_size += 1  # or zipfile would cut a longer entry short, and never tell
        try:
            with self.archive.open(entry) as stream:
                while chunk := stream.read(CHUNK_BYTES):
                    room -= len(chunk)
                    if room < 0:
                        raise self.origin.error(
                            f"the zip archive is damaged: {quoted(name)} is longer than declared"
                        )
                    yield chunk
        except (InputError, MemoryError):
            raise
        except Exception as error:  # zipfile passes on whatever its unpacker raises
            raise self.origin.error(f"the zip archive is damaged: {str(error)[:200]}") from None

    def entries(self, suffix: str) -> list[str]:
        """List the files of an archive whose names end so, without the shadows that macOS adds."""
        names = self.archive.namelist() if self.is_archive else []
        return [name for name in names if name.lower().endswith(suffix) and not name.startswith("__MACOSX")]


def open_source(source: Source) -> Content:
    origin = Origin(source.name)
    return Content(read_content(source.path, origin), origin, source.selectors)


def read_content(path: Path, origin: Origin) -> bytes:
    """The content decides whether to unpack: browsers often unpack a download and keep its name."""
    try:
        _check_size(path.stat().st_size, origin, "is larger")
        with path.open("rb") as file:
            content = _read_within_limit(file, origin, "is larger")
    except OSError as error:
        raise origin.error(f"cannot read it: {error.strerror}") from None
    if content.startswith(_GZIP_SIGNATURE):
        try:
            content = _read_within_limit(
                gzip.GzipFile(fileobj=io.BytesIO(content)), origin, "unpacks to more"
            )
        except (OSError, EOFError, zlib.error) as error:
            raise origin.error(f"the gzip data is damaged: {error}") from None
    return content


def _check_size(size: int, origin: Origin, verb: str) -> None:
    if size > MAX_BYTES:
        raise origin.error(f"it {verb} than the limit of {MAX_BYTES / 1e6:g} MB")


def _read_within_limit(stream: io.BufferedIOBase, origin: Origin, verb: str) -> bytes:
    content = io.BytesIO()
    while chunk := stream.read(CHUNK_BYTES):
        content.write(chunk)
        _check_size(content.tell(), origin, verb)
    return content.getvalue()
