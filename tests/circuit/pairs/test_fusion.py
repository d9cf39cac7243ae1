import math
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st
from qiskit import QuantumCircuit
from qiskit.circuit import Parameter
from qiskit.converters import circuit_to_dag, dag_to_circuit

from qiskit_gpn.planning.target.hardware import Hardware
from qiskit_gpn.planning.target.pairs import in_native_pairs
from tests.circuits import CX, STANDARD
from tests.oracles import assert_equal, two_qubit_gates
from tests.ordered_circuits import PAIR_GATES

A, B = Parameter("a"), Parameter("b")


def rewritten(circuit, gates=CX):
    result = dag_to_circuit(in_native_pairs(circuit_to_dag(circuit), Hardware(gates)))
    assert_equal(circuit, result)
    return result


@pytest.mark.parametrize("gates", [CX, ["rz", "rx", "iswap"], ["rz", "rx", "cz", "iswap"]])
@given(seed=st.integers(0, 10**6))
def test_any_run_keeps_its_unitary(gates, seed):
    rng, circuit = random.Random(seed), QuantumCircuit(2)
    names = ["rxx", "ryy", "rzz"] * 2 + [
        "rzx",
        "swap",
        "cx",
        "cx",
        "cp",
        "xx_plus_yy",
        "h",
        "s",
        "rz",
        "rx",
    ]
    for name in rng.choices(names, k=rng.randint(2, 8)):
        angles = rng.choices([A, B, 2 * A + 1, 0.3, math.pi / 2], k=len(STANDARD[name].params))
        circuit.append(
            STANDARD[name].base_class(*angles), rng.sample(range(2), STANDARD[name].num_qubits)
        )
    rewritten(circuit, gates)


@pytest.mark.parametrize("spelling", PAIR_GATES)
def test_a_mixer_gate_takes_two_or_three_cx_and_a_swap_or_a_cost_term_makes_three(spelling):
    circuit = QuantumCircuit(2)
    PAIR_GATES[spelling](circuit, A, 0, 1)
    assert rewritten(circuit).count_ops()["cx"] == (3 if spelling == "heisenberg" else 2)
    circuit.rzz(B, 1, 0)
    assert two_qubit_gates(rewritten(circuit)) == 3
    circuit.swap(0, 1)
    assert rewritten(circuit).count_ops()["cx"] == 3


def test_yz_and_zy_take_two():
    circuit = QuantumCircuit(2)
    for qubit in (0, 1):
        circuit.sx(qubit)
        circuit.rzz(A, 0, 1)
        circuit.sxdg(qubit)
    assert rewritten(circuit).count_ops()["cx"] == 2


def test_rotations_that_do_not_commute_stay_apart():
    circuit = QuantumCircuit(2)
    circuit.rzz(A, 0, 1)
    circuit.rzx(B, 0, 1)
    assert rewritten(circuit) == circuit


def test_a_symbolic_rotation_is_two_iswaps():
    circuit = QuantumCircuit(2)
    circuit.rzz(A, 0, 1)
    result = rewritten(circuit, ["rz", "rx", "iswap"])
    assert result.count_ops()["iswap"] == two_qubit_gates(result) == 2
