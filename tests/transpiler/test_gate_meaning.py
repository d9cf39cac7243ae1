"""A gate means what Qiskit's own synthesis makes of it, under the user's settings."""

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.circuit import Gate, Parameter
from qiskit.circuit.library import PauliEvolutionGate
from qiskit.quantum_info import SparsePauliOp, Statevector, random_unitary
from qiskit.synthesis import LieTrotter, QDrift, SuzukiTrotter
from qiskit.transpiler.passes import HLSConfig
from qiskit.transpiler.passes.synthesis.plugin import HighLevelSynthesisPlugin
from qiskit_aer import AerSimulator

from tests.circuits import CX, CZ, clique, ising, qaoa, run_pass
from tests.oracles import assert_equal, bound, two_qubit_gates
from tests.transpiler.entries import init, optimization, preset, stock


def after_the_pass(circuit, level=2, **options):
    return stock(run_pass(circuit, effort=0.2)[0], level, **options)


def evolution_plugin(circuit, level=2, **options):
    return stock(circuit, level, hls_config=HLSConfig(PauliEvolution=["gpn", "default"]), **options)


def evolving(formula, times=1, nested=False, time=0.7):
    field = SparsePauliOp.from_sparse_list([("Y", [q], 0.6) for q in range(4)], 4)
    circuit = QuantumCircuit(4)
    for _ in range(times):
        circuit.append(
            PauliEvolutionGate(ising(4, clique(4)) + field, time, synthesis=formula), range(4)
        )
    outer = QuantumCircuit(4).compose(circuit, wrap=nested)
    return outer.compose(bound(qaoa(clique(4))))


class Building(HighLevelSynthesisPlugin):
    def __init__(self, build):
        self.build = build

    def run(self, gate, coupling_map=None, target=None, qubits=None, **options):
        return self.build(gate)


def assert_same_meaning_and_smaller(entry, make, **options):
    theirs, ours = (
        stock(make(), 1, basis_gates=CX, **options),
        entry(make(), 1, basis_gates=CX, **options),
    )
    assert_equal(theirs, ours)
    assert two_qubit_gates(ours) < two_qubit_gates(theirs)


@pytest.mark.parametrize("entry", [preset, init, optimization])
def test_the_users_synthesizer_decides_an_evolution(entry):
    config = HLSConfig(PauliEvolution=[Building(LieTrotter(reps=3).synthesize)])
    assert_same_meaning_and_smaller(entry, lambda: evolving(LieTrotter()), hls_config=config)


@pytest.mark.parametrize("entry", [preset, init, after_the_pass, evolution_plugin])
def test_a_stale_definition_is_not_read(entry):
    def make():
        circuit = evolving(LieTrotter())
        gate = circuit.data[0].operation
        assert gate.definition.size()
        gate.synthesis = SuzukiTrotter(order=4)
        return circuit

    assert_same_meaning_and_smaller(entry, make)


@pytest.mark.parametrize("entry", [preset, init, after_the_pass, evolution_plugin])
@pytest.mark.parametrize("nested", [False, True])
@pytest.mark.parametrize("level", [0, 1, 3])
def test_a_seeded_random_formula_draws_as_it_does_for_qiskit(entry, nested, level):
    theirs, ours = (
        run(evolving(QDrift(reps=2, seed=5), 2, nested, time=0.25), level, basis_gates=CX)
        for run in (stock, entry)
    )
    assert_equal(theirs, ours, atol=1e-4)
    assert entry is evolution_plugin or level > 1 or two_qubit_gates(ours) < two_qubit_gates(theirs)


class Undefined(Gate):
    def __init__(self):
        super().__init__("mine", 4, [])

    def _define(self):
        raise RuntimeError("ask the plugin")


@pytest.mark.parametrize("entry", [preset, init, after_the_pass])
def test_a_gate_with_no_definition_is_left_to_its_synthesizer(entry):
    circuit = bound(qaoa(clique(4)))
    circuit.append(Undefined(), range(4))
    config = HLSConfig(mine=[Building(lambda _: bound(qaoa([(0, 3), (1, 2)])))])
    assert_same_meaning_and_smaller(entry, lambda: circuit, hls_config=config)


@pytest.mark.parametrize("entry", [preset, init, after_the_pass])
def test_cancelled_gates_leave_no_qubit_for_qiskit_to_borrow(entry):
    circuit = QuantumCircuit(7)
    for angle in (0.5, -0.5):
        circuit.cp(angle, 1, [5, 6])
    for edge in clique(5):
        circuit.rzz(0.2, *edge)
    circuit.mcx([4, 3, 2, 1], 0)
    assert_equal(circuit, entry(circuit, 1, basis_gates=CX))


@pytest.mark.parametrize("entry", [preset, init])
@pytest.mark.parametrize("level", [1, 2, 3])
def test_a_saved_state_has_the_users_order(entry, level):
    circuit = bound(qaoa(clique(4), 1, "cx-rz-cx"))
    circuit.swap(1, 2)
    for pair in ((0, 3), (3, 0), (0, 3)):
        circuit.cx(*pair)
    expected, simulator = Statevector(circuit), AerSimulator()
    circuit.save_statevector()
    result = entry(circuit, level, backend=simulator)
    assert expected.equiv(simulator.run(result).result().get_statevector())


@pytest.mark.parametrize("name", ["λ", "γ", "ϴ", "θ"])
def test_a_parameter_may_share_its_name_with_a_gates_own(name):
    circuit = QuantumCircuit(5)
    for i, edge in enumerate(clique(5)):
        circuit.cp(Parameter(f"w{i}"), *edge)
    shared = Parameter(name)
    circuit.cu(0.3, shared, shared, 0.1, 4, 0)
    circuit.u(0.1, shared, 0.2, 2)
    assert_equal(circuit, preset(circuit, 1, basis_gates=CZ))


@pytest.mark.parametrize("seed", range(8))
def test_a_matrix_may_be_rounded(seed):
    circuit = bound(qaoa(clique(4)))
    circuit.unitary(np.round(random_unitary(4, seed=seed).data, 9), [2, 1])
    result, _ = run_pass(circuit)
    assert_equal(circuit, result)
    assert result.count_ops()["cx"] == 9
