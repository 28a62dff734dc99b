"""Import modules from sources that were read earlier, and forget them afterwards.

A run then uses just the code that its identity names. An edit in the middle of a sweep does not reach it,
no stale bytecode can, and a cluster's machines need no copy of the files.
"""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.abc import MetaPathFinder, SourceLoader
from importlib.machinery import ModuleSpec
from importlib.util import spec_from_file_location
from pathlib import Path

from alphamst_cli.user_code.sources import SourceFile, Sources


@contextmanager
def importing_from(sources: Sources, folder: Path) -> Iterator[None]:
    """Inside, `import` finds these sources first, and other modules in `folder` last."""
    finder = _Finder(sources)
    hidden = {name: sys.modules.pop(name) for name in sources if name in sys.modules}
    sys.meta_path.insert(0, finder)
    sys.path.append(str(folder))
    try:
        yield
    finally:
        with suppress(ValueError):  # the user's code may have changed these lists
            sys.meta_path.remove(finder)
            sys.path.pop(-1 - sys.path[::-1].index(str(folder)))
        for name in finder.served:
            sys.modules.pop(name, None)
        sys.modules.update(hidden)


class _Finder(MetaPathFinder):
    def __init__(self, sources: Sources) -> None:
        self._sources = sources
        self.served: set[str] = set()

    def find_spec(self, name: str, *_: object, **__: object) -> ModuleSpec | None:
        if source := self._sources.get(name):
            self.served.add(name)
            return spec_from_file_location(name, source.path, loader=_Loader(source))
        for inner, source in self._sources.items():
            if inner.startswith(f"{name}."):  # a folder without `__init__.py`
                self.served.add(name)
                levels = inner.count(".") - name.count(".") + (source.path.name == "__init__.py")
                spec = ModuleSpec(name, None, is_package=True)
                spec.submodule_search_locations = [str(source.path.parents[levels - 1])]
                return spec
        return None


class _Loader(SourceLoader):
    def __init__(self, source: SourceFile) -> None:
        self._source = source

    def get_filename(self, _: str | None = None) -> str:
        return str(self._source.path)

    def get_data(self, path: str) -> bytes:
        return self._source.content if Path(path) == self._source.path else Path(path).read_bytes()
