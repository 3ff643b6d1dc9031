"""A cache of compiled kernels that no upgrade can make stale.

Numba keys a kernel by its own file, although other files' kernels and constants are compiled into it. Here the key is
a digest of all that the kernel can reach, and the files lie in the user's cache folder, not beside the sources.
"""

import contextlib
import functools
import hashlib
import inspect
import os
import sys
from collections.abc import Callable
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numba
import numpy as np
from numba.core import caching
from numba.core.runtime import rtsys

from ..user_cache import kernel_folder
from .announcing import announce
from .pruning import prune


def is_cached(kernel: Any) -> bool:
    return not hasattr(kernel, "py_func") or any(_folder(kernel.py_func).glob("*.nbc"))


def _folder(function: FunctionType) -> Path:
    return kernel_folder() / f"calque-{digest(function)}"


@functools.cache
def digest(function: FunctionType) -> str:
    """A hash of a function's source, and of every kernel, record type and constant that it reaches."""
    reached = [function]
    for each in reached:
        kernels = (value.py_func for _, value in _named(each) if hasattr(value, "py_func"))
        reached += [other for other in kernels if other not in reached]
    parts = (*map(_description, reached), _own_sources(), numba.__version__, np.__version__, sys.version)
    return hashlib.blake2b(repr(parts).encode(), digest_size=10).hexdigest()


@functools.cache
def _named(function: FunctionType) -> list[tuple[str, object]]:
    """What a function's names stand for, in its own module and in the modules that it names."""
    names = sorted(_names(function.__code__))
    scopes = [function.__globals__]
    scopes += [vars(each) for each in map(scopes[0].get, names) if isinstance(each, ModuleType) and _is_own(each)]
    return [(name, scope[name]) for scope in scopes for name in names if name in scope]


@functools.cache
def _description(function: FunctionType) -> str:
    return _source(function) + repr([(name, _describe(value)) for name, value in _named(function)])


def _source(function: Callable[..., object]) -> str:
    """The lines of a function with its decorator. `inspect.getsource` tokenises them, which would slow start-up."""
    code = function.__code__
    last = max(line or 0 for _, line, _, _ in code.co_positions())
    return "".join(_lines(code.co_filename)[code.co_firstlineno - 1 : last])


@functools.cache
def _lines(file: str) -> list[str]:
    with open(file, encoding="utf-8") as stream:
        return stream.readlines()


@functools.cache
def _own_sources() -> list[bytes]:
    return [path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py"))]


def _names(code: CodeType) -> set[str]:
    return set(code.co_names).union(*(_names(each) for each in code.co_consts if isinstance(each, CodeType)))


def _is_own(module: ModuleType) -> bool:
    return module.__name__.partition(".")[0] not in ("numpy", "numba", *sys.stdlib_module_names)


def _describe(value: object) -> object:
    if isinstance(value, np.ndarray):
        return value.dtype, value.tolist()
    if inspect.isclass(value):
        return value.__module__, value.__name__, getattr(value, "_fields", ())
    return value if isinstance(value, int | float | str | tuple | np.dtype | np.generic) else None


class _Locator(caching._CacheLocator):
    def __init__(self, function: FunctionType) -> None:
        self._function = function

    @classmethod
    def from_function(cls, py_func: FunctionType, py_file: str) -> "_Locator":
        return cls(py_func)

    def get_cache_path(self) -> str:
        return str(_folder(self._function))

    def get_source_stamp(self) -> str:
        return digest(self._function)

    def get_disambiguator(self) -> str:
        return "0"


class _Results(caching.CompileResultCacheImpl):
    _locator_classes: list[Any] = [_Locator]  # noqa: RUF012


class _Files(caching.FunctionCache):
    _impl_class = _Results

    def load_overload(self, sig: object, target_context: object) -> object:
        # Numba would first import all that it needs to compile, which takes longer than loading every kernel.
        rtsys.initialize(target_context)
        return self._load_overload(sig, target_context)

    def _index_key(self, sig: tuple[Any, ...], codegen: Any) -> tuple[object, ...]:
        # Numba names a tuple's type by its class, and would take fields that have changed places for the old ones.
        return *super()._index_key(sig, codegen), tuple(map(_field_names, sig))


def _field_names(kind: Any) -> tuple[object, ...]:
    is_named = isinstance(kind, numba.types.BaseNamedTuple)
    return (kind.fields, *map(_field_names, kind.types)) if is_named else ()


class DigestCache(caching.NullCache):
    """Opens its files on first use, when all that the kernel names is defined. A cache that fails is no error."""

    def __init__(self, function: FunctionType) -> None:
        self._function = function

    @functools.cached_property
    def _files(self) -> _Files:
        return _Files(self._function)

    def load_overload(self, sig: object, target_context: object) -> object:
        with contextlib.suppress(Exception):  # damage can show as nearly any error of pickle or LLVM
            if found := self._files.load_overload(sig, target_context):
                with contextlib.suppress(OSError):
                    os.utime(self._files.cache_path)
                return found
        announce("Compiling the search for this machine. That takes some seconds, this once.")
        return None

    def save_overload(self, sig: object, cres: object) -> None:
        with contextlib.suppress(OSError):
            try:
                self._files.save_overload(sig, cres)
            except Exception:  # a damaged index has to be emptied first
                self._files.flush()
                self._files.save_overload(sig, cres)
            prune(kernel_folder())
