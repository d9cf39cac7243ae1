"""A user's pass sees and does what it would in Qiskit's own preset."""

from collections import Counter, deque
from importlib import import_module

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.circuit import Instruction, Parameter
from qiskit.circuit.library import RZGate
from qiskit.converters import circuit_to_dag, dag_to_circuit
from qiskit.transpiler import AnalysisPass, CouplingMap, PassManager, Target, TransformationPass

import qiskit_gpn as gpn
from qiskit_gpn.transpiler.user_state import UserState
from tests.circuits import CX, CZ, clique, qaoa
from tests.devices import calibrated
from tests.oracles import assert_equal, two_qubit_gates
from tests.transpiler.entries import preset, stock
from tests.user_passes import STORES, Pad, Restore, Stash

GRID = calibrated(CouplingMap.from_grid(2, 3))


def edited(level=2, options=None, **stages):
    manager = gpn.generate_pass_manager(level, effort=0, **options or {"basis_gates": CX})
    for name, passes in stages.items():
        setattr(manager, name, PassManager(passes))
    return manager


def with_a_verbatim_gate():
    circuit = qaoa(clique(5))
    circuit.append(RZGate(0.4, label="verbatim"), [0])
    return circuit


@pytest.mark.parametrize("store", STORES)
@pytest.mark.parametrize(
    ("first", "last"),
    [
        ("pre_init", "post_optimization"),
        ("pre_init", "post_translation"),
        ("pre_init", "pre_scheduling"),
    ],
)
def test_hidden_gates_come_back_and_cost_no_saving(store, first, last):
    shared, circuit = STORES[store](), with_a_verbatim_gate()
    result = edited(**{first: Stash(shared), last: Restore(shared)}).run(circuit)
    assert_equal(circuit, result)
    assert (two_qubit_gates(result), "barrier" in result.count_ops()) == (14, False)


def test_a_pass_keeps_what_it_saw_of_the_returned_circuit_alone():
    class Record(AnalysisPass):
        calls = 0

        def __init__(self, sizes):
            super().__init__()
            self.sizes = sizes

        def run(self, dag):
            type(self).calls += 1
            self.sizes.append(dag.count_ops()["cx"])

    sizes = []
    edited(post_optimization=Record(sizes)).run(qaoa(clique(5)))
    assert (sizes, Record.calls) == ([14], 1)


def test_every_kind_of_container_is_restored_in_place():
    class Keeper(AnalysisPass):
        def run(self, dag):
            nonlocal calls
            calls += 1
            queue, tally, numbers, names = self.held
            queue.popleft(), tally.update("ab"), numbers.fill(1), names.add("b")
            self.ran = True

    calls, keeper = 0, Keeper()
    keeper.held = deque([1, 2]), Counter("a"), np.zeros(1), {"a"}
    state = UserState([keeper], [])
    keeper.run(None)
    state.restore()
    assert keeper.held == (deque([1, 2]), Counter("a"), np.zeros(1), {"a"})
    assert (calls, hasattr(keeper, "ran")) == (0, False)


def test_state_in_another_of_the_users_modules_is_restored(tmp_path, monkeypatch):
    (tmp_path / "shelf.py").write_text("from qiskit import *\nkept = QuantumCircuit(1)\nruns = 0")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setitem(globals(), "shelf", module := import_module("shelf"))

    class Keep(AnalysisPass):
        def run(self, dag):
            shelf.kept.x(0)  # noqa: F821
            shelf.runs += 1  # noqa: F821

    edited(post_optimization=Keep()).run(qaoa(clique(5)))
    assert (len(module.kept), module.runs) == (1, 1)


def test_a_pass_that_cannot_run_twice_gets_qiskits_way_alone():
    class Draw(AnalysisPass):
        def run(self, dag):
            self.property_set["drawn"] = next(self.numbers)

    step = Draw()
    step.numbers = iter([7])
    manager = edited(post_optimization=step)
    assert two_qubit_gates(manager.run(qaoa(clique(5)))) == 20
    assert manager.property_set["drawn"] == 7
    assert "can run only once" in str(manager.property_set["gpn_report"])


@pytest.mark.parametrize(
    ("level", "stage"),
    [
        (2, "post_optimization"),
        (3, "post_optimization"),
        (0, "post_translation"),
        (2, "optimization"),
    ],
)
def test_nothing_of_ours_undoes_the_users_last_pass(level, stage):
    result = edited(level, {"target": GRID}, **{stage: Pad()}).run(qaoa(clique(5), 2))
    counts = result.count_ops()
    assert 2 * counts["cz"] <= counts["x"]
    assert counts["cz"] < 60


@pytest.mark.parametrize("stage", ["post_routing", "pre_optimization", "post_optimization"])
def test_the_qubits_that_a_pass_has_seen_are_final(stage):
    class Look(AnalysisPass):
        def run(self, dag):
            self.property_set["seen"] = self.property_set["layout"].copy()

    manager = edited(2, {"target": calibrated(CouplingMap.from_full(7))}, **{stage: Look()})
    result = manager.run(qaoa(clique(4)).measure_all(inplace=False))
    assert manager.property_set["seen"] == result.layout.initial_layout


def test_a_pass_sees_the_whole_global_phase():
    class Bind(TransformationPass):
        def run(self, dag):
            circuit = dag_to_circuit(dag)
            return circuit_to_dag(circuit.assign_parameters([0.3] * circuit.num_parameters))

    circuit = qaoa(clique(4))
    circuit.global_phase = Parameter("phase")
    result = edited(post_translation=Bind()).run(circuit)
    assert_equal(circuit.assign_parameters([0.3] * 3), result)


def test_a_directive_of_the_users_own_costs_no_gates():
    class Marker(Instruction):
        _directive = True

    source, target = QuantumCircuit(4), Target.from_configuration(CZ, 4)
    source.append(marker := Marker("set_flag", 1, 0, []), [0])
    source.swap([0, 2], [1, 3])
    source.cx([0, 2], [3, 1])
    target.add_instruction(marker)
    assert two_qubit_gates(preset(source, target=target)) == 2
    assert two_qubit_gates(stock(source, target=target)) == 2


def test_the_report_after_a_users_pass_has_refused_our_circuit(monkeypatch):
    class Insist(AnalysisPass):
        def run(self, dag):
            if dag.count_ops()["cx"] != 20:
                raise RefusedError

    class RefusedError(Exception):
        pass

    monkeypatch.setenv("QISKIT_GPN_STRICT", "0")
    manager = edited(post_optimization=Insist())
    assert two_qubit_gates(manager.run(qaoa(clique(5)))) == 20
    report = manager.property_set["gpn_report"]
    assert [(row.after, row.reason) for row in report.blocks] == [(20, "the attempt failed")]
    assert "as good" not in str(report)
