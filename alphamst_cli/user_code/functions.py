"""A user's function, named as `FILE.py:function`, `module:function` or an entry point, or handed over."""

import inspect
import os
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from functools import partial
from importlib import import_module
from importlib.metadata import entry_points
from importlib.util import find_spec
from pathlib import Path
from types import CodeType
from typing import Any

from alphamst_cli.problem.errors import InputError, did_you_mean, is_lack_of_memory
from alphamst_cli.user_code.failure import describe_failure
from alphamst_cli.user_code.importing import importing_from
from alphamst_cli.user_code.sources import SourceFile, Sources, digest_of, gather_sources, module_file

ENTRY_POINT_GROUP = "alphamst.algorithms"

Function = Callable[..., Any]

_DOTTED_NAME = re.compile(r"[^\W\d]\w*(\.[^\W\d]\w*)*")


@dataclass(frozen=True)
class UserFunction:
    """One version of a user's function. Unless it is `given`, it can be sent to another machine."""

    name: str  # as records give it, without a folder
    digest: str
    files: frozenset[str] = field(compare=False)  # the user's own, as tracebacks name them
    module: str = field(default="", compare=False)
    attribute: str = field(default="", compare=False)
    sources: Sources = field(default_factory=dict, compare=False, repr=False)  # none if it is installed
    folder: Path = field(default=Path(), compare=False)  # in which the sources were found
    given: Function | None = field(default=None, compare=False)

    @contextmanager
    def loaded(self) -> Iterator[Function]:
        """Import the function, which runs the code of its module."""
        if self.given is not None:
            yield self.given
            return
        with ExitStack() as stack:
            if self.sources:
                stack.enter_context(importing_from(self.sources, self.folder))
            elif _installed(self.module, self.attribute, self.name).digest != self.digest:
                raise InputError(f"the installed code of {self.name} is not that which the run was asked for")
            with _explaining(self.name, self.files):
                found = import_module(self.module)
            yield self._function_in(found)

    def _function_in(self, found: Any) -> Function:
        for name in self.attribute.split("."):
            if not hasattr(found, name):
                functions = [other for other, _ in inspect.getmembers(found, inspect.isfunction)]
                hint = f": {did_you_mean(name, functions)}" if functions else ""
                raise InputError(f"cannot load {self.name}: there is no function {name!r}{hint}")
            found = getattr(found, name)
        if not callable(found):
            raise InputError(f"cannot load {self.name}: it is a {type(found).__name__}, and no function")
        return found


def entry_point_names() -> list[str]:
    return sorted(entry_points(group=ENTRY_POINT_GROUP).names)


def find_function(use: str | Function, folder: Path) -> UserFunction:
    """Find the function that `use` names. Files, and modules that are not installed, start from `folder`."""
    if not isinstance(use, str):
        return _given(use)
    if use in entry_point_names():
        point = entry_points(group=ENTRY_POINT_GROUP)[use]
        return _installed(point.module, point.attr or "", use)

    place, _, attribute = map(str.strip, use.rpartition(":"))
    if not _DOTTED_NAME.fullmatch(attribute) or not (place.endswith(".py") or _DOTTED_NAME.fullmatch(place)):
        raise InputError(f"cannot read {use!r}: name a function as FILE.py:function or module:function")
    if place.endswith(".py"):
        return _in_file((folder / os.path.expanduser(place)).absolute(), attribute)  # noqa: PTH111 (unknown ~user)
    if not _is_importable(place.partition(".")[0]) and (path := module_file(folder.absolute(), place)):
        return _carried(f"{place}:{attribute}", place, attribute, path, folder.absolute())
    return _installed(place, attribute, f"{place}:{attribute}")


