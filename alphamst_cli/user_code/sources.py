"""The source files that make up a user's code: a module, and the user's other modules that it imports."""

import ast
import hashlib
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from alphamst_cli.problem.errors import InputError

_SHARED_FOLDERS = ("site-packages", "dist-packages")  # their other packages are libraries


class SourceFile(NamedTuple):
    path: Path
    content: bytes


Sources = Mapping[str, SourceFile]  # by the name of the module


def gather_sources(module: str, path: Path) -> dict[str, SourceFile]:
    """Read a module's file, and all that its `import` statements reach in its package or beside it."""
    root = path.parents[module.count(".") + (path.name == "__init__.py")]
    package = module.partition(".")[0]

    def is_users(name: str) -> bool:
        top = name.partition(".")[0]
        is_library = root.name in _SHARED_FOLDERS or top in sys.stdlib_module_names or top == "alphamst_cli"
        return top == package or not is_library

    sources: dict[str, SourceFile] = {}
    waiting = [(module, path)]
    while waiting:
        name, file = waiting.pop()
        if name in sources:
            continue
        sources[name] = SourceFile(file, _read(file))
        for imported in filter(is_users, _imported_names(name, sources[name])):
            if found := module_file(root, imported):
                waiting.append((imported, found))
    return sources


def module_file(root: Path, module: str) -> Path | None:
    """Return the source file of a module under this folder, if there is one."""
    *packages, last = module.split(".")
    files = root.joinpath(*packages, last, "__init__.py"), root.joinpath(*packages, f"{last}.py")
    return next((file for file in files if file.is_file()), None)


def digest_of(sources: Sources, *further: str) -> str:
    """Return the SHA-256 of the files' contents, whatever their folder and their line ends."""
    contents = sorted(source.content.replace(b"\r\n", b"\n") for source in sources.values())
    return hashlib.sha256(repr((contents, further)).encode()).hexdigest()


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot read it: {error.strerror or error}") from None


def _imported_names(module: str, source: SourceFile) -> Iterator[str]:
    """Yield all that may be a module: for `from a.b import c`, that is `a`, `a.b` and `a.b.c`."""
    own = module.split(".")
    package = own if source.path.name == "__init__.py" else own[:-1]
    paths = [own]
    for node in _nodes(source):
        if isinstance(node, ast.Import):
            paths += [alias.name.split(".") for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            origin = package[: len(package) - node.level + 1] if node.level else []
            origin += node.module.split(".") if node.module else []
            paths += [[*origin, alias.name] for alias in node.names]
    for path in paths:
        yield from (".".join(path[:end]) for end in range(1, len(path) + 1))


def _nodes(source: SourceFile) -> Iterator[ast.AST]:
    try:
        return ast.walk(ast.parse(source.content))
    except (SyntaxError, ValueError, RecursionError):
        return iter(())  # the import will name the fault, with its line
