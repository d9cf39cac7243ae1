import networkx as nx
import pytest
from qiskit.transpiler import CouplingMap, InstructionProperties

import qiskit_gpn as gpn
from tests.circuits import CZ, ECR, qaoa
from tests.devices import calibrated
from tests.oracles import assert_equal, error_of, two_qubit_depth, two_qubit_gates
from tests.transpiler.entries import layout, preset, stock

HEAVY_HEX = CouplingMap.from_heavy_hex(5)


def measured(graph, layers=2):
    return qaoa(list(graph.edges), layers).measure_all(inplace=False)


@pytest.mark.parametrize(
    ("graph", "to_size", "to_qiskit"),
    [(nx.complete_graph(12), 0.9, 0.55), (nx.random_regular_graph(3, 16, 1), 0.95, 0.6)],
    ids=["clique", "cubic"],
)
def test_fidelity_has_the_least_error(graph, to_size, to_qiskit):
    source, target = measured(graph), calibrated(HEAVY_HEX, life=3e-5)
    ours, smallest = (
        preset(source, target=target, objective=o, effort=0.2) for o in ("fidelity", "size")
    )
    assert gpn.verify_equivalence(source, ours)
    assert error_of(ours, target) <= to_size * error_of(smallest, target)
    assert error_of(ours, target) <= to_qiskit * error_of(stock(source, target=target), target)


def test_lifetimes_decide_between_gates_and_depth_on_an_all_to_all_target():
    source, full = measured(nx.gnp_random_graph(14, 0.5, 1), 1), CouplingMap.from_full(14)
    patient, hasty = (
        preset(
            source, target=calibrated(full, spread=0, life=life), objective="fidelity", effort=0.3
        )
        for life in (1, 2e-6)
    )
    assert two_qubit_gates(patient) < two_qubit_gates(hasty)
    assert two_qubit_depth(patient) > two_qubit_depth(hasty)


@pytest.mark.parametrize("entry", [preset, layout])
def test_a_qubit_with_a_bad_readout_is_not_read(entry):
    target = calibrated(CouplingMap.from_ring(12), spread=0)
    for qubit in (0, 3, 10):
        target.update_instruction_properties("measure", (qubit,), InstructionProperties(1e-6, 0.3))
    result = entry(measured(nx.complete_graph(6)), target=target)
    assert sorted(result.layout.final_index_layout()) == [4, 5, 6, 7, 8, 9]


@pytest.mark.parametrize("basis", [CZ, ECR])
def test_the_result_is_exact_and_has_few_pulses(basis):
    source = qaoa(list(nx.complete_graph(6).edges), 2)
    target = calibrated(CouplingMap.from_line(7, bidirectional=basis == CZ), basis)
    ours, smallest = (
        preset(source, 3, target=target, objective=o, effort=0) for o in ("fidelity", "size")
    )
    assert_equal(source, ours)
    pulses = [sum(c.count_ops().get(name, 0) for name in ("sx", "x")) for c in (ours, smallest)]
    assert pulses[0] < pulses[1]


def test_the_report_gives_both_errors_and_warns_of_noise():
    source = measured(nx.complete_graph(6))
    for life, is_too_noisy in ((1e-4, False), (1e-7, True)):
        target = calibrated(CouplingMap.from_line(6), life=life)
        manager = gpn.generate_pass_manager(2, target, seed_transpiler=1, effort=0)
        result, report = manager.run(source), manager.property_set["gpn_report"]
        assert report.expected_error.total == pytest.approx(error_of(result, target))
        theirs = error_of(stock(source, target=target), target)
        assert report.qiskit_expected_error.total == pytest.approx(theirs)
        assert ("too noisy" in str(report)) == is_too_noisy


def test_fidelity_needs_a_calibration():
    with pytest.raises(ValueError, match="objective='auto'"):
        gpn.generate_pass_manager(2, basis_gates=CZ, objective="fidelity")
    with pytest.raises(ValueError, match="objective='auto'"):
        gpn.GraphicParitySynthesis(objective="fidelity")
