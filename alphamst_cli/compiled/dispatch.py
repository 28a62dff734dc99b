"""numba's dispatchers, less the work that nobody uses. This file and `cache.py` lean on numba's internals.

numba gives every function a Python wrapper and machine code of its own, and compiles it again for each
constant that it is passed. A kernel that another kernel calls needs none of that: it is linked into its
caller as LLVM code, and becomes machine code there.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import llvmlite.binding as llvm
from numba import types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler, CompileResult
from numba.core.registry import CPUDispatcher

from alphamst_cli.compiled.ahead import checkpoint
from alphamst_cli.compiled.cache import KernelCache
from alphamst_cli.cpu_time import off_the_clock


class Kernel(CPUDispatcher):
    """A kernel as Python calls it. Other kernels see its `_Callee`."""

    def __init__(self, function: Callable[..., object], options: dict[str, Any]) -> None:
        super().__init__(function, {}, options, _KernelCompiler)
        self._cache = KernelCache(function)

    def _compile_for_args(self, *args: Any, **kws: Any) -> Any:
        with off_the_clock():
            return super()._compile_for_args(*args, **kws)

    def add_overload(self, compiled: CompileResult) -> None:
        super().add_overload(compiled)
        for environment in compiled._find_referenced_environments():  # lets a callee `print`
            compiled.codegen.set_env(environment.env_name, environment)

    @cached_property
    def _callee(self) -> "_Callee":
        return _Callee(self.py_func, {}, self.targetoptions | {"no_cpython_wrapper": True}, _CalleeCompiler)

    @property
    def _numba_type_(self) -> types.Dispatcher:
        return self._callee._numba_type_


class _Callee(CPUDispatcher):
    def get_call_template(self, args: Any, kws: Any) -> Any:
        return super().get_call_template(
            tuple(map(types.unliteral, args)), {name: types.unliteral(kind) for name, kind in kws.items()}
        )

    def add_overload(self, compiled: CompileResult) -> None:
        key = object()  # in place of the entry point, by which numba finds what to link
        self.targetctx.insert_user_function(key, compiled.fndesc, [compiled.library])
        self.overloads[tuple(compiled.signature.args)] = compiled._replace(entry_point=key)


class _Library(JITCodeLibrary):
    def _optimize_functions(self, module: Any) -> None:
        """Optimise each function just enough to prune reference counting.

        The round over the whole module repeats all else.
        """
        module.data_layout = self._codegen._data_layout
        if any(function.name == "NRT_incref" for function in module.functions):
            super()._optimize_functions(module)


class _RunnableLibrary(_Library):
    def _get_module_for_linking(self) -> Any:
        """The cache stores this, and parses it at each load. Nothing links it, so the names will do."""
        names = [f.name for f in self.get_defined_functions() if f.linkage == llvm.Linkage.external]
        return llvm.parse_assembly("\n".join(f'@"{name}" = global i8 0' for name in names))


class _LinkedLibrary(_Library):
    def _finalize_final_module(self) -> None:
        """Make no machine code."""
        self._finalized = True


class _KernelCompiler(Compiler):
    library: type[_Library] = _RunnableLibrary

    def compile_extra(self, function: Callable[..., object]) -> CompileResult:
        checkpoint()
        self.state.library = self.library(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


class _CalleeCompiler(_KernelCompiler):
    library = _LinkedLibrary

    def compile_extra(self, function: Callable[..., object]) -> CompileResult:
        self.state.flags.no_compile = True
        return super().compile_extra(function)
