"""The one way in which hot loops are compiled."""

from collections.abc import Callable
from typing import TypeVar

import numba

Function = TypeVar("Function", bound=Callable[..., object])


def kernel(function: Function) -> Function:
    """Compile on first use and keep the machine code on disk."""
    return numba.njit(cache=True, error_model="numpy", no_cfunc_wrapper=True)(function)
