"""Run independent searches on threads."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import numpy as np

Result = TypeVar("Result")
Stop = np.ndarray
"""One byte that turns nonzero on Ctrl-C. A kernel reads `stop[0]` often and returns early."""


def run_searches(searches: Sequence[Callable[[Stop], Result]]) -> list[Result]:
    """The results in the order given, so the number of cores changes nothing but the time."""
    stop = np.zeros(1, np.uint8)
    # The caller's thread only waits: Python cannot take a signal while it runs a kernel.
    pool = ThreadPoolExecutor(os.cpu_count())
    try:
        return list(pool.map(lambda search: search(stop), searches))
    finally:
        stop[0] = 1
        pool.shutdown(wait=False, cancel_futures=True)
