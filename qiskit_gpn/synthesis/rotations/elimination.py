"""Bring the outputs onto wires by Gaussian elimination along couplers, when the search cannot.

A wire whose removal leaves the rest connected gets its output's Z mask and X mask, each gathered
along a tree, and takes no further part.
"""

import rustworkx as rx

from qiskit_gpn.core.device import ALL_TO_ALL
from qiskit_gpn.core.gf2 import Gate
from qiskit_gpn.core.graph import breadth_first
from qiskit_gpn.core.problem import End, RotationProblem
from qiskit_gpn.core.rotations import X_TYPE, PauliRotation, Playback


def eliminate(problem: RotationProblem, playback: Playback) -> list[Gate]:
    """The gates, which are applied to `playback` too."""
    n, gates, is_full = len(problem.wires), list[Gate](), not problem.needs_routing
    outputs = {wire: problem.outputs[i::n] for i, wire in enumerate(problem.wires)}
    graph = rx.generators.complete_graph(n) if is_full else problem.device.graph.to_rustworkx()
    while outputs:
        supports = {h: [_support(playback, mask) for mask in pair] for h, pair in outputs.items()}
        leaves = set(graph.node_indices()) - (set() if is_full else rx.articulation_points(graph))
        root, home = _cheapest(problem, supports, leaves)
        for output in outputs.pop(home):
            found = _gathering(graph, root, _support(playback, output), output.axis)
            playback.apply(found)
            gates += found
        graph.remove_node(root)
    return gates


def _support(playback: Playback, rotation: PauliRotation) -> set[int]:
    others = playback.masks[1 - rotation.axis]
    return {wire for wire, mask in others.items() if (mask & rotation.mask).bit_count() % 2}


def _cheapest(
    problem: RotationProblem, supports: dict[int, list[set[int]]], leaves: set[int]
) -> tuple[int, int]:
    """A wire to settle, and the output for it."""

    def cost(root: int, home: int) -> int:
        others = [wire for support in supports[home] for wire in support if wire != root]
        if problem.device is ALL_TO_ALL:
            return len(others)
        return int(problem.device.distances[root, others].sum())

    if problem.end is End.RESTORED:
        choices = [(root, root) for root in leaves]
    else:
        choices = [(root, home) for home, (z, _) in supports.items() for root in z & leaves]
    return min(choices, key=lambda choice: (cost(*choice), choice))


def _gathering(graph: rx.PyGraph, root: int, support: set[int], axis: int) -> list[Gate]:
    """Fill the gaps of a tree, leaves first, and then clear all of it but the root.

    The root is never cleared into, so a mask of the other type that it holds alone stays there.
    """
    links = _tree(graph, root, support)
    steps = []
    for parent, child in links:
        if parent not in support:
            support.add(parent)
            steps.append((child, parent))
    steps += links
    return [(source, wire) if axis == X_TYPE else (wire, source) for source, wire in steps]


def _tree(graph: rx.PyGraph, root: int, support: set[int]) -> list[Gate]:
    """The (parent, child) links, children first, of a breadth-first tree to the support."""
    found, missing = breadth_first(graph.neighbors, root), support - {root}
    links = []
    while missing:
        links.append(link := next(found))
        missing.discard(link[1])
    needed = set(support)
    for parent, child in reversed(links):
        needed.update([parent] * (child in needed))
    return [link for link in reversed(links) if link[1] in needed]
