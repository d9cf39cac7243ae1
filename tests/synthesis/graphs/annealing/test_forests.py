import networkx as nx
from hypothesis import given
from hypothesis import strategies as st

from qiskit_gpn.core.network import Network
from qiskit_gpn.core.scheduling import depth
from qiskit_gpn.synthesis.graphs.annealing.forest_kernel import PACE, ForestCooling
from qiskit_gpn.synthesis.graphs.annealing.forests import annealed_rounds
from qiskit_gpn.synthesis.graphs.colouring import coloured_gates
from qiskit_gpn.synthesis.graphs.ordered import greedy_order, ordered_gates
from tests.replay import assert_network
from tests.solving import graph_problem, work_of
from tests.synthesis.graphs.search_cases import assert_network_from_plus, numbered, random_graphs

KARATE = numbered(nx.karate_club_graph())


def squeeze(graph, gates, moves, *, stop=0, compiled=True):
    cooling, start = ForestCooling(0.6, 0.1, 2.0, 3.0, 4.0), Network.by("start", gates)
    budget = work_of(moves / PACE, compiled=compiled, stop=stop)
    return [found.gates for found in annealed_rounds(graph_problem(graph), start, cooling, budget)]


@given(random_graphs(14).filter(lambda graph: graph.m), st.booleans())
def test_every_round_gives_a_network(graph, from_plus):
    networks = squeeze(
        graph,
        ordered_gates(graph, greedy_order(graph), graph_problem(graph, from_plus).start),
        60_000,
    )
    assert len(networks) > 1
    for gates in networks:
        assert_network_from_plus(gates, graph)
        if not from_plus:
            assert_network(gates, graph.edges)


def test_a_hub_is_relieved_without_extra_gates():
    pairs = coloured_gates(KARATE)
    best = min(squeeze(KARATE, pairs, 1_000_000), key=depth)
    assert depth(pairs) == 2 * 17
    assert depth(best) <= 24
    assert len(best) < len(pairs)


def test_interpreted_and_compiled_agree():
    pairs = coloured_gates(KARATE)
    (gates,) = squeeze(KARATE, pairs, 20_000)
    assert [gates] == squeeze(KARATE, pairs, 20_000, compiled=False)


def test_nothing_is_tried_when_stopped_or_with_too_few_moves():
    assert squeeze(KARATE, coloured_gates(KARATE), 10**15, stop=1) == []
    assert squeeze(KARATE, coloured_gates(KARATE), 1000) == []
