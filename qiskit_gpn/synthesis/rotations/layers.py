"""Ordered rotations that fall into layers of commuting terms, with one-qubit gates between."""

from collections import defaultdict

from qiskit_gpn.core.bitsets import members
from qiskit_gpn.core.graph import Graph
from qiskit_gpn.core.rotations import X_TYPE, RotationList


def layers_of(ordered: RotationList) -> list[frozenset[int]]:
    """The terms of each layer, or no layers if the rotations are of another kind."""
    layers = defaultdict(set)
    for (axis, mask), level in zip(ordered.rotations, ordered.levels, strict=True):
        if mask.bit_count() > 1:
            if axis == X_TYPE:
                return []
            layers[level].add(mask)
    is_permutation = all(mask.bit_count() == 1 for mask in ordered.outputs)
    return [frozenset(layers[level]) for level in sorted(layers)] if is_permutation else []


def graph_of(terms: frozenset[int], n: int) -> Graph:
    pairs = (list(members(mask)) for mask in terms if mask.bit_count() == 2)
    return Graph.from_edges(n, ((u, v) for u, v in pairs))
