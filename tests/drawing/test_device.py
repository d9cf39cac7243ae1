import pytest
from qiskit import QuantumCircuit
from qiskit.transpiler import CouplingMap, InstructionProperties, Target

import qiskit_gpn as gpn
from tests.circuits import CZ, clique, qaoa, target_of
from tests.devices import calibrated
from tests.oracles import error_of
from tests.transpiler.entries import preset

pytest.importorskip("matplotlib")
GRID = CouplingMap.from_grid(3, 4)
K4 = qaoa(clique(4), 1).measure_all(inplace=False)


def test_the_picture_has_the_used_qubits_and_couplers_and_the_parts_of_the_error():
    target = calibrated(GRID)
    for pair in (0, 1), (1, 0):
        target.update_instruction_properties("cz", pair, InstructionProperties(1e-7, 1.0))
    compiled = preset(K4, target=target, effort=0)
    chip, bars, _ = gpn.draw_on_device(compiled, target).axes
    places = [
        {compiled.find_bit(q).index for q in i.qubits} for i in compiled.data if i.name == "cz"
    ]
    assert {int(text.get_text()) for text in chip.texts} == set().union(*places)
    assert sum(line.get_linewidth() > 2 for line in chip.lines) == len(set(map(frozenset, places)))
    assert sum(line.get_linestyle() == ":" for line in chip.lines) == 1
    assert sum(bar.get_width() for bar in bars.patches) == pytest.approx(error_of(compiled, target))


@pytest.mark.parametrize("coupling", [GRID, CouplingMap([(0, 1), (1, 2), (2, 3), (4, 5)])])
def test_without_a_calibration_it_counts_gates(coupling):
    target = target_of(CZ, coupling)
    chip, colours = gpn.draw_on_device(preset(K4, target=target, effort=0), target).axes
    assert (len(chip.texts), colours.get_xlabel()) == (4, "gates")


def test_a_cost_adds_the_variables_that_lose_most():
    target = calibrated(GRID)
    compiled = preset(K4, target=target, effort=0)
    losses = gpn.draw_on_device(compiled, target, cost=clique(4)).axes[2]
    kept = gpn.expected_signal(compiled, target, clique(4)).by_variable
    assert [1 - bar.get_width() for bar in losses.patches] == pytest.approx(sorted(kept))
    worst = kept.index(min(kept))
    read = compiled.layout.final_index_layout()[worst]
    assert losses.get_yticklabels()[0].get_text() == f"{worst} (qubit {read})"


def test_bad_input_is_named():
    with pytest.raises(ValueError, match="compile the circuit for it first"):
        gpn.draw_on_device(K4, calibrated(GRID))
    with pytest.raises(ValueError, match="1 to 1200 qubits"):
        gpn.draw_on_device(QuantumCircuit(1), Target())
