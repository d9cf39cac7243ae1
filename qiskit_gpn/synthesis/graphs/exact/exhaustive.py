"""The exhaustive search over all CX circuits on a graph's wires, with terms of any size."""

from itertools import permutations

from qiskit_gpn.core.gf2 import Gate
from qiskit_gpn.core.graph import Graph
from qiskit_gpn.core.work.budget import Budget
from qiskit_gpn.synthesis.graphs.bounds import floor

_Wires = tuple[int, ...]


def gates_within(graph: Graph, size: int, budget: Budget) -> list[Gate] | None:
    """A network of at most `size` gates, or None if there is none."""
    search = _CircuitSearch(graph, budget)
    return search.finish(search.home, (1 << graph.m) - 1, search.home, size)


class _CircuitSearch:
    def __init__(self, graph: Graph, budget: Budget) -> None:
        self.home = tuple(1 << v for v in range(graph.n))
        self.flags = {1 << u | 1 << v: 1 << i for i, (u, v) in enumerate(graph.edges)}
        self.components = graph.m + graph.n - floor(graph)
        self.gates = list(permutations(range(graph.n), 2))
        self.budget = budget
        self.failed: dict[tuple[_Wires, int], int] = {}

    def finish(self, wires: _Wires, missing: int, groups: _Wires, left: int) -> list[Gate] | None:
        """At most `left` gates that make the missing edges and restore the wires.

        `groups` has, for each wire, the set of wires that the gates so far connect it to.
        """
        if not missing and wires == self.home:
            return []
        if self.failed.get((wires, missing), -1) >= left:
            return None
        self.budget.spend(5 + len(self.gates))
        for control, target in self._promising(wires, missing, groups, left):
            term = wires[control] ^ wires[target]
            joined = groups[control] | groups[target]
            rest = self.finish(
                (*wires[:target], term, *wires[target + 1 :]),
                missing & ~self.flags.get(term, 0),
                tuple([joined if group & joined else group for group in groups]),
                left - 1,
            )
            if rest is not None:
                return [(control, target), *rest]
        self.failed[wires, missing] = left
        return None

    def _promising(self, wires: _Wires, missing: int, groups: _Wires, left: int) -> list[Gate]:
        """The gates after which a lower bound on the rest still fits into `left`.

        Count the gates to come by the term that they overwrite. A pair is overwritten once for
        each missing edge and each wire that holds one now. Other terms are overwritten once for
        each wire that holds a stray one, and, by the paper's Lemma 2.2, at least once for each
        time that two groups have yet to be joined.
        """
        is_pair = [term.bit_count() == 2 for term in wires]
        is_stray = [not p and t != h for p, t, h in zip(is_pair, wires, self.home, strict=True)]
        spare = left - 1 - missing.bit_count() - sum(is_pair)
        strays, joins = sum(is_stray), len(set(groups)) - self.components
        gates = []
        for control, target in self.gates:
            term = wires[control] ^ wires[target]
            pair = term.bit_count() == 2
            stray = not pair and term != self.home[target]
            room = spare + is_pair[target] - pair + bool(self.flags.get(term, 0) & missing)
            joins_after = joins - (groups[control] != groups[target])
            if strays - is_stray[target] + stray <= room and joins_after <= room:
                gates.append((control, target))
        return gates
