"""The exhaustive search for a perfect cancellation ordering of a biconnected graph.

The ordering grows from its end. The placed neighbours of an unplaced vertex must be linked at all
times, so the future depends only on who is unplaced and on each one's *head*, its neighbour placed
last. The components of the unplaced vertices are independent, and each is decided once.
"""

from collections.abc import Generator, Iterator

from qiskit_gpn.core.bitsets import members, reachable
from qiskit_gpn.core.graph import Graph
from qiskit_gpn.core.work.budget import Budget

Groups = tuple[tuple[int, int], ...]
"""For each head: its unplaced neighbours, and those of them whose head it is."""

_Remainder = tuple[int, Groups]
_Answer = list[int] | None


def search_ordering(graph: Graph, budget: Budget) -> list[int] | None:
    """An ordering, or None if there is none. Raises SearchBudgetError if it cannot tell."""
    budget.require(graph.n**2 // 2)
    search = _OrderingSearch(graph, budget)
    # Generators stand in for recursion, which would be as deep as the graph is large.
    stack = [search.order((1 << graph.n) - 1, ())]
    answer: _Answer = None
    while stack:
        try:
            stack.append(search.order(*stack[-1].send(answer)))
            answer = None
        except StopIteration as finished:
            stack.pop()
            answer = finished.value
    return answer


class _OrderingSearch:
    def __init__(self, graph: Graph, budget: Budget) -> None:
        self.masks = graph.neighbour_masks
        self.waits_for = _twin_rules(self.masks)
        self.budget = budget
        self.word_cost = 1 + graph.n // 500
        self.dead: set[_Remainder] = set()

    def order(self, unplaced: int, groups: Groups) -> Generator[_Remainder, _Answer, _Answer]:
        """An ordering of a connected set of vertices. Yields the parts that it needs ordered."""
        for v in self._choices(unplaced, groups):
            ordering = [v]
            for part in self._parts(unplaced, groups, v):
                found = None if part in self.dead else (yield part)
                if found is None:
                    break
                ordering = found + ordering
            else:
                return ordering
        self.dead.add((unplaced, groups))
        return None

    def _choices(self, unplaced: int, groups: Groups) -> list[int]:
        """The vertices that can be placed next, the most promising first."""
        self.budget.spend((6 + 2 * unplaced.bit_count()) * self.word_cost)
        masks = self.masks
        blocked = 0
        precedes = {}
        for allowed, vertices in groups:
            for v in members(vertices):
                around = masks[v] & unplaced
                if strangers := around & ~allowed:
                    blocked |= strangers
                    if cut_off := around ^ reachable(masks, around & allowed, around):
                        precedes[1 << v] = cut_off
        if _has_cycle(precedes):
            return []
        # In a connected graph, only the last vertex has no later neighbour.
        starting = unplaced.bit_count() == len(masks)
        choices = [
            v
            for v in members(unplaced & ~blocked)
            if (starting or masks[v] & ~unplaced) and not self.waits_for[v] & unplaced
        ]
        return sorted(choices, key=lambda v: (masks[v] & unplaced).bit_count())

    def _parts(self, unplaced: int, groups: Groups, v: int) -> Iterator[_Remainder]:
        """What is left to order once v is placed."""
        unplaced ^= 1 << v
        around = self.masks[v]
        while unplaced:
            part = reachable(self.masks, unplaced & -unplaced, unplaced)
            self.budget.spend((3 + part.bit_count() // 4 + len(groups) // 2) * self.word_cost)
            unplaced ^= part
            untouched = part & ~around
            kept = [(a & part, vs & untouched) for a, vs in groups if vs & untouched]
            yield part, (*kept, (around & part, around & part))


def _has_cycle(precedes: dict[int, int]) -> bool:
    """Whether the demands "place this vertex before those" contradict each other.

    A vertex makes one about each neighbour that no linked path from its head can reach.
    """
    waiting = sum(precedes)
    while waiting:
        still = sum(bit for bit, rest in precedes.items() if bit & waiting and rest & waiting)
        if still == waiting:
            return True
        waiting = still
    return False


def _twin_rules(masks: list[int]) -> list[int]:
    """For each vertex, those that are to be placed before it.

    Twins can trade places, so they go in order of number. By the argument of the paper's Lemma 3.1,
    all but d of a set of false twins with d neighbours come before every one of those neighbours.
    """
    twins: dict[int, int] = {}
    waits_for = []
    for v, around in enumerate(masks):
        keys = around, around | 1 << v
        waits_for.append(twins.get(keys[0], 0) | twins.get(keys[1], 0))
        if twins.get(around, 0).bit_count() >= around.bit_count():
            waits_for[v] |= around
        for key in keys:
            twins[key] = twins.get(key, 0) | 1 << v
    return waits_for
