"""Tell an exception that the caller has sent, such as a timeout, from a failure of our own."""

import sys
from itertools import pairwise
from traceback import walk_tb
from types import FrameType

_LIBRARIES = {"qiskit_gpn", "qiskit", "numba", "numpy", "pyo3_runtime", "rustworkx", "scipy"}


def is_interruption(error: BaseException) -> bool:
    """If so, it must reach the caller, whatever code was running when it came."""
    if isinstance(error, KeyboardInterrupt | SystemExit | TimeoutError):
        return True
    frames = [frame for frame, _ in walk_tb(error.__traceback__)]
    if any(_handles_a_signal(*pair) for pair in pairwise(frames)):
        return True
    # Another thread can raise any exception in this one, in code that has never heard of it.
    raised_in = frames[-1].f_globals.get("__name__", "") if frames else ""
    if _is_library(raised_in) and not _is_library(type(error).__module__):
        return True
    return error.__cause__ is not None and is_interruption(error.__cause__)


def _handles_a_signal(caller: FrameType, frame: FrameType) -> bool:
    """Python calls a signal handler with the frame that it interrupts as the last argument."""
    values = list(frame.f_locals.values())
    values += [value[-1] for value in values if type(value) is tuple and value]
    return any(value is caller for value in values)


def _is_library(module: str) -> bool:
    package = module.partition(".")[0]
    return package in _LIBRARIES or package in sys.stdlib_module_names
