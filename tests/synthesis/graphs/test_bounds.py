import random
from itertools import combinations, pairwise

import networkx as nx
import pytest
from hypothesis import given

import qiskit_gpn as gpn
from qiskit_gpn.synthesis.graphs.bounds import _short_cycle_edges
from tests.synthesis.orderings.oracles import atlas, floor, graphs, numbered


def long_edges(graph):
    """The edges that lie on no cycle of three or four edges."""
    cycles = nx.simple_cycles(graph, length_bound=4)
    short = {frozenset(edge) for cycle in cycles for edge in pairwise([*cycle, cycle[0]])}
    return set(map(frozenset, graph.edges)) - short


def girth_bound(graph):
    return len(graph.edges) + (len(long_edges(graph)) + 1) // 2


def plane(order):
    return nx.Graph(list(gpn.projective_plane_graph(order).edge_list()))


def test_both_bounds_against_exact_minima():
    for graph in atlas(5):
        minimum = gpn.synthesize(graph, method="exact").size
        assert girth_bound(graph) <= gpn.lower_bound(graph) == floor(graph) <= minimum


def wandering_steps(rng):
    """(target, before, control, after) for a circuit that makes many pairs, then undoes itself."""
    terms, steps = [frozenset([v]) for v in range(8)], []
    while len(steps) < 40:
        control, target = rng.sample(range(8), 2)
        after = terms[target] ^ terms[control]
        if len(after) == 2 or (len(after) <= 4 and rng.random() < 0.2):
            steps.append((target, terms[target], terms[control], after))
            terms[target] = after
    return steps + [(target, after, c, before) for target, before, c, after in reversed(steps)]


def test_the_girth_argument_on_arbitrary_networks():
    """Each long edge that is overwritten by a new edge needs a control term of its own."""
    rng, sizes = random.Random(0), set()
    for _ in range(300):
        steps = wandering_steps(rng)
        pairs = sorted({tuple(sorted(after)) for *_, after in steps if len(after) == 2})
        graph = nx.Graph(rng.sample(pairs, min(7, len(pairs))))
        edges, long = set(map(frozenset, graph.edges)), long_edges(graph)
        made, holds_new_edge, controls = set(), {}, []
        for target, before, control, after in steps:
            is_new = after in edges - made
            if is_new and holds_new_edge.get(target) and before in long:
                controls.append(control)
            holds_new_edge[target] = is_new
            made.add(after)
        assert len(set(controls)) == len(controls)
        assert edges.isdisjoint(controls)
        sizes.update(map(len, controls))
    assert sizes == {2, 4}


@given(graphs(4, 9))
def test_short_cycle_edges(graph):
    short = _short_cycle_edges(numbered(graph), give_up=99)
    assert set(map(frozenset, graph.edges)) - set(map(frozenset, short)) == long_edges(graph)


@pytest.mark.parametrize(
    ("graph", "bound"),
    [
        (nx.empty_graph(0), 0),
        (nx.empty_graph(3), 0),
        (nx.petersen_graph(), 15 + 9),
        (nx.complete_bipartite_graph(20, 20), 400 + 39),
        (nx.hoffman_singleton_graph(), 175 + 88),
        (plane(4), 105 + 53),
        (nx.disjoint_union(plane(7), nx.complete_graph(4)), 456 + 6 + 228),
    ],
    ids=str,
)
def test_the_better_bound_is_used(graph, bound):
    assert gpn.lower_bound(graph) == bound


def test_one_short_cycle_costs_the_bound_only_its_own_edges():
    graph = nx.hoffman_singleton_graph()
    graph.add_edge(*next(pair for pair in combinations(graph[0], 2)))
    assert floor(graph) < gpn.lower_bound(graph) == girth_bound(graph)
