"""The decorators that have Numba compile a function. It may call others that have one, but not itself."""

from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar, cast

from .cache import announce_compiling, is_cached
from .compiler import compiled

__all__ = ["Record", "announce_compiling", "approximate", "inner", "is_cached", "kernel"]

Function = TypeVar("Function", bound=Callable[..., Any])

Record: TypeAlias = Any
"""One row of a record array, whose fields a kernel reads as attributes."""


def kernel(function: Function) -> Function:
    """Compile a function that may allocate arrays."""
    return cast(Function, compiled(function))


def inner(function: Function) -> Function:
    """Compile a function that allocates nothing. Counting references to its arrays would cost more than its work."""
    return cast(Function, compiled(function, _nrt=False))


def approximate(function: Function) -> Function:
    """Compile a function whose floating-point sums may be reordered."""
    return cast(Function, compiled(function, fastmath=True))
