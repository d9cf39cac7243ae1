"""Hand files to worker processes and collect what they say."""

import multiprocessing
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from multiprocessing.connection import wait
from typing import Final

from qiskit_gpn.cli.job import Failure, Job, Outcome, Settings, UsageError
from qiskit_gpn.cli.worker import Notice, Stage, serve
from qiskit_gpn.files.disk import read_bytes
from qiskit_gpn.files.errors import FileError

Tell = Callable[[Job, str], None]
# A forked process could inherit a lock that another thread holds.
START_METHOD: Final = "spawn"
_QUIET_SECONDS = 10


def run_jobs(
    jobs: Sequence[Job], settings: Settings, processes: int, tell: Tell
) -> Generator[tuple[Job, Outcome], None, None]:
    """Outcomes as they come. Closing the generator stops the workers at once."""
    waiting = deque(jobs)
    workers = [_Worker(settings, tell) for _ in range(min(processes, len(jobs)))]
    try:
        while waiting or any(worker.job for worker in workers):
            for worker in workers:
                while waiting and worker.job is None:
                    job = waiting.popleft()
                    try:
                        worker.begin(job, read_bytes(job.source))
                    except FileError as error:
                        yield job, Failure(error.reason)
            if busy := [worker for worker in workers if worker.job]:
                wait([worker.pipe for worker in busy], timeout=1)
            for worker in busy:
                yield from worker.listen()
    finally:
        for worker in workers:
            worker.stop()


class _Worker:
    """Its process starts with the first job, and again after a crash."""

    def __init__(self, settings: Settings, tell: Tell) -> None:
        self.settings = settings
        self.tell = tell
        self.process: multiprocessing.process.BaseProcess | None = None
        self.job: Job | None = None

    def begin(self, job: Job, data: bytes) -> None:
        if self.process is None:
            context = multiprocessing.get_context(START_METHOD)
            self.pipe, far_end = context.Pipe()
            process = context.Process(target=serve, args=(far_end, self.settings), daemon=True)
            with far_end, _interrupts_ignored():
                process.start()
                self.process = process
        self.job, self.stage = job, "starting"
        self.began = self.last_told = time.monotonic()
        with suppress(OSError):  # If it has died, `listen` says so.
            self.pipe.send((data, job))

    def listen(self) -> Iterator[tuple[Job, Outcome]]:
        job = self.job
        assert job is not None
        while self.job is not None and self.pipe.poll():
            match message := self._receive():
                case Stage():
                    self.stage = message.name
                case Notice():
                    self._tell(job, message.text)
                case UsageError():
                    raise message
                case _:
                    self.job = None
                    yield job, message
        if self.job is not None and time.monotonic() - self.last_told >= _QUIET_SECONDS:
            self._tell(job, f"{self.stage} ({time.monotonic() - self.began:.0f} s so far)")

    def stop(self) -> None:
        if self.process is not None:
            self.process.kill()
            self.process.join()
            self.pipe.close()
            self.process = None

    def _receive(self) -> Stage | Notice | UsageError | Outcome:
        try:
            return self.pipe.recv()
        except (EOFError, OSError):
            self.stop()
            cause = (
                "the file is damaged or too large" if self.stage == "reading" else "out of memory?"
            )
            return Failure(f"the worker process died while {self.stage}: {cause}")

    def _tell(self, job: Job, text: str) -> None:
        self.tell(job, text)
        self.last_told = time.monotonic()


@contextmanager
def _interrupts_ignored() -> Iterator[None]:
    """A process started here inherits that, so Ctrl-C cannot catch it while it is still loading."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)
