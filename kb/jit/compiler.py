"""Has Numba optimise a kernel once, together with all that it calls.

Left alone, Numba optimises, assembles and wraps for Python every function on the way, again for each constant that it
is called with, and again inside each caller. Here a function that a kernel calls is only typed and lowered.
"""

import functools
from types import SimpleNamespace
from typing import Any

import numba
from llvmlite.binding import Linkage
from numba.core import codegen, compiler, registry, types

from .cache import DigestCache


def compiled(function: Any, **options: Any) -> Any:
    return function if numba.config.DISABLE_JIT else Kernel(function, options)  # type: ignore[attr-defined]


class Kernel:
    """A function that Python and other kernels can call. Each way is compiled when it is first needed."""

    def __init__(self, function: Any, options: dict[str, Any]) -> None:
        functools.update_wrapper(self, function)
        self.py_func = function
        self._options = {"nopython": True, "error_model": "numpy", "no_cfunc_wrapper": True, **options}

    def __call__(self, *arguments: object) -> Any:
        return self.whole(*arguments)

    def __reduce__(self) -> str:
        return self.py_func.__qualname__

    @functools.cached_property
    def whole(self) -> Any:
        dispatcher: Any = registry.CPUDispatcher(self.py_func, {}, {"nogil": True, **self._options}, _WholeCompiler)
        dispatcher._cache = DigestCache(self.py_func)
        return dispatcher

    @functools.cached_property
    def _part(self) -> Any:
        return _Part(self.py_func, {}, {"no_cpython_wrapper": True, **self._options}, _PartCompiler)

    @property
    def _numba_type_(self) -> Any:
        return self._part._numba_type_


class _Part(registry.CPUDispatcher):
    def get_call_template(self, args: Any, kws: Any) -> Any:
        return super().get_call_template(tuple(map(_widened, args)), kws)


def _widened(kind: Any) -> Any:
    """One type for all signed integers, constant or not, so that one version of a function serves."""
    if isinstance(kind, types.Tuple | types.UniTuple):
        return types.BaseTuple.from_types([_widened(each) for each in kind])
    return types.int64 if types.unliteral(kind) in types.signed_domain else types.unliteral(kind)


class _PartLibrary(codegen.JITCodeLibrary):
    """Code that is linked into its callers, and never runs by itself."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    @property
    def codegen(self) -> Any:
        # Numba ends by storing an environment at an address in the code, and this code has none.
        return SimpleNamespace(set_env=lambda *_: None) if self._finalized else self._codegen


class _WholeLibrary(codegen.JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        # Knowing all the callers of a part, LLVM drops the arrays that it is passed and does not read.
        for function in self._final_module.functions:
            if function.linkage == Linkage.linkonce_odr:
                function.linkage = Linkage.internal
        super()._optimize_final_module()


class _WholeCompiler(compiler.Compiler):
    library_class: Any = _WholeLibrary

    def compile_extra(self, func: Any) -> Any:
        self.state.library = self.library_class(self.state.targetctx.codegen(), func.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(func)


class _PartCompiler(_WholeCompiler):
    library_class = _PartLibrary
