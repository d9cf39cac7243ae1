"""Compile kernels with numba. Import this only from a module that is itself loaded late."""

from collections.abc import Callable
from typing import TypeVar

import numba

Function = TypeVar("Function", bound=Callable[..., object])


def kernel(function: Function) -> Function:
    """Compile on first call, keep the result on disk, and release the GIL while it runs."""
    try:
        return numba.njit(cache=True, nogil=True)(function)
    except RuntimeError:  # No folder for the cache is writable.
        return numba.njit(nogil=True)(function)
