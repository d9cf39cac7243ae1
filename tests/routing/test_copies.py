from itertools import permutations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qiskit_gpn.routing.copies import Pattern, best_copy
from tests.routing.support import grid


@given(seed=st.integers(0, 10**6))
def test_a_small_pattern_gets_the_copy_that_brute_force_finds(seed):
    rng, device = np.random.default_rng(seed), grid(2, 3)
    table = np.full((6, 6), np.inf)
    for pair in device.errors:
        table[pair] = rng.random()
    sites, edges = rng.random((4, 6)), list(nx.path_graph(3).edges)
    weights = rng.random(2)

    def cost(place):
        links = sum(w * table[place[u], place[v]] for w, (u, v) in zip(weights, edges, strict=True))
        return links + sum(sites[v, q] for v, q in enumerate(place))

    pattern = Pattern(sites, [(u, v, w, table) for w, (u, v) in zip(weights, edges, strict=True)])
    found = best_copy(pattern, device, [0, 1, 2, 3], 1)
    assert len(set(found)) == 4
    assert cost(found) == pytest.approx(min(map(cost, permutations(range(6), 4))))
