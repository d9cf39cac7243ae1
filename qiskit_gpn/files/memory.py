"""Bound the memory that a library may take while it reads a file."""

import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def memory_allowance(size: int) -> Iterator[None]:
    """Allocations fail once the process has grown by `size` bytes. Only Linux enforces this."""
    status = Path("/proc/self/status")
    used = re.search(rb"VmData:\s*(\d+) kB", status.read_bytes()) if status.exists() else None
    if sys.platform != "linux" or used is None:
        yield
        return
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_DATA)
    limit = 1024 * int(used[1]) + size
    if soft == resource.RLIM_INFINITY or limit < soft:
        resource.setrlimit(resource.RLIMIT_DATA, (limit, hard))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_DATA, (soft, hard))
