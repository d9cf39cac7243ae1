"""Boxes, loops, branches and barriers on a device."""

import math
from contextlib import ExitStack

import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Parameter
from qiskit.circuit.classical import expr
from qiskit.transpiler import CouplingMap
from qiskit_aer import AerSimulator

import qiskit_gpn as gpn
from tests.circuits import CZ, clique
from tests.devices import with_control_flow
from tests.oracles import assert_same_on_used_qubits, inlined, two_qubit_gates
from tests.ordered_circuits import three_sat
from tests.transpiler.entries import layout, preset, stock


def on(coupling):
    return {"target": with_control_flow(CZ, coupling)}


HEAVY_HEX, LINE = on(CouplingMap.from_heavy_hex(5)), on(CouplingMap.from_line(6))
GAMMA = Parameter("g")


def cost_layer(circuit, n, angle=GAMMA):
    for i, edge in enumerate(clique(n)):
        circuit.rzz((1 + i) * angle, *edge)


def layered(n, wrap, layers=2):
    """`wrap` gives the contexts in which each cost layer stands."""
    circuit = QuantumCircuit(n)
    circuit.h(range(n))
    for _ in range(layers):
        with ExitStack() as stack:
            for context in wrap(circuit):
                stack.enter_context(context)
            cost_layer(circuit, n)
        circuit.rx(0.4, range(n))
    return circuit


def size(circuit):
    return two_qubit_gates(inlined(circuit))


def two_boxes(circuit):
    yield circuit.box(label="outer", duration=200, unit="dt")
    yield circuit.box(label="inner")


@pytest.mark.parametrize("entry", [preset, layout])
def test_boxes_cost_nothing_and_keep_what_they_had(entry):
    source = layered(6, two_boxes)
    result = entry(source, **HEAVY_HEX)
    assert_same_on_used_qubits(source, result)
    assert size(result) <= size(entry(layered(6, lambda _: ()), **HEAVY_HEX))
    boxes = [item.operation for item in result.data if item.name == "box"]
    assert [(box.label, box.duration, box.unit) for box in boxes] == [("outer", 200, "dt")] * 2
    assert [item.label for item in boxes[0].body.data] == ["inner"]


def test_a_box_keeps_its_annotations():
    annotation = pytest.importorskip("qiskit.circuit.annotation")

    class Twirl(annotation.Annotation):
        namespace = "twirl"

    mark = Twirl()
    result = preset(layered(5, lambda c: [c.box([mark])]), effort=0, **LINE)
    assert [i.operation.annotations for i in result.data if i.name == "box"] == [[mark]] * 2


def test_barriers_between_layers_cost_nothing():
    def after_a_barrier(circuit):
        circuit.barrier()
        return []

    source = layered(6, after_a_barrier)
    result = preset(source, **HEAVY_HEX)
    assert result.count_ops()["barrier"] == 2
    assert size(result) <= size(preset(layered(6, lambda _: ()), **HEAVY_HEX))


@pytest.mark.parametrize("trips", [0, 3])
@pytest.mark.parametrize("cost", ["graph", "terms"])
def test_a_loops_body_ends_where_it_began(trips, cost):
    source = QuantumCircuit(6)
    with source.for_loop(range(trips)):
        if cost == "graph":
            cost_layer(source, 6)
        else:
            source.compose(three_sat(6, 10), inplace=True)
        source.rx(0.4, range(6))
    cost_layer(source, 6, 0.1)
    result = preset(source, effort=0.2, **HEAVY_HEX)
    assert_same_on_used_qubits(source, result)
    assert size(result) <= 0.85 * size(stock(source, **HEAVY_HEX))


def test_a_wide_boxed_circuit_is_proven():
    source = layered(30, lambda circuit: [circuit.box()])
    result = preset(source, 1, **HEAVY_HEX)
    assert size(result) <= 2 * 30**2
    assert gpn.verify_equivalence(source, result, method="proof")


def with_classical_layer(circuit):
    """With angles of π, a cost layer between Hadamards flips the vertices of odd degree."""
    circuit.h(range(5))
    for scale in (0.3, 0.7):
        for edge in clique(5)[1:]:
            circuit.rzz(scale * math.pi, *edge)
        circuit.barrier(range(5))
    circuit.h(range(5))


@pytest.mark.parametrize("flag", [0, 1])
@pytest.mark.parametrize("kind", ["if", "switch", "while"])
def test_branches_and_while_loops_give_the_same_bits(kind, flag):
    source = QuantumCircuit(6, 6)
    source.x([3, 5][: 1 + flag])
    source.measure(5, 5)
    if kind == "if":
        with source.if_test(expr.lift(source.clbits[5])) as otherwise:
            with_classical_layer(source)
        with otherwise:
            source.cx(3, 0)
    elif kind == "switch":
        with source.switch(source.clbits[5]) as case, case(True):
            with_classical_layer(source)
    else:
        with source.while_loop((5, 1)):
            with_classical_layer(source)
            source.x(5)
            source.measure(5, 5)
    source.measure(range(5), range(5))
    theirs = stock(source, **LINE)
    result, aer = preset(source, effort=0.1, **LINE), AerSimulator()
    counts = [
        aer.run(transpile(c, aer, optimization_level=0), shots=4).result().get_counts()
        for c in (source, result)
    ]
    assert counts[0] == counts[1]
    assert result != theirs
