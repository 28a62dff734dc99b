"""A stamp of all the source that can end up in a kernel's machine code.

That code holds the kernels that it calls and the constants that it reads, wherever they are defined. So the
stamp covers the kernel's module and every module of the package that it imports, however indirectly.
"""

import hashlib
import re
import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path

# Parsing the files would cost each run a tenth of a second. `make lint` forbids relative imports.
_IMPORT = re.compile(r"^[ \t]*(?:from +([\w.]+) +)?import +(\([^)]*\)|.*)", re.MULTILINE)
# What these import never becomes a global of the module, and a kernel reads only those.
_INNER_BLOCK = re.compile(r"^(?:def |class |if TYPE_CHECKING:).*\n(?:[ )].*\n|\r?\n)*", re.MULTILINE)


@cache
def source_stamp(module: str) -> str:
    """Call this while the module is being imported: later, an upgrade may have replaced its files."""
    package = sys.modules[module.partition(".")[0]] if "." in module else sys.modules[module]
    home = Path(str(package.__file__)).parent
    waiting, digests = [Path(str(sys.modules[module].__file__))], {}
    while waiting:
        if (path := waiting.pop()) not in digests:
            digests[path], imported = _read(path, package.__name__, home)
            waiting += imported
    release = getattr(package, "__version__", "").encode()
    return hashlib.sha256(release + b"".join(sorted(digests.values()))).hexdigest()[:16]


@cache
def _read(path: Path, package: str, home: Path) -> tuple[bytes, list[Path]]:
    """The file's digest, and the files of the package that it imports."""
    source = path.read_bytes()
    names = [name.split(".") for name in _imported_names(source.decode())]
    stems = [home.joinpath(*inner) for first, *inner in names if first == package]
    files = [file for stem in stems for file in (stem.with_suffix(".py"), stem / "__init__.py")]
    return hashlib.sha256(path.name.encode() + source).digest(), [file for file in files if file.is_file()]


def _imported_names(source: str) -> Iterator[str]:
    """Yield each imported name that may be a module: in `from a import b`, both `a` and `a.b`."""
    for origin, names in _IMPORT.findall(_INNER_BLOCK.sub("", source)):
        if origin:
            yield origin
        for name in re.findall(r"\w[\w.]*", names):
            yield f"{origin}.{name}" if origin else name
