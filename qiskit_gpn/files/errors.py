"""The one error that reading or writing a file raises."""

from collections.abc import Iterator
from contextlib import contextmanager


class FileError(Exception):
    """What is wrong with a file, and on which line if that is known. The caller has the name."""

    def __init__(self, reason: str, line: int | None = None) -> None:
        super().__init__(reason)
        self.reason = reason
        self.line = line


@contextmanager
def as_file_error(prefix: str = "") -> Iterator[None]:
    """Turn whatever a library raises on bad input into a `FileError`."""
    try:
        yield
    except (FileError, KeyboardInterrupt, SystemExit):
        raise
    except RecursionError as error:
        raise FileError(f"{prefix}nested too deeply") from error
    except MemoryError as error:
        raise FileError(f"{prefix}needs too much memory") from error
    except BaseException as error:  # A Rust panic is not an Exception.
        raise FileError(prefix + describe(error)) from error


def describe(error: BaseException) -> str:
    """The error's own words, on one line."""
    text = getattr(error, "message", None) or getattr(error, "strerror", None) or error
    return " ".join(str(text).split()) or type(error).__name__


@contextmanager
def in_circuit(index: int, count: int) -> Iterator[None]:
    """Say which of a file's circuits an error is about, if there are several."""
    try:
        yield
    except FileError as error:
        if count == 1:
            raise
        raise FileError(f"circuit {index + 1} of {count}: {error.reason}") from error
