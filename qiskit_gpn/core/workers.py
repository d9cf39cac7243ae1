"""Run independent searches on threads."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import numpy as np

Result = TypeVar("Result")
Stop = np.ndarray
"""One byte that turns nonzero on Ctrl-C. A kernel reads `stop[0]` often and returns early."""


def _usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def run_searches(searches: Sequence[Callable[[Stop], Result]]) -> list[Result]:
    """The results in the order given, so the number of cores changes nothing but the time."""
    stop = np.zeros(1, np.uint8)
    # The caller's thread only waits: Python cannot take a signal while it runs a kernel.
    pool = ThreadPoolExecutor(_usable_cores())
    try:
        return list(pool.map(lambda search: search(stop), searches))
    finally:
        stop[0] = 1
        pool.shutdown(wait=False, cancel_futures=True)
