"""CX gates, terms and invertible linear maps over GF(2)."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from heapq import heappop, heappush

Gate = tuple[int, int]
"""(control, target): adds the control wire's term into the target wire."""

Term = frozenset[int]
"""The variables whose XOR a wire holds."""

LinearMap = tuple[Term, ...]
"""The term on each wire."""


def identity(n: int) -> LinearMap:
    return tuple(frozenset([wire]) for wire in range(n))


def made_terms(n: int, gates: Iterable[Gate]) -> tuple[list[Term], LinearMap]:
    """The term that each gate makes, and the map that all of them make."""
    wires, made = list(identity(n)), []
    for control, target in gates:
        wires[target] ^= wires[control]
        made.append(wires[target])
    return made, tuple(wires)


def replayed(gates: Iterable[Gate], start: Mapping[int, Term]) -> dict[int, Term]:
    """What each wire holds after the gates."""
    terms = dict(start)
    for control, target in gates:
        terms[target] ^= terms[control]
    return terms


def rewritten(terms: Iterable[Term], basis: Sequence[Term]) -> tuple[Term, ...]:
    """The same terms in another basis, in which the old variable v reads `basis[v]`."""
    result = []
    for term in terms:
        total: set[int] = set()
        for variable in term:
            total ^= basis[variable]
        result.append(frozenset(total))
    return tuple(result)


def users_of(terms: Sequence[Term]) -> dict[int, set[int]]:
    """For each variable, the indices of the terms that contain it."""
    users: dict[int, set[int]] = defaultdict(set)
    for index, term in enumerate(terms):
        for variable in term:
            users[variable].add(index)
    return users


@lru_cache(maxsize=4)  # Each candidate network asks about the same few maps.
def inverse(wires: LinearMap) -> LinearMap:
    if wires == identity(len(wires)):
        return wires
    return made_terms(len(wires), _eliminate(wires))[1]


@lru_cache(maxsize=4)
def linear_gates(ending: LinearMap) -> tuple[Gate, ...]:
    """Gates that leave `ending[w]` on each wire w, by eliminating the map or its inverse."""
    if ending == identity(len(ending)):
        return ()
    gates = min(_eliminate(ending)[::-1], _eliminate(inverse(ending)), key=len)
    return tuple(gates)


def _eliminate(wires: Sequence[Term]) -> list[Gate]:
    """Gaussian elimination to the identity. Short rows go first, which limits fill-in."""
    rows = [set(term) for term in wires]
    columns = users_of(wires)
    gates: list[Gate] = []

    def add(control: int, targets: set[int]) -> None:
        for target in sorted(targets):
            gates.append((control, target))
            rows[target] ^= rows[control]
            heappush(queue, priority(target))
        for variable in rows[control]:
            columns[variable] ^= targets

    def priority(wire: int) -> tuple[bool, int, int]:
        return wire not in rows[wire], len(rows[wire]), wire

    queue = sorted(map(priority, range(len(rows))))
    waiting, pivots = set(range(len(rows))), []
    while waiting:
        *_, pivot = entry = heappop(queue)
        if pivot not in waiting or entry != priority(pivot):
            continue
        if not columns[pivot] & waiting:
            raise ValueError("the ending is not an invertible linear map")
        if pivot not in rows[pivot]:
            add(min(columns[pivot] & waiting, key=priority), {pivot})
        waiting.remove(pivot)
        pivots.append(pivot)
        add(pivot, columns[pivot] & waiting)
    for pivot in reversed(pivots):
        gates += [(pivot, target) for target in sorted(columns[pivot] - {pivot})]
    return gates
