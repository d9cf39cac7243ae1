"""Networks for terms of any size in near-linear time. None is larger than a ladder a term."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from heapq import heapify, heappop, heappush

from qiskit_gpn.core.gf2 import Gate, Term, linear_gates, made_terms, users_of
from qiskit_gpn.core.network import Network
from qiskit_gpn.core.objective import Objective
from qiskit_gpn.core.problem import End, TermProblem
from qiskit_gpn.core.work.budget import Budget

_SPLICE_WORK = 100
"""Term updates allowed for each gate and term, which keeps splicing linear."""


def walks(
    problem: TermProblem, objective: Objective, budget: Budget, known: Network | None = None
) -> Network:
    return extended("walks", known, completed(problem, known.gates if known else []))


def trees(
    problem: TermProblem, objective: Objective, budget: Budget, known: Network | None = None
) -> Network:
    return extended("trees", known, completed(problem, known.gates if known else [], shallow=True))


def spliced_walks(
    problem: TermProblem, objective: Objective, budget: Budget, known: Network | None = None
) -> Network | None:
    if known is None:
        return None
    return extended("walks", known, spliced(problem, [*known.gates, *linear_gates(problem.ending)]))


def extended(method: str, known: Network | None, gates: Sequence[Gate]) -> Network:
    """A network that credits both this method and those of the network that it builds on."""
    return Network(gates, frozenset([method, *(known.methods if known and known.gates else ())]))


def walk_gates(terms: Sequence[Term]) -> list[Gate]:
    """One wire at a time visits all the terms that contain it, in Gray-code order, and returns."""
    gates: list[Gate] = []
    for pivot, group in _groups(terms):
        held = frozenset([pivot])
        for term in [*_gray_order(group, pivot), held]:
            gates += [(control, pivot) for control in sorted(term ^ held)]
            held = term
    return gates


def tree_gates(terms: Sequence[Term]) -> list[Gate]:
    """A balanced tree for each term, in rounds of terms that share no wire. It is shallow."""
    rounds: dict[int, list[Gate]] = defaultdict(list)
    busy: dict[int, int] = defaultdict(int)  # Bit r: the wire is in use in round r.
    for term in sorted(terms, key=len, reverse=True):
        taken = 0
        for wire in term:
            taken |= busy[wire]
        first_free = ~taken & (taken + 1)
        for wire in term:
            busy[wire] |= first_free
        wires, tree = sorted(term), list[Gate]()
        while len(wires) > 1:
            tree += zip(wires[1::2], wires[::2], strict=False)
            wires = wires[::2]
        rounds[first_free.bit_length()] += tree + tree[::-1]
    return [gate for number in sorted(rounds) for gate in rounds[number]]


def _trimmed(problem: TermProblem, gates: list[Gate]) -> list[Gate]:
    """With no ending to reach, the gates after the last wanted term are of no use."""
    if problem.end is not End.ANY:
        return gates
    first: dict[Term, int] = {}
    for count, term in enumerate(made_terms(problem.n, gates)[0], 1):
        first.setdefault(term, count)
    return gates[: max((first[term] for term in problem.terms), default=0)]


def completed(problem: TermProblem, gates: Sequence[Gate], *, shallow: bool = False) -> list[Gate]:
    """These gates, and then whatever the problem still needs."""
    rest = problem.after(gates)
    visits = (tree_gates if shallow else walk_gates)(list(rest.terms))
    return _trimmed(problem, [*gates, *visits, *linear_gates(rest.ending)])


def spliced(problem: TermProblem, gates: Sequence[Gate]) -> list[Gate]:
    """These gates, with a detour for each missing term at the moment when it is shortest."""
    seen = set(made_terms(problem.n, gates)[0])
    detours: dict[int, list[Term]] = defaultdict(list)
    for moment, term in _shortest_forms([t for t in problem.terms if t not in seen], gates):
        detours[moment].append(term)
    result = walk_gates(detours[0])
    for moment, gate in enumerate(gates, 1):
        result.append(gate)
        if moment in detours:
            result += walk_gates(detours[moment])
    return _trimmed(problem, result)


def _shortest_forms(terms: Sequence[Term], gates: Sequence[Gate]) -> list[tuple[int, Term]]:
    """For each term, after how many gates it is the XOR of the fewest wires, and those wires."""
    shortest = [(0, term) for term in terms]
    forms = [set(term) for term in terms]
    users = users_of(terms)
    work = _SPLICE_WORK * (len(gates) + len(terms))
    for moment, (control, target) in enumerate(gates, 1):
        work -= len(users[target])
        if work < 0:
            break
        users[control] ^= users[target]
        for index in users[target]:
            forms[index] ^= {control}
            if len(forms[index]) < len(shortest[index][1]):
                shortest[index] = moment, frozenset(forms[index])
    return shortest


def _groups(terms: Sequence[Term]) -> Iterator[tuple[int, list[Term]]]:
    """Again and again, the wire that is in the most remaining terms, and those terms."""
    users = users_of(terms)
    queue = [(-len(indices), wire) for wire, indices in users.items()]
    heapify(queue)
    while queue:
        count, pivot = heappop(queue)
        if -count == len(users[pivot]):
            group = sorted(users[pivot])
            for index in group:
                for wire in terms[index]:
                    users[wire].remove(index)
            yield pivot, [terms[index] for index in group]
        elif users[pivot]:
            heappush(queue, (-len(users[pivot]), pivot))


def _gray_order(terms: Sequence[Term], pivot: int) -> list[Term]:
    """The order of the reflected Gray code in which the commonest wires change least often."""
    users = users_of(terms)
    by_use = sorted(users, key=lambda wire: (len(users[wire]), wire))
    place = {wire: number for number, wire in enumerate(by_use, 1)}

    def position(term: Term) -> list[int]:
        places = sorted((place[wire] for wire in term - {pivot}), reverse=True)
        return [*(-p if i % 2 else p for i, p in enumerate(places)), 0]

    return sorted(terms, key=position)
