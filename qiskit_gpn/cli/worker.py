"""The process in which files are compiled.

Whatever Qiskit's native code does there, be it a panic, a crash or an hour without a look at
Ctrl-C, the command itself stays in control and says one line about it.
"""

import logging
import multiprocessing
import os
import signal
import sys
import threading
from dataclasses import dataclass
from multiprocessing.connection import Connection

from qiskit_gpn.cli.job import Settings, UsageError
from qiskit_gpn.files.errors import describe


@dataclass(frozen=True)
class Stage:
    name: str


@dataclass(frozen=True)
class Notice:
    text: str


def serve(pipe: Connection, settings: Settings) -> None:
    """Answer each `(data, job)` with stages and notices, then its outcome or a `UsageError`."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _silence()
    os.environ["MPLBACKEND"] = "agg"
    sys.setrecursionlimit(10_000)  # Parsers recurse on each term of a long sum.
    end_with_parent()
    lock = threading.Lock()

    def send(message: object) -> None:
        with lock:  # Searches log from their own threads.
            pipe.send(message)

    class Forward(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            send(Notice(record.getMessage()))

    logger = logging.getLogger("qiskit_gpn")
    logger.setLevel(logging.INFO)
    logger.addHandler(Forward())
    while True:
        data, job = pipe.recv()
        try:
            from qiskit_gpn.cli.optimize import optimize

            send(optimize(data, job, settings, lambda name: send(Stage(name))))
        except UsageError as error:
            send(error)
        except ImportError as error:
            send(UsageError(f"the installation is broken: {describe(error)}"))


def _silence() -> None:
    """Parsers and Rust write straight to the descriptors."""
    nowhere = os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, 1)
    os.dup2(nowhere, 2)


def end_with_parent() -> None:
    """A command that is killed cannot stop its workers, so each watches for that itself."""
    threading.Thread(target=_wait_for_parent, daemon=True).start()


def _wait_for_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(1)
