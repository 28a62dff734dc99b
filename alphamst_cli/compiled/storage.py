"""The folders that hold machine code. No trouble with them stops a run: it only costs compiling again."""

import errno
import hashlib
import logging
import os
import secrets
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numba
from numba.misc.appdirs import user_cache_dir

from alphamst_cli.compiled.permissions import check_file, check_folder

log = logging.getLogger("alphamst.kernels")

_BESIDE_THE_SOURCE = Path(__file__).parent.parent / "__pycache__" / "kernels"
_CHECKSUM_BYTES = 32
_READ_ONLY = (errno.EACCES, errno.EPERM, errno.EROFS)

_has_warned = False


def folders() -> Iterator[Path]:
    """Yield the folders for kernels, in order of preference.

    All are read, so a read-only image may bring its kernels along.
    """
    yield from _lasting_folders()
    with suppress(OSError):
        yield _temporary_folder() / _name_for(_lasting_folders()[0])


def writable_folder() -> Path | None:
    for folder in folders():
        with suppress(OSError):
            check_folder(folder, create=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return None


def read(name: str) -> bytes | None:
    """The content of a sound file of this name, which no other user can have written."""
    trouble = None
    for file in (folder / name for folder in folders()):
        try:
            check_file(file)
            sealed = file.read_bytes()
        except OSError as error:
            if os.path.lexists(file):
                trouble = f"{file.parent} is not used ({error.strerror})"
            continue

        # Damaged machine code would crash, or compute nonsense.
        content = sealed[_CHECKSUM_BYTES:]
        if hashlib.sha256(content).digest() == sealed[:_CHECKSUM_BYTES]:
            return content
        trouble = f"{file.parent} has a damaged file"

    if trouble:
        warn_once(f"the kernel cache in {trouble}; compiling again")
    return None


def write(name: str, content: bytes) -> Path | None:
    """Write to the first folder that takes the file, and return that folder."""
    failures: list[tuple[Path, OSError]] = []
    for folder in folders():
        try:
            _write_whole(folder / name, hashlib.sha256(content).digest() + content)
        except OSError as error:
            failures.append((folder, error))
            continue
        # It is usual for an install to be read-only, and for the user's own folder to stand in.
        if folder not in _lasting_folders() or any(error.errno not in _READ_ONLY for _, error in failures):
            _warn_of_fallback(*failures[0], f"using {folder}")
        return folder
    _warn_of_fallback(*failures[0], "each run will compile anew")
    return None


def warn_once(message: str) -> None:
    """One line for a process, however many kernels have the trouble."""
    global _has_warned
    if not _has_warned:
        _has_warned = True
        log.warning(message)


def _warn_of_fallback(folder: Path, error: OSError, consequence: str) -> None:
    warn_once(
        f"cannot write the kernel cache in {folder} ({error.strerror}); {consequence}. "
        "NUMBA_CACHE_DIR chooses another folder"
    )


def _lasting_folders() -> list[Path]:
    name = _name_for(_BESIDE_THE_SOURCE)
    if numba.config.CACHE_DIR:
        return [Path(numba.config.CACHE_DIR, name)]

    users = _user_cache_folder()
    # Without a home folder the path is relative, and would lead into the working folder.
    return [_BESIDE_THE_SOURCE, users / name] if users.is_absolute() else [_BESIDE_THE_SOURCE]


def _user_cache_folder() -> Path:
    """The XDG specification says to ignore an empty or relative XDG_CACHE_HOME, which numba does not."""
    folder = Path(user_cache_dir("numba", appauthor=False))
    if folder.is_absolute():
        return folder
    return Path(os.path.expanduser("~/.cache/numba"))  # noqa: PTH111 (Path's raises without a home)


def _name_for(folder: Path) -> str:
    """Two installs in one folder would clear out each other's kernels."""
    return f"alphamst-{hashlib.sha256(os.fsencode(folder)).hexdigest()[:12]}"


def _temporary_folder() -> Path:
    """Name a temporary folder of the user's own. On Windows, each user has one already."""
    if not hasattr(os, "geteuid"):
        return Path(tempfile.gettempdir())
    return Path(tempfile.gettempdir(), f"alphamst-kernels-{os.geteuid()}")


def _write_whole(path: Path, data: bytes) -> None:
    check_folder(path.parent, create=True)
    temporary = path.with_name(f".{secrets.token_hex(8)}.tmp")
    try:
        # Whatever the umask, only the owner may write: else the file would not be loaded.
        with open(temporary, "xb", opener=lambda name, flags: os.open(name, flags, 0o644)) as file:
            file.write(data)
        temporary.replace(path)
    finally:
        with suppress(OSError):
            temporary.unlink()
