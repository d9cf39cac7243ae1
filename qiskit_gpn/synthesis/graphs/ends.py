"""The gates with which a network begins and ends."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from qiskit_gpn.core.network import Gate


def closing_stars(gates: Sequence[Gate]) -> dict[int, dict[int, int]]:
    """For each hub and leaf, the index of a gate (hub, leaf) that could be the last of all."""
    touched: set[int] = set()
    written: set[int] = set()
    stars: dict[int, dict[int, int]] = defaultdict(dict)
    for index in reversed(range(len(gates))):
        control, target = gates[index]
        if target not in touched and control not in written:
            stars[control][target] = index
        touched.update((control, target))
        written.add(target)
    return stars


def opening_forest(gates: Sequence[Gate], wires: Iterable[int]) -> list[int]:
    """The indices of gates that could go first, each between two of `wires` as they began."""
    fresh = set(wires)
    forest = []
    for index, (control, target) in enumerate(gates):
        if len(fresh) < 2:
            break
        if control in fresh and target in fresh:
            forest.append(index)
        else:
            fresh.discard(control)
        fresh.discard(target)
    return forest
