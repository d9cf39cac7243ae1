"""Sets of vertices as the bits of an integer."""

from collections.abc import Iterable, Iterator, Sequence


def mask_of(vertices: Iterable[int]) -> int:
    return sum(1 << v for v in vertices)


def count_ones(word: int) -> int:
    """For kernels, as numba lacks `int.bit_count`. It compiles this loop to one instruction."""
    count = 0
    while word:
        word &= word - 1
        count += 1
    return count


def members(mask: int) -> Iterator[int]:
    """The vertices in the set, lowest first."""
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


def reachable(masks: Sequence[int], start: int, within: int) -> int:
    """The vertices that paths inside `within` reach from its subset `start`."""
    frontier, unreached = start, within ^ start
    while frontier and unreached:
        v = frontier.bit_length() - 1
        found = masks[v] & unreached
        frontier ^= found | 1 << v
        unreached ^= found
    return within ^ unreached