def _in_file(path: Path, attribute: str) -> UserFunction:
    if not os.path.isfile(path):  # noqa: PTH113 (Path raises for a name that is too long)
        raise InputError(f"{path}: no such file")
    module = path.stem
    if not module.isidentifier() or module.startswith("__") or _is_another_module(module, path):
        module = "_users_" + re.sub(r"\W", "_", module)
    return _carried(f"{path.name}:{attribute}", module, attribute, path, path.parent)


def _is_importable(module: str) -> bool:
    return module in sys.modules or find_spec(module) is not None


def _is_another_module(module: str, path: Path) -> bool:
    """Tell whether a file such as `random.py` would take the place of a library's module."""
    if module in sys.modules:
        return getattr(sys.modules[module], "__file__", None) != str(path)
    spec = find_spec(module)
    return spec is not None and spec.origin != str(path)


def _carried(name: str, module: str, attribute: str, path: Path, folder: Path) -> UserFunction:
    sources = gather_sources(module, path)
    return UserFunction(
        name, digest_of(sources, attribute), _files(sources), module, attribute, sources, folder
    )


def _installed(module: str, attribute: str, name: str) -> UserFunction:
    with _explaining(name, frozenset()):
        spec = getattr(sys.modules.get(module), "__spec__", None) or find_spec(module)
    if spec is None or not spec.has_location or not os.path.isfile(str(spec.origin)):  # noqa: PTH113
        raise InputError(f"cannot load {name}: no file holds a module {module!r}")
    sources = gather_sources(module, Path(str(spec.origin)))
    return UserFunction(name, digest_of(sources, attribute), _files(sources), module, attribute)


def _given(function: Function) -> UserFunction:
    """A notebook's function has no file, and a file may hold several of one name: so its bytecode counts."""
    if not callable(function):
        raise InputError(f"expected a name or a function; got {function!r:.60}")
    inner = inspect.unwrap(function.func if isinstance(function, partial) else function)
    inner = inner if hasattr(inner, "__code__") else type(inner).__call__
    sources: dict[str, SourceFile] = {}
    module = inspect.getmodule(inner)
    if os.path.isfile(path := getattr(module, "__file__", None) or ""):  # noqa: PTH113
        sources = gather_sources(getattr(module, "__name__", ""), Path(path).absolute())

    files = _files(sources) | ({inner.__code__.co_filename} if hasattr(inner, "__code__") else set())
    named = function.func if isinstance(function, partial) else function
    name = getattr(named, "__name__", type(named).__name__)
    return UserFunction(name, digest_of(sources, _fingerprint(function, set())), files, given=function)


def _fingerprint(value: Any, seen: set[int]) -> str:
    """Spell out a function with its constants, and with the functions and plain values that it names."""
    if isinstance(value, bool | int | float | str | bytes):
        return repr(value)
    if id(value) in seen:
        return ""
    seen = seen | {id(value)}
    parts: list[object] = []
    if isinstance(value, tuple):
        parts = list(value)
    elif isinstance(value, partial):
        parts = [value.func, value.args, tuple(value.keywords.items())]
    elif isinstance(value, CodeType):
        parts = [value.co_code, value.co_names, value.co_consts]
    elif inspect.isfunction(value):
        named = inspect.getclosurevars(value)
        beside = [other for other in named.globals.values() if _is_beside(other, value)]
        defaults = value.__defaults__, tuple((value.__kwdefaults__ or {}).items())
        parts = [value.__code__, defaults, *named.nonlocals.values(), *beside]
    return f"({' '.join(_fingerprint(part, seen) for part in parts)})"


def _is_beside(value: object, function: Function) -> bool:
    return not inspect.isfunction(value) or value.__module__ == function.__module__


def _files(sources: Sources) -> frozenset[str]:
    return frozenset(str(source.path) for source in sources.values())


@contextmanager
def _explaining(name: str, files: frozenset[str]) -> Iterator[None]:
    try:
        yield
    except (Exception, SystemExit) as error:
        if is_lack_of_memory(error):
            raise
        raise InputError(f"cannot load {name}: {describe_failure(error, files)}") from None
