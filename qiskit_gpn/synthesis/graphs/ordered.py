"""A network from any order of the vertices: Algorithms 1 and 2 of Cao et al. in one.

Wire k holds {k, parent}, and its parent steps through k's earlier neighbours in order. The step
from j to i is one gate if j and i are adjacent, since wire i then holds {i, j} in its turn.
Otherwise k closes and reopens, at one gate more; or, when three or more wires take that same step,
wire i fetches {i, j} for them all, at two gates more.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from qiskit_gpn.core.gf2 import Gate
from qiskit_gpn.core.graph import Graph
from qiskit_gpn.core.problem import Start
from qiskit_gpn.synthesis.orderings.chordal import maximum_cardinality_ordering
from qiskit_gpn.synthesis.orderings.definition import earlier_neighbours


def greedy_order(graph: Graph) -> list[int]:
    """Each next vertex has the most neighbours before it. This is perfect on a chordal graph."""
    return maximum_cardinality_ordering(graph)[::-1]


def ordered_gates(graph: Graph, order: Sequence[int], start: Start = Start.INPUTS) -> list[Gate]:
    """At most 2m gates, in linear time. From |+>, wires start at their first parent.

    Each vertex has a turn, in which wires first arrive under it and then leave it.
    """
    parents = earlier_neighbours(graph, order)
    # Later wires go first, so a wire has served the others by the time it moves itself.
    moving = [k for k in reversed(order) if parents[k]]
    leaving: list[list[Gate]] = [[] for _ in range(graph.n)]
    detours: list[dict[int, list[int]]] = [defaultdict(list) for _ in range(graph.n)]
    for k in moving:
        for j, i in pairwise(parents[k]):
            if j in graph.neighbours[i]:
                leaving[j].append((i, k))
            else:
                detours[j][i].append(k)
        leaving[parents[k][-1]].append((parents[k][-1], k))

    gates = [] if start is Start.PLUS else [(parents[k][0], k) for k in moving]
    arriving: list[list[Gate]] = [[] for _ in range(graph.n)]
    for j in order:
        gates += arriving[j] + leaving[j]
        for i, wires in detours[j].items():
            steps = [(i, k) for k in wires]
            if len(wires) > 2:
                arriving[i] += [(j, i), *steps, (j, i)]
            else:
                gates += [(j, k) for k in wires]
                arriving[i] += steps
    return gates
