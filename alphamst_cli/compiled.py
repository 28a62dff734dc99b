"""How hot loops are compiled: on first use, with the machine code kept on disk."""

from collections.abc import Callable
from typing import Any, TypeVar

import numba

Function = TypeVar("Function", bound=Callable[..., object])

_OPTIONS: dict[str, Any] = {"cache": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    return numba.njit(**_OPTIONS, _nrt=True)(function)


def kernel_in_place(function: Function) -> Function:
    """A kernel that allocates no array, and so can skip reference counting, which would dominate it."""
    return numba.njit(**_OPTIONS, _nrt=False)(function)


def kernel_inlined(function: Function) -> Function:
    """A few lines of an innermost loop, where passing a tuple of arrays would cost more than the work."""
    return numba.njit(**_OPTIONS, _nrt=False, forceinline=True)(function)


def kernel_reordered(function: Function) -> Function:
    """An in-place kernel whose sums may be reordered into vector instructions. Not for proofs."""
    return numba.njit(**_OPTIONS, _nrt=False, fastmath={"reassoc", "contract", "nsz"})(function)
