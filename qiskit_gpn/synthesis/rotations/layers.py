"""Ordered rotations that fall into layers of commuting terms, with one-qubit gates between."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace

from qiskit_gpn.core.bitsets import members
from qiskit_gpn.core.graph import Graph
from qiskit_gpn.core.network import Network
from qiskit_gpn.core.problem import RotationProblem, Start
from qiskit_gpn.core.rotations import X_TYPE, RotationList
from qiskit_gpn.synthesis.rotations.networks import network_of

_MANY_TERMS = 500
"""From here on, a search through two layers would be too narrow to gain by it."""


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


def with_shared_layers(
    problem: RotationProblem, solve: Callable[[RotationProblem], Network | None]
) -> Network | None:
    """Equal layers are solved one or two at a time, and run forwards and backwards in turn."""
    layers, ordered = layers_of(problem.ordered), problem.ordered
    if len(set(layers)) != 1 or len(layers) <= (1 if len(layers[0]) > _MANY_TERMS else 3):
        return solve(problem)
    together = 1 if len(layers) % 2 or len(layers[0]) > _MANY_TERMS else 2
    on_levels = list(zip(ordered.rotations, ordered.levels, strict=True))
    last = sorted({level for one, level in on_levels if one.mask in layers[0]})[together - 1]
    first = tuple(one for one, level in on_levels if level <= last)
    unit = RotationList(first, tuple(1 << v for v in range(problem.n)))
    repeats = len(layers) // together
    found = solve(replace(problem, start=Start.INPUTS, ordered=unit, repeats=repeats))
    if found is None:
        return None
    placed = replace(problem, placement=tuple(found.placement))
    return network_of(found.method, placed, found.repeated(repeats).gates) or solve(problem)
