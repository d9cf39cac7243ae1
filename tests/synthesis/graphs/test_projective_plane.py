import networkx as nx
import numpy as np
import pytest
import rustworkx as rx

import qiskit_gpn as gpn


@pytest.mark.parametrize("order", [2, 3, 4, 5, 7, 8, 9, 16, 25, 27])
def test_the_axioms_of_a_plane(order):
    size = order**2 + order + 1
    adjacency = rx.adjacency_matrix(gpn.projective_plane_graph(order))
    incidence = adjacency[:size, size:]
    assert adjacency.shape == (2 * size, 2 * size)
    assert adjacency.sum() == 2 * incidence.sum()
    # Each point is on order + 1 lines and any two share one. The same holds for lines.
    expected = order * np.eye(size) + 1
    assert (incidence @ incidence.T == expected).all()
    assert (incidence.T @ incidence == expected).all()


def test_the_fano_plane_gives_the_heawood_graph():
    graph = nx.Graph(list(gpn.projective_plane_graph(2).edge_list()))
    assert nx.is_isomorphic(graph, nx.heawood_graph())


@pytest.mark.parametrize("order", [-2, 0, 1, 6, 12, 100, 131, 10**30, 2.0, "4"])
def test_orders_that_are_refused(order):
    with pytest.raises(ValueError, match="must be a prime power"):
        gpn.projective_plane_graph(order)
