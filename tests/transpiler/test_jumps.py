"""Loops that a `break` or a `continue` can leave, judged by the bits that Aer measures."""

import random
from functools import partial

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit import QuantumCircuit
from qiskit.transpiler import CouplingMap, PassManager, TranspilerError
from qiskit.transpiler.basepasses import TransformationPass
from qiskit_aer import AerSimulator

import qiskit_gpn as gpn
from tests.circuits import CZ, clique
from tests.devices import with_control_flow
from tests.oracles import assert_runs_on, two_qubit_gates
from tests.transpiler.entries import init, layout, optimization, preset, routing, stock

N = 5
LINE = with_control_flow(CZ, CouplingMap.from_line(7))
GRID = with_control_flow(["rz", "sx", "x", "cx"], CouplingMap.from_grid(2, 4))


def add_body(circuit, rng, depth, *, in_loop):
    """Gates that keep basis states, so that one shot shows everything."""
    for _ in range(rng.randint(2, 5)):
        a, b = rng.sample(range(N), 2)
        kind = rng.choice(["cx", "cx", "swap", "x", "layer", *["body"] * 3 * (depth < 3)])
        if kind == "body":
            add_control_flow(circuit, rng, depth + 1, in_loop=in_loop)
        elif kind == "layer":
            for edge in clique(4):
                circuit.rzz(0.3, *edge)
        else:
            getattr(circuit, kind)(*[a, b][: 1 if kind == "x" else 2])
    if in_loop and rng.random() < 0.4:
        rng.choice([circuit.break_loop, circuit.continue_loop])()


def add_control_flow(circuit, rng, depth, *, in_loop):
    inner, bit = partial(add_body, circuit, rng, depth), circuit.clbits[N]
    kind = rng.choice(["if", "if", "switch", "for", "while"] if in_loop else ["for", "while"])
    circuit.measure(rng.randrange(N), bit)
    if kind == "if":
        with circuit.if_test((bit, 1)) as otherwise:
            inner(in_loop=True)
        with otherwise:
            inner(in_loop=True)
    elif kind == "switch":
        with circuit.switch(bit) as case:
            for value in (0, 1):
                with case(value):
                    inner(in_loop=True)
    elif kind == "for":
        with circuit.for_loop(range(2)):
            inner(in_loop=True)
    else:
        circuit.measure(N, N + 1)  # This qubit stays 1 until the loop has begun.
        with circuit.while_loop((N + 1, 1)):
            circuit.x(N)
            circuit.measure(N, N + 1)
            inner(in_loop=True)


def looping(seed):
    rng, circuit = random.Random(seed), QuantumCircuit(N + 1, N + 2)
    circuit.x([N, *rng.sample(range(N), 2)])
    add_control_flow(circuit, rng, 1, in_loop=False)
    circuit.measure(range(N), range(N))
    return circuit


def outcome(circuit):
    (bits,) = AerSimulator().run(circuit, shots=1).result().get_counts()
    return bits


@settings(max_examples=40)
@given(
    st.builds(looping, st.integers(0, 10**6)),
    st.sampled_from([partial(preset, effort=0), layout, routing]),
    st.sampled_from([LINE, GRID]),
    st.integers(0, 3),
)
def test_every_way_out_of_a_body_finds_the_qubits_in_place(source, entry, target, level):
    result = entry(source, level, target=target)
    assert outcome(result) == outcome(source)
    assert_runs_on(result, target)


def broken_off(edges):
    circuit = QuantumCircuit(4, 4)
    circuit.x(0)
    with circuit.for_loop(range(2)):
        for edge in edges:
            circuit.rzz(0.3, *edge)
        circuit.break_loop()
    circuit.measure(range(4), range(4))
    return circuit


@pytest.mark.parametrize("entry", [init, optimization])
def test_a_plugin_that_cannot_mend_qiskits_routes_refuses_them(entry):
    with pytest.raises(TranspilerError, match=r'a break or continue.*layout_method="gpn"'):
        entry(broken_off(clique(4)), target=LINE)
    chain = broken_off([(0, 1), (1, 2), (2, 3)])
    result = entry(chain, target=LINE)
    assert outcome(result) == "0001"
    assert two_qubit_gates(result) <= two_qubit_gates(stock(chain, target=LINE))


class FarGateFirst(TransformationPass):
    def run(self, dag):
        far = QuantumCircuit(2)
        far.cz(0, 1)
        dag.apply_operation_front(far.data[0].operation, [dag.qubits[0], dag.qubits[-1]])
        return dag


def test_a_users_pass_may_have_the_loop_routed_again():
    manager = gpn.generate_pass_manager(1, LINE, effort=0)
    manager.post_layout = PassManager(FarGateFirst())
    assert outcome(manager.run(broken_off(clique(4)))) == "0001"
