"""A user's pass sees and does what it would in Qiskit's own preset."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from qiskit import QuantumCircuit
from qiskit.circuit import Barrier, Instruction, Parameter
from qiskit.circuit.library import RZGate
from qiskit.converters import circuit_to_dag, dag_to_circuit
from qiskit.transpiler import (
    AnalysisPass,
    CouplingMap,
    PassManager,
    StagedPassManager,
    Target,
    TransformationPass,
)

import qiskit_gpn as gpn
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


HOOKS = [
    f"{side}_{stage}"
    for stage in ("init", "layout", "routing", "translation", "optimization", "scheduling")
    for side in ("pre", "post")
]


class Call(AnalysisPass):
    def __init__(self, action):
        super().__init__()
        self.action = action

    def run(self, dag):
        self.action(dag)


class Flip(TransformationPass):
    """An `x` before each measurement, put into the very DAG that it is given."""

    def run(self, dag):
        for node in dag.named_nodes("measure"):
            both = QuantumCircuit(1, 1)
            both.x(0)
            both.measure(0, 0)
            dag.substitute_node_with_dag(node, circuit_to_dag(both))
        return dag


@pytest.mark.parametrize("options", [{"basis_gates": CX}, {"target": GRID}])
def test_the_manager_is_plain_and_a_pass_at_every_hook_runs_once_in_order(options, tmp_path):
    with (tmp_path / "log").open("w") as log:
        stages = {hook: Call(lambda _, hook=hook: print(hook, file=log)) for hook in HOOKS}
        manager, circuit = edited(2, options, **stages), qaoa(clique(5))
        result = manager.run(circuit)
    assert type(manager) is StagedPassManager
    assert (tmp_path / "log").read_text().split() == HOOKS
    assert result == edited(2, options).run(circuit)
    assert [key for key in manager.property_set if "gpn" in key] == ["gpn_report"]


@pytest.mark.parametrize("hook", HOOKS)
@pytest.mark.parametrize("level", [1, 3])
def test_an_edit_at_any_hook_is_kept_and_costs_no_saving(hook, level):
    circuit = qaoa(clique(5), 2)
    manager = edited(level, {"target": GRID}, **{hook: Flip()})
    result = manager.run(circuit.measure_all(inplace=False))
    circuit.x(range(5))
    assert gpn.verify_equivalence(circuit.measure_all(inplace=False), result)
    assert two_qubit_gates(result) < 60


@pytest.mark.parametrize("hook", ["post_init", "post_layout"])
def test_a_new_name_metadata_phase_or_label_is_kept(hook):
    def rename(dag):
        dag.name, dag.metadata = "renamed", {"run": 7}

    def label(dag):
        dag.substitute_node(dag.named_nodes("barrier")[0], Barrier(5, label="mine"))

    def turn(dag):
        dag.global_phase += 0.5

    circuit = qaoa(clique(5))
    circuit.barrier()
    result = edited(**{hook: Call(rename)}).run(circuit)
    assert (result.name, result.metadata) == ("renamed", {"run": 7})
    assert edited(**{hook: Call(label)}).run(circuit).data[-1].label == "mine"
    result = edited(**{hook: Call(turn)}).run(circuit)
    circuit.global_phase += 0.5
    assert_equal(circuit, result)


@pytest.mark.parametrize("hook", HOOKS)
def test_the_exception_of_a_pass_reaches_the_user(hook, monkeypatch):
    monkeypatch.setenv("QISKIT_GPN_STRICT", "0")
    with pytest.raises(ZeroDivisionError):
        edited(**{hook: Call(lambda _: 1 / 0)}).run(qaoa(clique(5)))


def test_threads_that_log_to_one_list_lose_nothing():
    lines, names = [], [f"{thread}{run}" for thread in "abc" for run in range(3)]

    def work(name):
        manager = edited(
            1, {"target": GRID}, post_optimization=Call(lambda d: lines.append(d.name))
        )
        manager.run(qaoa(clique(4)).copy(name))

    with ThreadPoolExecutor(3) as pool:
        list(pool.map(work, names))
    assert sorted(lines) == names


def test_without_our_layout_stage_qiskits_later_stages_still_run():
    manager = edited(layout=[])
    assert set(manager.run(qaoa(clique(5))).count_ops()) <= set(CX)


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
