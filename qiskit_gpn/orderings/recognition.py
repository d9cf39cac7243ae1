"""Decide whether a graph is a perfect cancellation graph."""

from .chordal import maximum_cardinality_ordering
from .definition import is_linked
from .graph import Graph


def find_ordering(graph: Graph, effort: float) -> list[int] | None:
    """A perfect cancellation ordering, or None if none was found."""
    ordering = maximum_cardinality_ordering(graph)
    return ordering if is_linked(graph, ordering) else None
