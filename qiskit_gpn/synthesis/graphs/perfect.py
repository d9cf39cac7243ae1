"""Algorithm 1 of Cao et al.: m + n − c gates from a perfect cancellation ordering.

Wire v holds {v, parent(v)}, and its parent steps through v's later neighbours in order. Each step
is one gate, since the old parent's wire holds {old parent, new parent} at that moment.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from qiskit_gpn.core.gf2 import Gate
from qiskit_gpn.core.graph import Graph
from qiskit_gpn.synthesis.orderings.definition import earlier_neighbours, ordered_components


def perfect_gates(graph: Graph, ordering: Sequence[int]) -> list[Gate]:
    """A perfect network, given a perfect cancellation ordering of any graph."""
    return [
        (vertices[control], vertices[target])
        for component, vertices, suborder in ordered_components(graph, ordering)
        for control, target in linked_gates(component, suborder)
    ]


def linked_gates(graph: Graph, ordering: Sequence[int]) -> list[Gate]:
    """Algorithm 1 itself, in O(m + n). The later neighbours of every vertex must be linked."""
    earlier = earlier_neighbours(graph, ordering)
    gates: list[Gate] = []
    parent: dict[int, int] = {}
    for v in ordering:
        gates += _top_down([v], ((parent.get(u, v), u) for u in earlier[v]))
        parent.update(dict.fromkeys(earlier[v], v))
    roots = [v for v in ordering if v not in parent]
    return gates + _top_down(roots, ((parent[v], v) for v in ordering if v in parent))


def _top_down(roots: list[int], forest: Iterable[Gate]) -> list[Gate]:
    """A forest's (parent, child) gates, with each wire a target before it is a control.

    Siblings go first to last, where the paper goes last to first. The gates are the same, but
    the rounds overlap, so a clique has depth about 2n instead of n²/2.
    """
    children = defaultdict(list)
    for control, target in forest:
        children[control].append(target)
    gates = [(root, child) for root in roots for child in children[root]]
    for _, wire in gates:
        if wire in children:
            gates += [(wire, child) for child in children[wire]]
    return gates
