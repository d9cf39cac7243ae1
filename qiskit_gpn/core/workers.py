"""Run independent searches on threads."""

import logging
import os
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from typing import TypeVar

import numpy as np

from qiskit_gpn.core.budget import Budget

logger = logging.getLogger(__name__)
Result = TypeVar("Result")

_SECONDS_BETWEEN_REPORTS = 3


def _usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def run_searches(searches: Iterable[tuple[Callable[[Budget], Result], Budget]]) -> list[Result]:
    """The results in the order given, so the number of cores changes nothing but the time."""
    stop = np.zeros(1, np.uint8)
    # The caller's thread only waits: Python cannot take a signal while it runs a kernel.
    pool, start = ThreadPoolExecutor(_usable_cores()), time.monotonic()
    try:
        running = [pool.submit(search, replace(budget, stop=stop)) for search, budget in searches]
        while left := wait(running, _SECONDS_BETWEEN_REPORTS).not_done:
            figures = time.monotonic() - start, len(left), len(running)
            logger.info("Searching for %d s, with %d of %d runs left.", *figures)
        return [search.result() for search in running]
    finally:
        stop[0] = 1
        pool.shutdown(wait=False, cancel_futures=True)
