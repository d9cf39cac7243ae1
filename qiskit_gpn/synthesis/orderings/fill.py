"""Fill edges: few extra edges that turn a graph into a perfect cancellation graph.

An ordering fixes its fill, so the heuristics here only look for a good ordering.
"""

import math
from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from itertools import pairwise
from typing import Any

from qiskit_gpn.core.graph import Edge, Graph, biconnected_components, read_graph
from qiskit_gpn.core.work.budget import Budget, SearchBudgetError
from qiskit_gpn.synthesis.orderings.beam import beam_ordering
from qiskit_gpn.synthesis.orderings.chordal import maximum_cardinality_ordering
from qiskit_gpn.synthesis.orderings.elimination import least_fill_elimination, peel
from qiskit_gpn.synthesis.orderings.recognition import find_ordering

# Work for each edge: what effort 0 gets, and what each unit of effort adds, up to a limit.
_LINEAR_WORK, _SEARCH_WORK, _MOST_WORK = 12, 250, 2_500_000
_MOST_WIDTH = 1_000  # The widest beam, which only a high effort reaches.
# With more fill for each edge than this, a wider beam saves too little.
_NEAR = 0.4
_EFFORT_WHEN_ASKED = 4  # A user who calls `fill_edges` will wait longer for a good answer.
_MOST_FILL_WHEN_ASKED = 2_000_000  # It bounds the memory.


def fill_edges(graph: Any) -> list[tuple[Hashable, Hashable]]:
    """A few edges whose addition makes `graph` a perfect cancellation graph.

    The graph then has a parity network of m + n − c gates plus one for each of these. They come
    from heuristics, so fewer may be enough.

    Args:
        graph: A rustworkx graph, a networkx graph or a list of edges.

    Raises:
        SearchBudgetError: A biconnected component needs over two million edges.
    """
    numbered, labels = read_graph(graph)
    fill: list[Edge] = []
    for component, vertices in biconnected_components(numbered):
        fill += [(vertices[u], vertices[v]) for u, v in _fill_when_asked(component)]
    return [(labels[u], labels[v]) for u, v in Graph.from_edges(numbered.n, fill).edges]


def _fill_when_asked(graph: Graph) -> list[Edge]:
    if find_ordering(graph, _EFFORT_WHEN_ASKED) is not None:
        return []
    best = BestFill(graph, _MOST_FILL_WHEN_ASKED)
    best.search(_EFFORT_WHEN_ASKED)
    best.offer(maximum_cardinality_ordering(graph))
    if best.ordering is None:
        raise SearchBudgetError(f"found no fill of at most {_MOST_FILL_WHEN_ASKED:,} edges")
    return best.fill


def fill_for(graph: Graph, ordering: Sequence[int], most: float = math.inf) -> list[Edge] | None:
    """The edges that link every vertex's later neighbours, or None if they number over `most`."""
    position = {v: i for i, v in enumerate(ordering)}
    later = [
        {j for j in map(position.__getitem__, graph.neighbours[v]) if j > i}
        for i, v in enumerate(ordering)
    ]
    fill = []
    for around in later:
        for a, b in pairwise(sorted(around)):
            if b not in later[a]:
                later[a].add(b)
                fill.append((ordering[a], ordering[b]))
        if len(fill) > most:
            return None
    return fill


class BestFill:
    """The best ordering so far of a biconnected graph, among those with at most `most` fill."""

    def __init__(self, graph: Graph, most: int) -> None:
        self.graph = graph
        self.most = most
        self.ordering: list[int] | None = None
        self.fill: list[Edge] = []

    def offer(self, ordering: list[int]) -> None:
        fill = fill_for(self.graph, ordering, self.most)
        if fill is not None:
            self.ordering, self.fill, self.most = ordering, fill, len(fill) - 1

    def search(self, effort: float) -> None:
        """Try each heuristic, in a time that is linear in m at any fixed effort."""
        peeled, core, vertices = peel(self.graph, smooth=True)
        with suppress(SearchBudgetError):
            for ordering in self._core_orderings(core, effort, recognise=bool(peeled)):
                if ordering is not None:
                    self.offer(peeled + [vertices[v] for v in ordering])

    def _core_orderings(
        self, core: Graph, effort: float, recognise: bool
    ) -> Iterator[list[int] | None]:
        # Unless peeling changed the graph, recognition has been tried before it comes to fill.
        if recognise and (ordering := find_ordering(core, effort)) is not None:
            yield ordering
            return
        # The beam's own count of fill runs high, so it is not held to the best so far.
        most = 1.25 * self.most + 1
        linear = _LINEAR_WORK * (core.m + 4 * core.n)
        if effort:
            yield _nearly_chordal_ordering(core, self.most, Budget(linear * max(effort, 1)))
        work = linear + effort * min(_SEARCH_WORK * core.m, _MOST_WORK)
        budget = Budget(work)
        # The narrowest beam shows what a wider one would cost, and whether it is worth it.
        yield beam_ordering(core, 1, most, budget)
        width = min(int(budget.work / (work - budget.work)), _MOST_WIDTH)
        if width > 1 and 0 < len(self.fill) <= _NEAR * core.m:
            yield beam_ordering(core, width, most, budget)


def _nearly_chordal_ordering(graph: Graph, most: int, budget: Budget) -> list[int] | None:
    """An elimination ordering, or None once its chordal completion is clearly too large."""
    ordering: list[int] = []
    # The fill is a subset of the chordal completion, often a much smaller one.
    allowance = 4 * most
    with suppress(SearchBudgetError):
        for v, _, lacking in least_fill_elimination(graph, budget):
            allowance -= lacking
            if allowance < 0 or lacking * (graph.n - len(ordering)) > 4 * max(most, graph.m):
                return None
            ordering.append(v)
        return ordering
    return None
