"""A peer that is driven wrongly would give a figure that means nothing."""

from itertools import permutations

import networkx as nx
import numpy as np
import pytest
from qiskit.circuit.library import PermutationGate
from qiskit.quantum_info import Operator
from qiskit_aer import AerSimulator

from benchmarks.cases import device_case, layer_case
from benchmarks.measure import success_probability
from benchmarks.problems import device, of_graph
from benchmarks.tools import DEVICE_TOOLS, LAYER_TOOLS

DIAMOND = of_graph(nx.diamond_graph())


def compile_with(tool, case):
    needs = {"TKET": "pytket.extensions.qiskit", "PyZX": "pyzx"}
    if tool.name in needs:
        pytest.importorskip(needs[tool.name])
    if tool.name == "MCTS":
        from qiskit.transpiler.passes.synthesis import hls_plugins

        if not hasattr(hls_plugins, "PauliEvolutionSynthesisMcts"):
            pytest.skip("this Qiskit has no MCTS synthesizer")
    return tool.compile(case)


def name_of(tool):
    return f"{tool.name} {tool.setting}"


@pytest.mark.parametrize("tool", LAYER_TOOLS, ids=name_of)
def test_a_layer_is_right_up_to_phase_and_permutation(tool):
    case = layer_case(DIAMOND)
    compiled, wanted = Operator(compile_with(tool, case)), Operator(case.circuit)
    orders = [Operator(PermutationGate(order)) for order in permutations(range(4))]
    assert any((compiled @ a).equiv(b @ wanted) for a in orders for b in orders)


def distribution(circuit):
    counts = AerSimulator().run(circuit, shots=20_000, seed_simulator=1).result().get_counts()
    return np.array([counts.get(f"{bits:04b}", 0) for bits in range(16)]) / 20_000


@pytest.mark.parametrize("tool", DEVICE_TOOLS, ids=name_of)
def test_a_routed_circuit_has_the_same_outcomes(tool):
    case = device_case(DIAMOND, "line")
    compiled = compile_with(tool, case)
    assert 0 < success_probability(compiled, case.target) < 1
    assert distribution(compiled) == pytest.approx(distribution(case.circuit), abs=0.012)


def test_success_probability_multiplies_the_error_rates():
    circuit = device_case(DIAMOND, "line").circuit.copy_empty_like()
    circuit.sx(0)
    circuit.cz(0, 1)
    circuit.barrier()
    circuit.measure(1, 0)
    assert success_probability(circuit, device("line")) == pytest.approx(0.9997 * 0.997 * 0.99)
