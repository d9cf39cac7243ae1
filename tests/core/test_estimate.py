"""A network's estimate is the expected error of the circuit that it becomes."""

import networkx as nx
import pytest
from qiskit.transpiler import CouplingMap, InstructionProperties

import qiskit_gpn as gpn
from qiskit_gpn.core.estimate import Estimate
from qiskit_gpn.core.network import Network
from qiskit_gpn.core.problem import End, GraphProblem
from qiskit_gpn.core.work.budget import Budget
from qiskit_gpn.planning.methods import solve
from qiskit_gpn.planning.target.hardware import Hardware
from tests.devices import calibrated
from tests.oracles import error_of
from tests.routing.support import as_graph


@pytest.mark.parametrize("layers", [1, 2, 3])
def test_it_is_close_to_the_error_of_the_finished_circuit(layers):
    graph, target = nx.gnp_random_graph(8, 0.6, 1), calibrated(CouplingMap.from_grid(3, 4))
    hardware = Hardware.of_target(target)
    problem = GraphProblem(
        as_graph(graph), end=End.PERMUTED, device=hardware.device, repeats=layers
    )
    network = solve(
        problem, hardware.read_options(objective="fidelity").objective, Budget(effort=0)
    )
    circuit = gpn.qaoa_circuit(graph, reps=layers).measure_all(inplace=False)
    compiled = gpn.generate_pass_manager(2, target, objective="fidelity", effort=0).run(circuit)
    estimate = Estimate(network, hardware.device, problem).error
    assert estimate == pytest.approx(error_of(compiled, target), rel=0.1)


def test_a_slow_coupler_makes_its_neighbours_wait():
    target = calibrated(CouplingMap.from_line(4), spread=0)
    for pair in (1, 2), (2, 1):
        target.update_instruction_properties("cz", pair, InstructionProperties(9e-7, 4e-3))
    device = Hardware.of_target(target).device.without([(2, 3)]).restricted([2, 1, 0])
    network = Network.by("", [(2, 1), (0, 1), (2, 1)], range(3))
    assert Estimate(network, device).timeline.idle[2] == pytest.approx(9e-7)
    assert Estimate(network, device.averaged).timeline.idle[2] == pytest.approx(1e-7)
