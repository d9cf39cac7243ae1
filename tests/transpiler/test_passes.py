"""The two passes alone, and the one path that every entry point takes through them."""

from itertools import count

import pytest
from qiskit.synthesis import synth_qft_full
from qiskit.transpiler import AnalysisPass, CouplingMap, PassManager

import qiskit_gpn as gpn
from qiskit_gpn.planning import planner
from qiskit_gpn.planning.planner import Baseline, Freedom
from qiskit_gpn.planning.target.hardware import Hardware
from qiskit_gpn.transpiler.passes import SHORTLIST, ApplyPlan, FindPlan
from tests.circuits import CZ, clique, qaoa, ring
from tests.devices import calibrated
from tests.oracles import assert_equal, two_qubit_gates
from tests.ordered_circuits import constrained, three_sat

GRID = CouplingMap.from_grid(2, 3)


def find_plan():
    hardware = Hardware(CZ, GRID)
    freedom = Freedom(places=True, routes=True)
    return FindPlan(hardware, hardware.read_options(effort=0.1), freedom, Baseline())


def test_finding_a_plan_changes_no_gate():
    circuit, manager = qaoa(clique(5)), PassManager(find_plan())
    assert manager.run(circuit) == circuit
    assert manager.property_set[SHORTLIST].plans[0].sets_layout


def test_applying_it_lays_the_circuit_out_and_leaves_only_the_report():
    circuit, manager = qaoa(clique(5)), PassManager([find_plan(), ApplyPlan()])
    result = manager.run(circuit)
    assert_equal(circuit, result)
    assert two_qubit_gates(result) <= 22
    assert [key for key in manager.property_set if "gpn" in key] == ["gpn_report"]


@pytest.mark.parametrize("coupling", [GRID, CouplingMap.from_full(6)])
@pytest.mark.parametrize(
    "circuit",
    [qaoa(clique(5), 2), three_sat(5, 6), constrained(5, clique(5), ring(5)), synth_qft_full(5)],
)
def test_a_circuit_is_read_once_and_optimized_at_most_three_times(circuit, coupling, monkeypatch):
    reads, runs, read = [], count(), planner.read_program

    class Note(AnalysisPass):
        def run(self, dag):
            next(runs)  # Unlike a list, a counter is not put back before each run.

    monkeypatch.setattr(
        planner, "read_program", lambda *args, **how: reads.append(args) or read(*args, **how)
    )
    manager = gpn.generate_pass_manager(2, calibrated(coupling), effort=0.1)
    manager.pre_optimization = PassManager(Note())
    manager.run(circuit)
    assert len(reads) == 1
    assert 2 <= next(runs) <= 3
