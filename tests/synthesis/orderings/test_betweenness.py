from itertools import combinations, permutations

import networkx as nx
import pytest

import qiskit_gpn as gpn
from tests.synthesis.orderings.oracles import satisfies_definition

TRIPLES = ["abc", "bac", "acb"]
INSTANCES = [
    *(("abc", list(chosen)) for q in range(3) for chosen in combinations(TRIPLES, q)),
    ("abc", ["abc", "cba"]),
    ("abcd", ["abc", "bcd"]),
    ("abcd", ["abc", "acb"]),
    ("abcde", ["abc", "bcd", "ace"]),
]


def meets(order, triples):
    at = order.index
    return all(at(x) < at(y) < at(z) or at(z) < at(y) < at(x) for x, y, z in triples)


@pytest.mark.parametrize(("elements", "triples"), INSTANCES, ids=str)
def test_has_an_ordering_exactly_when_the_triples_can_be_met(elements, triples):
    graph = gpn.betweenness_graph(elements, triples)
    assert graph.num_nodes() == 2 * len(elements) + 14 * len(triples)
    ordering = gpn.perfect_cancellation_ordering(graph)
    if any(meets(order, triples) for order in permutations(elements)):
        assert satisfies_definition(nx.Graph(list(graph.edge_list())), ordering)
        assert meets([graph[v] for v in ordering if v < len(elements)], triples)
    else:
        assert ordering is None


def test_edge_count():
    p, q = 5, 3
    among_connectors, to_universal = 2 * q * (q - 1), p * (p - 1) // 2 + p * (p + 2 * q)
    graph = gpn.betweenness_graph("abcde", ["abc", "bcd", "ace"])
    assert graph.num_edges() == among_connectors + 2 * p * q + to_universal + 36 * q


@pytest.mark.parametrize(
    ("elements", "triples", "message"),
    [
        ("aab", [], "all be different"),
        ("abc", ["ab"], "three different elements"),
        ("abc", ["aba"], "three different elements"),
        ("abc", [1], "three different elements"),
        ("abc", ["abd"], "'d' in the triple"),
        (range(10_000), [], "over 10,000,000 edges"),
    ],
)
def test_bad_instances(elements, triples, message):
    with pytest.raises(ValueError, match=message):
        gpn.betweenness_graph(elements, triples)
