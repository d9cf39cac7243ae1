"""Sizes past which a file is refused, before anything of that size is built."""

from qiskit_gpn.files.errors import FileError

MAX_BYTES = 256 * 2**20
MAX_BITS = 100_000
MAX_OPERATIONS = 5_000_000
MAX_NESTING = 64
MAX_MATRIX_QUBITS = 10


def check_bytes(count: int, line: int | None = None) -> None:
    if count > MAX_BYTES:
        raise FileError(f"too large: the limit is {MAX_BYTES // 2**20} MiB", line)


def check_bits(count: int, kind: str, line: int | None = None) -> None:
    if count > MAX_BITS:
        raise FileError(f"too many {kind}: the limit is {MAX_BITS:,}", line)


def check_operations(count: int, line: int | None = None) -> None:
    if count > MAX_OPERATIONS:
        reason = f"too large: expands to more than the limit of {MAX_OPERATIONS:,} operations"
        raise FileError(reason, line)


def check_nesting(depth: int, line: int | None = None) -> None:
    if depth > MAX_NESTING:
        raise FileError(f"nested too deeply: the limit is {MAX_NESTING} levels", line)
