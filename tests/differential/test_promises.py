"""The promises, against Qiskit alone. QISKIT_GPN_CASES sets the number of random cases."""

import os
import re

import networkx as nx
import numpy as np
import pytest
from qiskit import QiskitError, QuantumCircuit, transpile
from qiskit.quantum_info import Operator
from qiskit.transpiler import PassManager, generate_preset_pass_manager
from qiskit.transpiler.passes import HLSConfig

import qiskit_gpn as gpn
from tests.differential.cases import draw, is_calibrated
from tests.oracles import error_of, inlined, two_qubit_gates

CASES = int(os.environ.get("QISKIT_GPN_CASES", 120))
RARE_CASES = {
    453: "Qiskit's choice of qubits in the routing stage is applied once, with ancillas",
    10302: "the same without ancillas, where twice would give a wrong layout in silence",
    991: "the layout plugin chooses qubits on a fully coupled device",
    922: "a loop's network passes through a spare qubit",
    8336: "a swap on a Clifford+T coupler that works one way",
    1294: "the layout plugin chooses qubits after another router has run",
}
"""Seeds that always run, and what each covers."""


def alone(case, circuit):
    return generate_preset_pass_manager(case.level, target=case.target, **case.options).run(circuit)


def with_us(case):
    """The result, and the report if this entry point gives one for the whole circuit."""
    options = {"target": case.target, **case.options}
    if case.entry == "preset":
        manager = gpn.generate_pass_manager(case.level, **options, **case.ours)
        return manager.run(case.circuit), manager.property_set["gpn_report"]
    if case.entry == "pass":
        rebuild = gpn.GraphicParitySynthesis(target=case.target, **case.ours)
        return alone(case, PassManager([rebuild]).run(case.circuit)), None
    if case.entry == "evolution":
        options["hls_config"] = HLSConfig(PauliEvolution=[("gpn", case.ours), "default"])
    else:
        options = {f"{stage}_method": "gpn" for stage in case.entry.split("+")} | options
    return transpile(case.circuit, optimization_level=case.level, **options), None


def bound(circuit):
    """Small positive values keep the user's own angles within a gate's bounds."""
    return inlined(circuit.assign_parameters(np.linspace(0.3, 0.9, circuit.num_parameters)))


def operations(circuit):
    for item in bound(circuit).data:
        if item.name != "barrier":
            yield item, tuple(circuit.find_bit(qubit).index for qubit in item.qubits)


def distance(case, result):
    """How far the result's matrix is from the source's, global phase included."""
    n, measured = case.circuit.num_qubits, bool(case.circuit.num_clbits)
    ends = result.layout.final_index_layout() if result.layout else range(n)
    for item, qubits in operations(result):
        if item.name == "measure":
            assert qubits[0] == ends[result.find_bit(item.clbits[0]).index]
    source, unitary = (bound(c).copy() for c in (case.circuit, result))
    for circuit in (source, unitary):
        circuit.data = [item for item in circuit.data if item.name != "measure"]
    expected = Operator(
        QuantumCircuit(result.num_qubits, source.num_clbits).compose(source, range(n))
    ).data
    found = Operator.from_circuit(unitary).data
    if case.ours.get("preserve") == "state":
        expected, found = expected[:, 0], found[:, 0]
    # Qiskit drops phases just before a measurement.
    return np.abs(abs(found) - abs(expected) if measured else found - expected).max()


def illegal(target, circuit):
    steps = ((item, qubits if target.num_qubits else None) for item, qubits in operations(circuit))
    return sum(not target.instruction_supported(i.name, q, parameters=i.params) for i, q in steps)


def dead_places(target):
    entries = (entry for places in target.values() for entry in places.items())
    return {place for place, known in entries if known and known.error == 1}


def on_dead_hardware(target, circuit):
    dead = dead_places(target)
    return sum(q in dead or any((one,) in dead for one in q) for _, q in operations(circuit))


def has_a_way_round(case):
    dead = dead_places(case.target)
    pairs = set(case.target.build_coupling_map() or ()) - dead
    live = nx.Graph([(u, v) for u, v in pairs if not {(u,), (v,)} & dead])
    return any(len(part) >= case.circuit.num_qubits for part in nx.connected_components(live))


def size(circuit):
    return two_qubit_gates(inlined(circuit))


def has_bodies(circuit):
    return any(item.is_control_flow() for item in circuit.data)


def t_gates(circuit):
    return sum(circuit.count_ops().get(name, 0) for name in ("t", "tdg"))


def check_legal(case, result, stock):
    target = case.target
    if case.entry not in ("pass", "evolution"):
        assert not illegal(target, result) or illegal(target, stock)
    chosen = case.options.keys() & {"initial_layout", "layout_method", "routing_method"}
    if (
        case.entry in ("preset", "layout", "layout+routing")
        and not chosen
        and has_a_way_round(case)
    ):
        assert not on_dead_hardware(target, result)
    if case.entry == "preset" and case.basis == "fixed rzz":
        assert not illegal(target, result)


def check_never_worse(case, result, stock):
    # The manual says why these compare less than the whole circuit.
    if case.entry in ("pass", "evolution", "routing"):
        return
    if not illegal(case.target, stock) and not on_dead_hardware(case.target, stock):
        assert size(result) <= size(stock)
        assert t_gates(result) <= t_gates(stock)
        assert not on_dead_hardware(case.target, result)
        by_error = case.entry != "preset" or case.ours["objective"] in ("auto", "fidelity")
        if by_error and is_calibrated(case.target) and not has_bodies(stock):
            # The manual says why the layout plugin cannot answer for the one-qubit gates.
            slack = 1.05 if case.entry.startswith("layout") else 1
            assert error_of(result, case.target) <= slack * error_of(stock, case.target) + 1e-9


def qiskit_varies(case, stock):
    """With two kinds of gate to choose from, it can on our gates even if not on the input's."""
    has_a_choice = case.basis in ("fixed rzz", "cz and iswap")
    return has_a_choice or any(alone(case, case.circuit) != stock for _ in range(30))


@pytest.mark.parametrize("seed", sorted({*range(CASES), *RARE_CASES}))
def test_the_promises_hold(seed):
    case = draw(seed)
    untouched = case.circuit.copy()
    try:
        stock = alone(case, case.circuit)
    except QiskitError:
        pytest.skip("Qiskit alone refuses this case")
    result, report = with_us(case)
    if seed % 10 == 0:
        assert with_us(case)[0] == result or qiskit_varies(case, stock)
    assert case.circuit == untouched
    assert list(result.parameters) == list(stock.parameters)
    assert (result.name, result.cregs) == (stock.name, stock.cregs)
    # From level 2, Qiskit rounds two-qubit blocks.
    tolerance = 1e-7 if case.level < 2 else 2e-4
    assert distance(case, result) <= tolerance or distance(case, stock) > tolerance
    check_legal(case, result, stock)
    check_never_worse(case, result, stock)
    if report and (
        counts := re.match(r"Two-qubit gates: (\d+), where Qiskit alone needs (\d+)", report.note)
    ):
        assert list(map(int, counts.groups())) == [size(result), size(stock)]
