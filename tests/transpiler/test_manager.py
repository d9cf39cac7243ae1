"""The preset behaves like Qiskit's own `StagedPassManager`."""

import pytest
from qiskit import QuantumCircuit
from qiskit.transpiler import AnalysisPass, CouplingMap, PassManager, StagedPassManager
from qiskit.transpiler.passes import SetLayout

import qiskit_gpn as gpn
from tests.circuits import CX, CZ, clique, ising, qaoa
from tests.oracles import assert_equal, two_qubit_gates

LINE = {"basis_gates": CZ, "coupling_map": CouplingMap.from_line(6)}


class Count(AnalysisPass):
    def run(self, dag):
        self.property_set["count"] = 1 + (self.property_set["count"] or 0)


def test_the_level_and_the_seed_come_from_the_settings_file(tmp_path, monkeypatch):
    circuit = qaoa([(u, v) for u, v in clique(6) if (u + v) % 3])

    def run(*level, **options):
        return gpn.generate_pass_manager(*level, **LINE, **options).run(circuit)

    expected, usual = run(0, seed_transpiler=7), run(None)
    assert usual == run(2, seed_transpiler=0)
    path = tmp_path / "settings.conf"
    path.write_text("[default]\ntranspile_optimization_level = 0\ntranspiler_seed = 7\n")
    monkeypatch.setenv("QISKIT_SETTINGS", str(path))
    assert run(None) == expected != usual
    assert run(0, seed_transpiler=0) != expected


@pytest.mark.parametrize("stage", ["init", "layout", "routing", "translation", "optimization"])
@pytest.mark.parametrize("first", [False, True])
def test_an_added_pass_runs_once_and_costs_no_saving(stage, first):
    manager = gpn.generate_pass_manager(2, **LINE)
    if first:
        setattr(manager, stage, PassManager([Count()]) + getattr(manager, stage))
    else:
        getattr(manager, stage).append(Count())
    assert two_qubit_gates(manager.run(qaoa(clique(6)))) <= 35
    assert manager.property_set["count"] == 1


def test_a_pass_replaced_in_place_is_obeyed():
    manager, circuit = gpn.generate_pass_manager(2, **LINE), qaoa(clique(5))
    manager.layout.replace(0, SetLayout([5, 1, 3, 2, 4]))
    result = manager.run(circuit)
    assert result.layout.initial_index_layout(filter_ancillas=True) == [5, 1, 3, 2, 4]
    assert_equal(circuit, result)


@pytest.mark.parametrize(
    "nest",
    [
        lambda inner: StagedPassManager(["one"], one=inner),
        lambda inner: PassManager([Count()]) + inner,
        lambda inner: inner[:],
    ],
)
def test_it_optimizes_inside_another_manager(nest):
    assert (
        two_qubit_gates(nest(gpn.generate_pass_manager(2, basis_gates=CX)).run(qaoa(clique(5))))
        == 14
    )


def test_a_routed_row_counts_its_higher_order_terms():
    terms = [*clique(6), (0, 2, 4), (1, 3, 5), (0, 1, 5)]
    manager = gpn.generate_pass_manager(0, **LINE)
    result = manager.run(gpn.qaoa_circuit(ising(6, terms)))
    (row,) = manager.property_set["gpn_report"].to_dicts()
    assert (row["terms"], row["after"]) == (len(terms), two_qubit_gates(result))


def test_the_note_counts_each_trip_of_a_loop_and_the_dearer_branch():
    circuit = QuantumCircuit(5, 1)
    with circuit.for_loop(range(3)):
        circuit.compose(qaoa(clique(4)), range(4), inplace=True)
    with circuit.if_test((0, 1)) as otherwise:
        circuit.rzz(0.1, 0, 1)
    with otherwise:
        circuit.cx(0, 1)
    manager = gpn.generate_pass_manager(1, basis_gates=CX)
    manager.run(circuit)
    assert (
        f"{3 * 9 + 2}, where Qiskit alone needs {3 * 12 + 2}."
        in manager.property_set["gpn_report"].note
    )


def test_a_saving_in_the_cheaper_branch_is_kept():
    circuit = QuantumCircuit(16, 1)
    with circuit.if_test((0, 1)) as otherwise:
        circuit.cx(range(15), range(1, 16))
    with otherwise:
        circuit.compose(qaoa(clique(4)), range(4), inplace=True)
    result = gpn.generate_pass_manager(1, basis_gates=CX).run(circuit)
    assert list(map(two_qubit_gates, result.data[0].operation.blocks)) == [15, 9]
