"""The promises, against Qiskit alone. QISKIT_GPN_CASES sets the number of random cases."""

import os
import re
from functools import partial
from itertools import count

import networkx as nx
import numpy as np
import pytest
from qiskit import QiskitError, QuantumCircuit, transpile
from qiskit.transpiler import PassManager, generate_preset_pass_manager
from qiskit.transpiler.passes import HLSConfig

import qiskit_gpn as gpn
from qiskit_gpn.transpiler import lowering
from tests.circuits import CX, clique, qaoa
from tests.differential.cases import draw, is_calibrated
from tests.differential.repeating import assert_qiskit_alone_varies
from tests.matrices import laid_out_matrix_of, matrix_of
from tests.oracles import error_of, inlined, two_qubit_gates
from tests.transpiler.entries import preset

CASES = int(os.environ.get("QISKIT_GPN_CASES", 120))
RARE_CASES = {
    453: "Qiskit's choice of qubits in the routing stage is applied once, with ancillas",
    10302: "the same without ancillas, where twice would give a wrong layout in silence",
    991: "the layout plugin chooses qubits on a fully coupled device",
    922: "a loop's network passes through a spare qubit",
    8336: "a swap on a Clifford+T coupler that works one way",
    1240: "the layout plugin hands on no note of its trial run, which level 3 would go back to",
    1528: "Qiskit's own result would get worse by a second optimization",
    1808: "Qiskit's optimization brings a dead gate back",
    4430: "the same dead gate, in the stages after the layout plugin",
    4768: "a run with a tiny angle is not left for Qiskit to make into iSWAPs",
    349: "a loop with a jump goes round a dead qubit",
    1294: "the layout plugin chooses qubits after another router has run",
}
"""Seeds that always run, and what each covers."""


def alone(case, circuit):
    """Qiskit refuses some couplers with several one-way gates, and bodies for its basic router."""
    manager = generate_preset_pass_manager(case.level, target=case.target, **case.options)
    try:
        return case.edit(manager).run(circuit)
    except QiskitError as error:
        has_several_gates = " and some " in case.basis or case.basis == "fixed rzz"
        if not has_several_gates and "cannot be used with control flow" not in str(error):
            raise
        pytest.skip(f"Qiskit alone refuses this circuit: {error}")


def with_us(case):
    """The result, and the report if this entry point gives one for the whole circuit."""
    options = {"target": case.target, **case.options}
    if case.entry == "preset":
        manager = case.edit(gpn.generate_pass_manager(case.level, **options, **case.ours))
        return manager.run(case.circuit), manager.property_set["gpn_report"]
    if case.entry == "pass":
        rebuild = gpn.GraphicParitySynthesis(target=case.target, **case.ours)
        rebuilt = PassManager([rebuild]).run(case.circuit)
        return alone(case, rebuilt), None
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
    padded = QuantumCircuit(result.num_qubits, source.num_clbits).compose(source, range(n))
    expected, found = matrix_of(padded), laid_out_matrix_of(unitary)
    if case.ours.get("preserve") == "state":
        expected, found = expected[:, 0], found[:, 0]
    # Qiskit drops phases just before a measurement.
    return np.abs(abs(found) - abs(expected) if measured else found - expected).max()


def illegal(target, circuit):
    steps = ((item, qubits if target.num_qubits else None) for item, qubits in operations(circuit))
    return sum(not target.instruction_supported(i.name, q, parameters=i.params) for i, q in steps)


def is_dead(target, name, place):
    """A gate is dead if its error is 1, or if one of its qubits cannot be read."""
    entries = [(name, place), *(("measure", (qubit,)) for qubit in place)]
    known = (target[name].get(place) for name, place in entries)
    return any(properties and properties.error == 1 for properties in known)


def on_dead_hardware(target, circuit):
    return sum(is_dead(target, item.name, place) for item, place in operations(circuit))


def has_a_way_round(case):
    gates = ((name, place) for name in case.target for place in case.target[name] if place)
    live = nx.Graph(p for name, p in gates if len(p) == 2 and not is_dead(case.target, name, p))
    return any(len(part) >= case.circuit.num_qubits for part in nx.connected_components(live))


def size(circuit):
    return two_qubit_gates(bound(circuit))


def has_bodies(circuit):
    return any(item.is_control_flow() for item in circuit.data)


def t_gates(circuit):
    return sum(circuit.count_ops().get(name, 0) for name in ("t", "tdg"))


