"""Find the line of a fault that shows only once the text has been parsed."""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterator
from typing import TypeVar

from qiskit_gpn.files.errors import FileError, as_file_error
from qiskit_gpn.files.text import line_at

Result = TypeVar("Result")
# The search reads the text some twenty times, which is too long a wait past this length.
_LONGEST_SEARCHED = 2**21


def with_line_numbers(read: Callable[[str], Result], code: str) -> Result:
    """`read(code)`. An error without a line gets that of the first statement that brings it on."""
    try:
        with as_file_error():
            return read(code)
    except FileError as error:
        if error.line is not None or len(code) > _LONGEST_SEARCHED:
            raise
        reason, ends = error.reason, [*_statement_ends(code), len(code.rstrip())]
        first = bisect_left(ends, True, hi=len(ends) - 1, key=lambda end: _fails(read, code[:end]))
        raise FileError(reason, line_at(code, ends[first])) from error


def _fails(read: Callable[[str], object], code: str) -> bool:
    try:
        with as_file_error():
            read(code)
    except FileError as error:
        return error.line is None
    return False


def _statement_ends(code: str) -> Iterator[int]:
    depth = 0
    for mark in re.finditer(r"[;{}]", code):
        depth += (mark[0] == "{") - (mark[0] == "}")
        if depth == 0:
            yield mark.end()
