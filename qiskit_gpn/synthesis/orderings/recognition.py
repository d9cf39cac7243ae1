"""Decide whether a graph is a perfect cancellation graph, and find an ordering if it is."""

from collections.abc import Callable, Hashable
from contextlib import suppress
from functools import partial
from itertools import pairwise, product, zip_longest
from typing import Any

import rustworkx as rx

from qiskit_gpn.core.graph import Graph, biconnected_components, read_graph
from qiskit_gpn.core.work.budget import Budget, SearchBudgetError
from qiskit_gpn.synthesis.orderings.beam import beam_ordering
from qiskit_gpn.synthesis.orderings.chordal import maximum_cardinality_ordering
from qiskit_gpn.synthesis.orderings.decomposition import nice_decomposition
from qiskit_gpn.synthesis.orderings.definition import is_linked
from qiskit_gpn.synthesis.orderings.elimination import peel
from qiskit_gpn.synthesis.orderings.obstructions import has_hole, has_split_neighbourhood
from qiskit_gpn.synthesis.orderings.search import search_ordering
from qiskit_gpn.synthesis.orderings.treewidth import MOST_WIDTH, treewidth_ordering

_Decider = Callable[[Graph], list[int] | None]

# Work for each method that is tried on a biconnected component: when a user asks for an answer,
# and the most while compiling, for each unit of effort. That for each edge comes on top.
_WORK_WHEN_ASKED = 10_000_000
_WORK_WHILE_COMPILING = 80_000
_WORK_PER_EDGE = 8
# A large graph this narrow goes to the treewidth program first, whose time stays linear.
_LARGE = 50
_NARROW = 4


def perfect_cancellation_ordering(graph: Any, *, method: str = "auto") -> list[Hashable] | None:
    """A perfect cancellation ordering of `graph`, or None if it is proven to have none.

    Args:
        graph: A rustworkx graph, a networkx graph or a list of edges.
        method: "auto" tries the quick cases and then whichever search suits the graph.
            "treewidth" runs only the dynamic program over a tree decomposition.

    Raises:
        SearchBudgetError: The search gave up. The problem is NP-complete.
    """
    deciders: dict[str, _Decider] = {"auto": _decide_when_asked, "treewidth": _treewidth_only}
    if method not in list(deciders):
        raise ValueError(f"method must be one of 'auto', 'treewidth', got {method!r}")
    numbered, labels = read_graph(graph)
    ordering = _by_component(numbered, deciders[method])
    return None if ordering is None else [labels[v] for v in ordering]


def decide_ordering(graph: Graph) -> list[int] | None:
    """An ordering, or None if there is none. Raises SearchBudgetError if it cannot tell."""
    return _by_component(graph, _decide_when_asked)


def find_ordering(graph: Graph, effort: float) -> list[int] | None:
    """An ordering, or None if none was found. At effort 0 only the linear-time cases are tried."""
    if ordering := _quick_ordering(graph):
        return ordering
    decide = partial(_decide_briefly, effort=effort) if effort else _quick_ordering
    with suppress(SearchBudgetError):
        return _by_component(graph, decide)
    return None


def _by_component(graph: Graph, decide: _Decider) -> list[int] | None:
    """Merge orderings of the biconnected components. They meet in a tree, so they never clash."""
    precedence: rx.PyDiGraph = rx.PyDiGraph()
    precedence.add_nodes_from(range(graph.n))
    undecided = None
    for component, vertices in sorted(biconnected_components(graph), key=lambda part: part[0].m):
        try:
            ordering = decide(component)
        except SearchBudgetError as error:
            undecided = error  # Another component may still prove that there is none.
            continue
        if ordering is None:
            return None
        precedence.add_edges_from_no_data(list(pairwise(vertices[v] for v in ordering)))
    if undecided:
        raise undecided
    return list(rx.topological_sort(precedence))


def _quick_ordering(graph: Graph) -> list[int] | None:
    """An ordering of a chordal graph, or of one with ⌊n/2⌋ universal vertices, in O(m + n)."""
    universal = [v for v, around in enumerate(graph.neighbours) if len(around) == graph.n - 1]
    if len(universal) >= graph.n // 2:
        others = sorted(set(range(graph.n)) - set(universal))
        return [v for pair in zip_longest(others, universal) for v in pair if v is not None]
    ordering = maximum_cardinality_ordering(graph)
    return ordering if is_linked(graph, ordering) else None


def _decide_briefly(graph: Graph, effort: float) -> list[int] | None:
    # A circuit can hold thousands of tiny graphs, so theirs is a smaller share.
    work = min(_WORK_WHILE_COMPILING, 5 * graph.n**3)
    return _decide(graph, effort * (work + _WORK_PER_EDGE * graph.m))


def _decide_when_asked(graph: Graph) -> list[int] | None:
    return _decide(graph, _WORK_WHEN_ASKED + _WORK_PER_EDGE * graph.m)


def _decide(graph: Graph, work: float) -> list[int] | None:
    """The answer for a biconnected graph. Raises SearchBudgetError if it cannot tell."""
    if has_split_neighbourhood(graph):
        return None
    if ordering := _quick_ordering(graph):
        return ordering
    peeled, core, vertices = peel(graph)
    if peeled and has_split_neighbourhood(core):
        return None
    ordering = _decide_core(core, work)
    return None if ordering is None else peeled + [vertices[v] for v in ordering]


def _decide_core(core: Graph, work: float) -> list[int] | None:
    if core.n > _LARGE:
        with suppress(SearchBudgetError):
            budget = Budget(min(40 * work, work + 2_000 * core.n))
            return _by_treewidth(core, budget, most_width=_NARROW)
    # Which method is quick cannot be told beforehand, so all get a short turn before a long one.
    turns = [work / 30, work] if work > _WORK_WHEN_ASKED else [work]
    methods: list[Callable[[Graph, Budget], list[int] | None]]
    methods = [_by_beam, _by_hole, search_ordering, _by_treewidth]
    for turn, method in product(turns, methods):
        with suppress(SearchBudgetError):
            return method(core, Budget(turn))
    raise SearchBudgetError(
        "could not decide whether there is a perfect cancellation ordering: the search ran out "
        f"of work on a part of the graph with {core.n} vertices and {core.m} edges"
    )


def _by_beam(graph: Graph, budget: Budget) -> list[int]:
    for width in (1, 8, 64):
        if ordering := beam_ordering(graph, width, 0, budget):
            return ordering
    raise SearchBudgetError("a beam that finds no ordering proves nothing")


def _by_hole(graph: Graph, budget: Budget) -> None:
    if not has_hole(graph, budget):
        raise SearchBudgetError("a graph without holes may still have no ordering")


def _treewidth_only(graph: Graph) -> list[int] | None:
    return _by_treewidth(graph, Budget(_WORK_WHEN_ASKED + 5_000 * graph.n))


def _by_treewidth(graph: Graph, budget: Budget, most_width: int = MOST_WIDTH) -> list[int] | None:
    nodes = nice_decomposition(graph, most_width, budget)
    if nodes is None:
        raise SearchBudgetError(
            f"the treewidth program needs a tree decomposition of width at most {most_width}, "
            "and found none; try method='auto'"
        )
    return treewidth_ordering(graph, nodes, budget)
