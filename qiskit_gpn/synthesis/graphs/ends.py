"""The gates with which a network begins and ends."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from qiskit_gpn.core.gf2 import Gate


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


def without_first_steps(gates: Iterable[Gate]) -> list[Gate]:
    """Drop each gate that commutes to the front and is its target's first."""
    kept = []
    touched: set[int] = set()
    rewritten: set[int] = set()
    for control, target in gates:
        if target in touched or control in rewritten:
            kept.append((control, target))
            touched.add(control)
            rewritten.add(target)
        touched.add(target)
    return kept


def leading_forest(gates: Sequence[Gate], wires: Iterable[int]) -> list[int]:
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
