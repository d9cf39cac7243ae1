import math
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st
from qiskit import QuantumCircuit
from qiskit.circuit import Parameter
from qiskit.converters import circuit_to_dag, dag_to_circuit

from qiskit_gpn.circuit.pulses import with_fewer_pulses
from tests.circuits import STANDARD
from tests.oracles import assert_equal


def saved(circuit):
    return dag_to_circuit(with_fewer_pulses(circuit_to_dag(circuit)))


def pulses(circuit):
    return sum(circuit.count_ops().get(name, 0) for name in ("sx", "x"))


@pytest.mark.parametrize("entangler", ["cz", "cx", "ecr", "iswap"])
@given(seed=st.integers(0, 10**6))
def test_the_unitary_stays_and_no_pulse_is_added(entangler, seed):
    rng, circuit = random.Random(seed), QuantumCircuit(3, global_phase=0.2)
    angles = [math.pi / 2, math.pi, -math.pi / 2, 0.3, 2 * Parameter("t") + 1]
    for name in rng.choices(["rz", "rz", "sx", "x", entangler], k=30):
        gate = STANDARD[name].base_class(*[rng.choice(angles)] * (name == "rz"))
        circuit.append(gate, rng.sample(range(3), gate.num_qubits))
    result = saved(circuit)
    assert_equal(circuit, result)
    assert pulses(result) <= pulses(circuit)


def test_pulses_meet_through_the_gates_between_them():
    circuit = QuantumCircuit(2)
    for _ in range(4):
        circuit.x(0)
        circuit.sx(1)
        circuit.rz(Parameter(f"t{len(circuit)}"), 0)
        circuit.cx(0, 1)
    assert pulses(saved(circuit)) == 0


def test_nothing_passes_a_barrier_or_a_measurement():
    circuit = QuantumCircuit(1, 1)
    circuit.x(0)
    circuit.barrier()
    circuit.x(0)
    circuit.measure(0, 0)
    circuit.x(0)
    assert [item.name for item in saved(circuit).data] == [item.name for item in circuit.data]
