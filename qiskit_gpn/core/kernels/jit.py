"""Compile kernels with numba, which is imported only when the first one is asked for."""

import logging
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from hashlib import sha256
from types import FunctionType
from typing import Any, NamedTuple, TypeVar

import numpy as np

from qiskit_gpn.core.interruptions import is_interruption

State = TypeVar("State", bound=NamedTuple)

_LOG = logging.getLogger(__name__)
_BAKED_IN = (FunctionType, int, float, tuple)
_LOCK = threading.Lock()
# With numba's reference counts off, handing a state of a dozen arrays to a helper is free.
_NO_ALLOCATION = {"_nrt": False, "error_model": "numpy"}


uncached_kernels: set[Callable[..., Any]] = set()
"""Those that had nowhere to be kept."""


def run_kernel(function: Callable[..., Any], state: State, *args: Any, compiled: bool) -> Any:
    """Call `function(state, *args)`, compiled or interpreted, with the same result either way.

    `function` and its helpers are plain functions that allocate nothing and change only the
    arrays in named tuples. Interpreting them spares small jobs the wait for numba.
    """
    if compiled:
        with _LOCK:
            machine_code = _dispatcher(function)
        if not isinstance(machine_code, FunctionType):  # numba can be switched off.
            return _call(function, machine_code, state, *args)
    # Lists are several times faster to index than arrays, and their integers never overflow.
    arguments = [_with_lists(argument) for argument in (state, *args)]
    result = function(*arguments)
    for argument, lists in zip((state, *args), arguments, strict=True):
        for array, values in zip(argument, lists, strict=True) if isinstance(lists, tuple) else ():
            if isinstance(array, np.ndarray) and array.size:
                array[:] = values
    return result


def _with_lists(argument: Any) -> Any:
    if not hasattr(argument, "_make"):
        return argument
    return argument._make(x.tolist() if hasattr(x, "tolist") else _with_lists(x) for x in argument)


def _call(function: Callable[..., Any], machine_code: Any, *arguments: Any) -> Any:
    """A kernel raises nothing, so an error comes from its cache, and before it has begun."""
    for mend in (machine_code.recompile, lambda: uncached_kernels.add(function)):
        try:
            return machine_code(*arguments)
        except Exception as error:
            if is_interruption(error):
                raise
            with _LOCK, suppress(OSError):
                mend()  # Recompiling empties the cache. If that does not help, it goes unused.
    return _dispatcher(function)(*arguments)


def _dispatcher(function: Callable[..., Any]) -> Any:
    try:
        return _jitted(function, function not in uncached_kernels)
    except RuntimeError:  # Neither the package's folder nor the user's cache is writable.
        uncached_kernels.add(function)
        return _jitted(function, False)


@cache
def _jitted(function: FunctionType, on_disk: bool) -> Any:
    """It is compiled on its first call, and releases the GIL while it runs."""
    import numba

    _announce_compilation()
    _register_helpers(function)
    return numba.njit(cache=on_disk, nogil=True, **_NO_ALLOCATION)(_named_by_content(function))


def _named_by_content(function: FunctionType) -> FunctionType:
    """numba checks only the kernel's own file, so the cache's name must cover all that it uses."""
    twin = FunctionType(function.__code__, function.__globals__, function.__name__)
    twin.__module__ = function.__module__
    twin.__qualname__ = f"{function.__name__}_{_digest(function)}"
    return twin


@cache
def _digest(function: FunctionType) -> str:
    code = function.__code__
    used = (function.__globals__.get(name) for name in code.co_names)
    baked_in = (value for value in used if isinstance(value, _BAKED_IN))
    parts = [_digest(x) if isinstance(x, FunctionType) else x for x in baked_in]
    content = repr((code.co_code, code.co_consts, code.co_names, parts))
    return sha256(content.encode()).hexdigest()[:12]


@cache
def _register_helpers(function: FunctionType) -> None:
    for name in function.__code__.co_names:
        if isinstance(helper := function.__globals__.get(name), FunctionType):
            _register(helper)


@cache
def _register(helper: FunctionType) -> None:
    from numba.extending import register_jitable

    register_jitable(forceinline=True, no_cfunc_wrapper=True, **_NO_ALLOCATION)(helper)
    _register_helpers(helper)


@cache
def _announce_compilation() -> None:
    """numba sends its compile event only after it has missed the cache."""
    from numba.core import event

    class Notice(event.Listener):
        def on_start(self, started: Any) -> None:
            module = started.data["dispatcher"].py_func.__module__ or ""
            if module.startswith("qiskit_gpn."):
                _say_compiling()

        def on_end(self, ended: Any) -> None:
            """Listeners must have this method, but the end needs no notice."""

    event.register("numba:compile", Notice())


@cache
def _say_compiling() -> None:
    _LOG.warning(
        "qiskit-gpn is compiling its search kernels, which can take about 10 s. "
        "Later runs load them from numba's cache."
    )
