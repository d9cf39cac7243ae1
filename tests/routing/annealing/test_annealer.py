from itertools import pairwise

import networkx as nx
import pytest

from qiskit_gpn.core.problem import FREE
from qiskit_gpn.routing.annealing.annealer import Annealer
from qiskit_gpn.routing.annealing.prices import uniform_prices
from qiskit_gpn.routing.annealing.worldline_kernel import PACE
from tests.routing.support import as_graph, assert_routed, grid, heavy_hex, line, routed
from tests.solving import work_of

GRAPH = as_graph(nx.gnp_random_graph(10, 0.5, 3))


def run(steps, compiled=True, stop=0):
    return Annealer(GRAPH, work_of(steps / PACE, compiled=compiled, stop=stop))


def test_compiled_and_interpreted_kernels_agree(monkeypatch):
    monkeypatch.setattr(Annealer, "_stages", lambda _, share: (40, int(share * 5000)))
    schedules = [
        (
            run(2e5, compiled).swaps(
                grid(4, 4), uniform_prices(grid(4, 4)), range(10), 8, fixed=False, thirds=True
            ),
            run(2e5, compiled).chain(FREE, 1.4, shallow=True),
        )
        for compiled in (True, False)
    ]
    assert schedules[0] == schedules[1]
    assert all(schedule.swaps for schedule in schedules[0])


def test_a_stopped_run_does_no_work():
    schedule = run(1e15, stop=1).swaps(
        grid(4, 4), uniform_prices(grid(4, 4)), range(10), 8, fixed=False, thirds=True
    )
    assert not schedule.swaps


def test_placement_recovers_a_hidden_grid():
    graph, device = as_graph(nx.grid_2d_graph(4, 4)), grid(6, 6)
    place = Annealer(graph, work_of(5e7 / PACE)).placement(device, uniform_prices(device))
    assert all(device.distances[place[u], place[v]] == 1 for u, v in graph.edges)


PROBLEMS = {
    "cubic": as_graph(nx.dodecahedral_graph()),
    "karate": as_graph(nx.karate_club_graph()),
    "paley": as_graph(nx.paley_graph(17).to_undirected()),
}
DEVICES = {"line": line(40), "heavy-hex": heavy_hex(3, 3), "grid": grid(8, 8)}


@pytest.mark.parametrize(
    ("problem", "device", "greedy", "annealed", "open_end"),
    [
        ("cubic", "line", 158, 117, 92),
        ("cubic", "heavy-hex", 141, 100, 86),
        ("cubic", "grid", 117, 71, 58),
        ("karate", "line", 564, 202, 150),
        ("karate", "heavy-hex", 388, 201, 150),
        ("karate", "grid", 255, 152, 136),
        ("paley", "line", 236, 190, 167),
        ("paley", "heavy-hex", 217, 191, 169),
        ("paley", "grid", 180, 142, 132),
    ],
)
def test_sizes(problem, device, greedy, annealed, open_end):
    graph, device = PROBLEMS[problem], DEVICES[device]

    def size(effort, leave_open, seed):
        network = routed(graph, device, effort=effort, open_end=leave_open, seed=seed)
        assert_routed(network, graph, device, leave_open)
        return len(network.gates)

    assert size(0, False, 0) <= greedy
    # One short run varies by a few gates with its seed, so these limits are for the best of four.
    assert any(size(0.1, False, seed) <= annealed for seed in range(4))
    assert any(size(0.1, True, seed) <= open_end for seed in range(4))


def test_native_terms_change_the_best_network():
    def native_size(network):
        """Two equal gates in a row are one native gate."""
        gates = network.gates
        return len(gates) - sum(a == b for a, b in pairwise(gates))

    graph, aware, unaware = PROBLEMS["paley"], 0, 0
    for seed in range(3):
        options = {"effort": 0.2, "seed": seed}
        native = routed(graph, grid(8, 8, native_zz=True), **options)
        assert_routed(native, graph, grid(8, 8))
        aware += native_size(native)
        unaware += native_size(routed(graph, grid(8, 8), **options))
    assert aware < 0.9 * unaware