def check_legal(case, result, stock):
    target = case.target
    if case.entry not in ("pass", "evolution"):
        assert not illegal(target, result) or illegal(target, stock)
    chosen = case.options.keys() & {"initial_layout", "layout_method", "routing_method"}
    # Qiskit may choose the qubits after the other two plugins, and swaps stay inside routed bodies.
    stages = set(case.entry.split("+"))
    has_last_word = stages & {"preset", "layout"} or (
        "optimization" in stages and not has_bodies(stock)
    )
    if has_last_word and not chosen and has_a_way_round(case):
        assert not on_dead_hardware(target, result)
    if given := case.options.get("initial_layout"):
        assert result.layout.initial_index_layout(filter_ancillas=True) == given
    if case.entry == "optimization" and case.options.keys() & {"layout_method"}:
        starts = (one.layout.initial_index_layout(True) for one in (result, stock))
        assert next(starts) == next(starts)
    if case.entry == "optimization" and stock.layout is None:
        assert result.layout is None
    if case.entry == "preset" and case.basis == "fixed rzz":
        assert not illegal(target, result)


def symbols_in_gates(circuit):
    angles = (angle for item in inlined(circuit).data for angle in item.params)
    return {symbol for angle in angles for symbol in getattr(angle, "parameters", ())}


def is_permuted(circuit):
    ends = circuit.layout and circuit.layout.final_index_layout()
    return bool(ends) and ends != sorted(ends)


def check_order(case, result, stock):
    """Without a coupling map, much code never looks for a layout."""
    is_asked = "routing" in case.entry or case.circuit.num_clbits or case.entry == "pass"
    if case.target.num_qubits is None and not is_asked:
        assert not is_permuted(result) or is_permuted(stock)


def is_never_worse(case, result, stock):
    # The manual says why these compare less than the whole circuit.
    if case.entry in ("pass", "evolution"):
        return True
    if illegal(case.target, stock) or on_dead_hardware(case.target, stock):
        return True
    measures = [size, t_gates, partial(on_dead_hardware, case.target)]
    by_error = case.entry != "preset" or case.ours["objective"] not in ("size", "depth")
    if by_error and is_calibrated(case.target) and not has_bodies(stock):
        measures.append(partial(error_of, target=case.target))
    return all(measure(result) <= measure(stock) + 1e-9 for measure in measures)


def check_signal(case, report, stock):
    ours, theirs = report.expected_signal, report.qiskit_expected_signal
    if (
        ours
        and theirs
        and not (illegal(case.target, stock) or on_dead_hardware(case.target, stock))
    ):
        assert ours.total >= theirs.total - 1e-5


@pytest.mark.parametrize("seed", sorted({*range(CASES), *RARE_CASES}))
def test_the_promises_hold(seed):
    case = draw(seed)
    untouched = case.circuit.copy()
    stock = alone(case, case.circuit)
    result, report = with_us(case)
    if seed % 5 == 0 and with_us(case)[0] != result:
        assert_qiskit_alone_varies(lambda: with_us(case)[0])
    if seed % 10 == 1:
        preserve = case.ours.get("preserve", "unitary")
        verdict = gpn.verify_equivalence(case.circuit, result, preserve=preserve)
        assert verdict.status != "different" or distance(case, stock) > 1e-4
    assert case.circuit == untouched
    assert list(result.parameters) == list(stock.parameters)
    assert (result.name, result.cregs) == (stock.name, stock.cregs)
    # From level 2, Qiskit rounds two-qubit blocks.
    tolerance = 1e-7 if case.level < 2 else 2e-4
    if case.has_jump:  # Qiskit's own router may get these wrong.
        assert distance(case, result) <= tolerance
    assert distance(case, result) <= tolerance or distance(case, stock) > tolerance
    if case.has_tiny_angles:
        assert distance(case, result) <= max(1.01 * distance(case, stock), 1e-8)
    assert symbols_in_gates(result) >= symbols_in_gates(stock)
    check_order(case, result, stock)
    if case.has_jump and distance(case, stock) > tolerance:
        return
    check_legal(case, result, stock)
    if not is_never_worse(case, result, stock):
        # Qiskit alone can vary despite a seed, and we have seen only one of its results.
        others = (other for _ in range(100) if (other := alone(case, case.circuit)) != stock)
        stock = next((other for other in others if is_never_worse(case, result, other)), None)
        assert stock is not None, "the result is worse than every one that Qiskit alone gives"
    for row in report.blocks if report else ():
        assert row.lower_bound <= row.after or row.reason
    if report and case.ours["objective"] in ("auto", "signal"):
        check_signal(case, report, stock)
    # The report is of the circuit that our stage hands on, which a later pass may change.
    if (
        report
        and not case.has_jump
        and not any(item.label for item in case.circuit.data)
        and (
            counts := re.match(
                r"Two-qubit gates: (\d+), where Qiskit alone needs (\d+)", report.note
            )
        )
    ):
        assert list(map(int, counts.groups())) == [size(result), size(stock)]


def test_a_variation_of_our_own_is_not_excused(monkeypatch):
    calls, emit, circuit = count(), lowering.emit, qaoa(clique(4))

    def varying(*arguments):
        dag = emit(*arguments)
        dag.global_phase += next(calls)
        return dag

    monkeypatch.setattr(lowering, "emit", varying)
    with pytest.raises(AssertionError, match="our steps before"):
        assert_qiskit_alone_varies(lambda: preset(circuit, basis_gates=CX))
