"""Run independent searches on threads."""

import logging
import os
import threading
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from typing import TypeVar

import numpy as np

from qiskit_gpn.core.work.budget import Budget

logger = logging.getLogger(__name__)
Result = TypeVar("Result")

_SECONDS_BETWEEN_REPORTS = 3
_THREAD_NAME = "qiskit-gpn search"


def thread_count(most: int | None = None) -> int:
    """One for each usable core, or as few as `most` or Qiskit's environment variables allow."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    is_worker = _setting("QISKIT_IN_PARALLEL") == "TRUE" != _setting("QISKIT_FORCE_THREADS")
    if is_worker or _setting("QISKIT_PARALLEL") == "FALSE":
        return 1
    counts = map(_setting, ("QISKIT_NUM_PROCS", "RAYON_NUM_THREADS"))
    limits = [cores or 1, most, *(int(count) for count in counts if count.isdecimal())]
    return min(filter(None, limits))


def _setting(name: str) -> str:
    return os.environ.get(name, "").strip().upper()


def run_searches(searches: Iterable[tuple[Callable[[Budget], Result], Budget]]) -> list[Result]:
    """The results in the order given, so the number of threads changes nothing but the time."""
    if not (searches := list(searches)):
        return []
    if threading.current_thread().name.startswith(_THREAD_NAME):  # The cores are taken already.
        return [search(budget) for search, budget in searches]
    stop = np.zeros(1, np.uint8)
    # The caller's thread only waits: Python cannot take a signal while it runs a kernel.
    pool = ThreadPoolExecutor(thread_count(searches[0][1].most_threads), _THREAD_NAME)
    start = time.monotonic()
    try:
        running = [pool.submit(search, replace(budget, stop=stop)) for search, budget in searches]
        while left := wait(running, _SECONDS_BETWEEN_REPORTS).not_done:
            figures = time.monotonic() - start, len(left), len(running)
            logger.info("Searching for %d s, with %d of %d runs left.", *figures)
        return [search.result() for search in running]
    finally:
        stop[0] = 1
        pool.shutdown(wait=False, cancel_futures=True)
