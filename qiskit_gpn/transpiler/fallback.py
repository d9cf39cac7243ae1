"""The last defence: an attempt of ours that fails leaves Qiskit's result, and says so."""

import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager

from qiskit_gpn.core.interruptions import is_interruption
from qiskit_gpn.planning.report import NotApplicable

logger = logging.getLogger(__name__)

STRICT = "QISKIT_GPN_STRICT"
"""Set this environment variable to 1 and failures raise, as they do in the tests."""


@contextmanager
def falling_back(failures: list[str]) -> Iterator[None]:
    """A failure ends the block, and adds a line for the report to `failures`."""
    try:
        yield
    except NotApplicable as reason:
        logger.debug("an attempt does not apply: %s", reason)
    except BaseException as error:  # A panic in Qiskit's Rust code is no Exception.
        if is_interruption(error) or os.environ.get(STRICT, "0") not in ("", "0"):
            raise
        cause = " ".join(f"{type(error).__name__}: {error}".split())
        line = f"An attempt of qiskit-gpn failed and was left out ({cause})."
        if line not in failures:
            failures.append(line)
            logger.warning("%s Set %s=1 for the traceback.", line, STRICT)
