"""Integers in kernels."""


def wide(value: int) -> int:
    """The same number in 64 bits, which numba's `int` does not give for an entry of a small array.

    numba compiles a helper afresh for each type of argument, and that makes a first use wait.
    """
    return value + 0
