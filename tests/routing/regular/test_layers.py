import random

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.made_to_fit import line_design, patch_design
from qiskit_gpn.core.graph import Graph, spanned_by
from tests.routing.support import assert_routed, grid, heavy_hex, line, routed


def graph_of(design, kept=1.0, extra=()):
    rng = random.Random(design.seed)
    return spanned_by([*(edge for edge in design.edges() if rng.random() < kept), *extra])[0]


def gates_by_hand(design):
    return sum(2 + swaps for *_, swaps in design.steps())


@pytest.mark.parametrize("kept", [1, 0.8])
@pytest.mark.parametrize(("n", "swaps"), [(100, 6), (61, 11), (40, 4), (30, 16)])
def test_layers_of_swaps_on_a_line_are_found_whatever_the_labels(n, swaps, kept):
    graph = graph_of(design := line_design(n, swaps, seed=n), kept)
    network = routed(graph, line(n), objective="depth", effort=0)
    assert_routed(network, graph, line(n))
    assert network.depth <= 3 * swaps + 4
    assert network.size <= gates_by_hand(design)


@pytest.mark.parametrize("n", [12, 13, 50])
def test_either_set_of_couplers_may_swap_first(n):
    design = line_design(n, 3)
    for colours in design.colours, design.colours[::-1]:
        graph = graph_of(design._replace(colours=colours))
        assert routed(graph, line(n), objective="depth", effort=0).depth <= 13


def test_two_bands_share_a_line():
    first, second = line_design(30, 2).edges(), line_design(25, 4).edges()
    graph = Graph.from_edges(55, [*first, *((30 + u, 30 + v) for u, v in second)])
    network = routed(graph, line(55), objective="depth", effort=0)
    assert_routed(network, graph, line(55))
    assert network.depth <= 16


def test_the_variables_own_order_is_tried():
    """So few edges are left that nothing else could tell the order."""
    design = line_design(60, 14)
    place = {variable: qubit for qubit, variable in design.start().items()}
    edges = [(place[u], place[v]) for u, v in random.Random(0).sample(design.edges(), 80)]
    graph = Graph.from_edges(60, [*edges, *((q, q + 1) for q in range(0, 60, 2))])
    assert routed(graph, line(60), objective="depth", effort=0).depth <= 3 * 14 + 4


def test_a_given_placement_on_the_line_is_kept():
    graph, start = graph_of(design := line_design(40, 5)), design.start()
    placement = tuple(sorted(start, key=start.get))
    network = routed(graph, line(40), start=placement, objective="depth", effort=0)
    assert (tuple(network.placement), network.depth) == (placement, 19)


def test_extra_edges_add_a_few_swaps_to_the_layers():
    start = (design := line_design(80, 4)).start()
    graph = graph_of(design, extra=[(start[q], start[q + 16]) for q in (4, 30, 57)])
    network = routed(graph, line(80), objective="depth", effort=0)
    assert_routed(network, graph, line(80))
    assert network.size <= gates_by_hand(design) + 3 * (3 * 15 + 2)


def test_fewest_gates_takes_the_same_swaps_on_an_encoded_line():
    network = routed(graph_of(line_design(100, 6)), line(100), effort=0)
    assert network.size <= 2 * (6 * 99 // 2) + 2 * 99


def test_a_line_is_found_on_a_lattice():
    graph, device = graph_of(line_design(60, 3)), heavy_hex(3, 4)
    network = routed(graph, device, objective="depth", effort=0)
    assert_routed(network, graph, device)
    assert network.depth <= 13


@pytest.mark.parametrize(("device", "swaps"), [(heavy_hex(4, 5), 3), (grid(10, 10), 2)])
def test_layers_of_swaps_on_a_lattice_take_about_the_gates_of_their_author(device, swaps):
    design = patch_design(nx.Graph(device.couplers), 90, swaps)
    network = routed(graph := graph_of(design), device, effort=0.3)
    assert_routed(network, graph, device)
    assert network.size <= 1.03 * gates_by_hand(design)


@given(st.integers(0, 10**6), st.integers(4, 40), st.integers(0, 6), st.booleans())
def test_any_band_with_edges_missing_and_added_is_routed_exactly(seed, n, swaps, open_end):
    rng = random.Random(seed)
    extra = [tuple(rng.sample(range(n), 2)) for _ in range(rng.randint(1, 3))]
    graph = graph_of(line_design(n, swaps, seed), rng.uniform(0.4, 1.2), extra)
    device, objective = rng.choice([line(n + 1), grid(5, 8)]), rng.choice(["size", "depth"])
    network = routed(graph, device, open_end=open_end, objective=objective, effort=0)
    assert_routed(network, graph, device, open_end)
