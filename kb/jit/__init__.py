"""The decorators that have Numba compile a function. It may call others that have one, but not itself."""

from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar, cast

import numba

from ..progress import Progress
from . import announcing, plain

TESTED_NUMBA = ("0.68",)
"""The series on which `compiler` and `cache`, which subclass Numba's private classes, pass the tests."""
_IS_TESTED = ".".join(numba.__version__.split(".")[:2]) in TESTED_NUMBA

if _IS_TESTED:
    from .cache import is_cached
    from .compiler import compiled
else:
    from .plain import compiled, is_cached

__all__ = ["Record", "announce_compiling", "approximate", "inner", "is_cached", "kernel"]

Function = TypeVar("Function", bound=Callable[..., Any])

Record: TypeAlias = Any
"""One row of a record array, whose fields a kernel reads as attributes."""


def announce_compiling(progress: Progress) -> None:
    """Have the wait explained, should a kernel turn out to need compiling."""
    announcing.listen(progress)
    if not _IS_TESTED:
        plain.announce_if_new()


def kernel(function: Function) -> Function:
    """Compile a function that may allocate arrays."""
    return cast(Function, compiled(function))


def inner(function: Function) -> Function:
    """Compile a function that allocates nothing. Counting references to its arrays would cost more than its work."""
    return cast(Function, compiled(function, _nrt=False))


def approximate(function: Function) -> Function:
    """Compile a function whose floating-point sums may be reordered."""
    return cast(Function, compiled(function, fastmath=True))
