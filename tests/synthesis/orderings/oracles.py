"""The paper's definitions word for word, on networkx graphs, and ways to make test graphs."""

import random
from functools import cache
from itertools import combinations, pairwise

import networkx as nx
from hypothesis import strategies as st

from qiskit_gpn.core.graph import read_graph


def satisfies_definition(graph, ordering):
    if len(ordering) != len(graph) or set(ordering) != set(graph):
        return False
    for i, v in enumerate(ordering):
        later = [u for u in ordering[i + 1 :] if u in graph[v]]
        if all(graph.has_edge(*pair) for pair in pairwise(later)):
            continue
        for component in nx.connected_components(nx.restricted_view(graph, [v], [])):
            if not all(graph.has_edge(*p) for p in pairwise(u for u in later if u in component)):
                return False
    return True


def has_ordering(graph):
    """Try every ordering of every biconnected component, from its end."""
    near = {v: set(graph[v]) for v in graph}

    def completes(left, suffix):
        return not left or any(
            completes(left - {v}, [v, *suffix])
            for v in left
            if all(b in near[a] for a, b in pairwise(u for u in suffix if u in near[v]))
        )

    return all(completes(block, []) for block in nx.biconnected_components(graph))


def floor(graph):
    return len(graph.edges) + len(graph) - nx.number_connected_components(graph)


def numbered(graph):
    """The package's form of a graph whose vertices are 0..n-1, in that order."""
    assert list(graph) == list(range(len(graph)))
    return read_graph(graph)[0]


def shuffled(graph, seed=0):
    """The same graph on 0..n-1, numbered at random."""
    number = dict(
        zip(graph, random.Random(seed).sample(range(len(graph)), len(graph)), strict=True)
    )
    result = nx.empty_graph(len(graph))
    result.add_edges_from((number[u], number[v]) for u, v in graph.edges)
    return result


@cache
def atlas(most_vertices):
    """Every graph of up to that many vertices, once."""
    return [nx.freeze(shuffled(g)) for g in nx.graph_atlas_g() if len(g) <= most_vertices]


@cache
def decided_atlas():
    """Every graph of up to seven vertices, and whether it has an ordering."""
    return [(graph, has_ordering(graph)) for graph in atlas(7)]


def k_tree(n, k, seed):
    rng = random.Random(seed)
    graph, cliques = nx.complete_graph(k), [tuple(range(k))]
    for v in range(k, n):
        base = rng.choice(cliques)
        graph.add_edges_from((u, v) for u in base)
        cliques += [(*rest, v) for rest in combinations(base, k - 1)]
    return shuffled(graph, seed)


@st.composite
def graphs(draw, least=1, most=8):
    density = draw(st.sampled_from([0.6, 0.5, 0.7, 0.3, 0.85]))
    return nx.gnp_random_graph(draw(st.integers(least, most)), density, draw(st.integers(0, 9999)))
