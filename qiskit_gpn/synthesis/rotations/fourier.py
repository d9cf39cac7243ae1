"""Recognise the QFT and its inverse, exact or truncated, and build them all-to-all or on a line.

Each variable has one X-type rotation, which follows its terms with the variables before it and
precedes those with the variables after it. That rotation needs the variable on one wire alone.
"""

from collections.abc import Sequence

from qiskit_gpn.core.bitsets import members
from qiskit_gpn.core.gf2 import Gate
from qiskit_gpn.core.graph import Graph
from qiskit_gpn.core.rotations import X_TYPE, RotationList
from qiskit_gpn.synthesis.rotations.layers import graph_of, layers_of


def are_fans(layers: Sequence[Graph]) -> bool:
    """Whether at least half of the layers are stars, as in the QFT and circuits built on it."""
    return 2 * sum(max(map(len, g.neighbours)) == g.m for g in layers) >= len(layers)


def wide_graphs(ordered: RotationList) -> list[Graph]:
    """The layers as graphs, if they are those of two-body QAOA and not those of a QFT."""
    layers = layers_of(ordered)
    graphs = [graph_of(layer, ordered.n) for layer in layers]
    is_two_body = sum(graph.m for graph in graphs) == sum(map(len, layers))
    return graphs if is_two_body and not are_fans(graphs) else []


def fourier_form(ordered: RotationList) -> tuple[list[int], Graph] | None:
    """The order of the variables and the graph of their terms, if this looks like a QFT."""
    layers, turn, last = layers_of(ordered), dict[int, float](), dict[int, float]()
    for (axis, mask), level in zip(ordered.rotations, ordered.levels, strict=True):
        if axis == X_TYPE and turn.setdefault(mask.bit_length() - 1, level) != level:
            return None
        for v in members(mask) if mask.bit_count() > 1 else ():
            last[v] = max(last.get(v, 0), level + 0.5)
    graph = graph_of(frozenset().union(*layers), ordered.n)
    if len(layers) < 2 or graph.m != sum(map(len, layers)) or len(last) < ordered.n:
        return None
    return sorted(last, key=(last | turn).__getitem__), graph


def fan_gates(order: Sequence[int], graph: Graph) -> list[Gate]:
    """m + n − 1 gates. On the later wires, each variable takes the place of the one before."""
    gates: list[Gate] = []
    holding: list[int] = []
    for i, v in enumerate(order):
        later = [u for u in order[i + 1 :] if u in graph.neighbours[v]]
        gates += [(v, u) for u in holding if u in later]
        gates += [(order[i - 1], u) for u in holding if u not in later]
        gates += [(v, u) for u in later if u not in holding]
        holding = later
    return gates


def band_gates(order: Sequence[int], graph: Graph) -> list[Gate]:
    """About two gates a term, with the variables in their order on a line. None of them moves.

    The finished wires hold a chain. Each new variable is carried back along it, and out again.
    """
    gates: list[Gate] = []
    place = {v: i for i, v in enumerate(order)}
    for i, v in enumerate(order[1:], 1):
        first = min(i - 1, *(place[u] for u in graph.neighbours[v]))
        there = [(order[j], order[j - 1]) for j in range(i, first, -1)]
        gates += there + there[::-1] + there[:1] * (i + 1 < len(order))
    return gates + [(order[j], order[j - 1]) for j in range(len(order) - 2, 0, -1)]
