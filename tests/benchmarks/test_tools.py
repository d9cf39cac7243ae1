"""A peer that is driven wrongly would give a figure that means nothing."""

import os
from itertools import permutations

import networkx as nx
import numpy as np
import pytest
from qiskit.circuit.library import PermutationGate
from qiskit.quantum_info import Operator
from qiskit_aer import AerSimulator

import qiskit_gpn as gpn
from benchmarks.cases import device_case, layer_case
from benchmarks.problems import of_graph
from benchmarks.tools import DEVICE_TOOLS, LAYER_TOOLS

DIAMOND = of_graph(nx.diamond_graph())


def compile_with(tool, case):
    needs = {
        "TKET": "pytket.extensions.qiskit",
        "PyZX": "pyzx",
        "PHOENIX": "phoenix",
        "swap strategy": "pysat",
    }
    if tool.name == "iqm-qaoa" and "IQM_PYTHON" not in os.environ:
        pytest.skip("iqm-qaoa needs an environment of its own")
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
    pytest.importorskip("qiskit_ibm_runtime")
    case = device_case(DIAMOND, "FakeManilaV2")
    compiled = compile_with(tool, case)
    assert gpn.expected_error(compiled, case.target).total < 5
    assert distribution(compiled) == pytest.approx(distribution(case.circuit), abs=0.012)
