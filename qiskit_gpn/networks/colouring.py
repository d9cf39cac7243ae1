"""The 2m network: two CX for each edge, one matching after another."""

import rustworkx as rx

from qiskit_gpn.networks.network import Gate
from qiskit_gpn.orderings.graph import Edge, Graph


def coloured_gates(graph: Graph) -> list[Gate]:
    """2m gates at depth at most 2(Δ + 1), where Δ is the largest degree."""
    colours = rx.graph_misra_gries_edge_color(graph.to_rustworkx())
    order = sorted(range(graph.m), key=colours.__getitem__)
    return [graph.edges[edge] for edge in order for _ in range(2)]


def open_coloured_gates(graph: Graph, root: int) -> list[Gate]:
    """2m − (n − 1) gates that leave a spanning tree of a connected graph open. `root` is kept."""
    tree = _spanning_tree(graph, root)
    in_tree = {(min(edge), max(edge)) for edge in tree}
    rest = Graph(graph.n, tuple(edge for edge in graph.edges if edge not in in_tree))
    return coloured_gates(rest) + tree[::-1]


def _spanning_tree(graph: Graph, root: int) -> list[Edge]:
    """(parent, child) pairs, breadth first."""
    tree, reached, queue = [], {root}, [root]
    for parent in queue:
        children = sorted(graph.neighbours[parent] - reached)
        reached.update(children)
        queue += children
        tree += [(parent, child) for child in children]
    return tree
