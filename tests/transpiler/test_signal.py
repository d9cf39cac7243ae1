"""The objective "signal", and the default that stands for it."""

from itertools import product
from typing import NamedTuple

import networkx as nx
import pytest
from qiskit.synthesis import synth_qft_full
from qiskit.transpiler import CouplingMap, InstructionProperties, PassManager

import qiskit_gpn as gpn
from benchmarks.noisy import NoisyDevice
from benchmarks.simulated import tuned
from qiskit_gpn.planning.target.hardware import Hardware
from tests.circuits import CZ
from tests.costs import ansatz, glass, independent_set, operator, with_angles, xy_ring
from tests.devices import calibrated
from tests.oracles import assert_equal, error_of, two_qubit_depth, two_qubit_gates
from tests.transpiler.entries import layout, preset, stock

GRID = calibrated(CouplingMap.from_grid(2, 4))


def run(source, target, level=2, seed=1, **options):
    manager = gpn.generate_pass_manager(level, target, seed_transpiler=seed, **options)
    return manager.run(source), manager.property_set["gpn_report"]


def test_aer_keeps_more_of_a_dense_cost_than_with_fewer_faults_or_with_qiskit():
    cost, target = glass(8), calibrated(CouplingMap.from_line(8))
    qaoa, noisy = tuned(cost, 1), NoisyDevice(target)
    source = qaoa.ansatz.measure_all(inplace=False)
    ours = [preset(source, target=target, objective=o, effort=0.1) for o in ("signal", "fidelity")]
    signal, fidelity, alone = (
        qaoa.kept(noisy.outcomes(c.assign_parameters(qaoa.angles)))["mean cost"]
        for c in (*ours, stock(source, target=target))
    )
    assert signal > 1.03 * max(fidelity, alone)


CASES = {
    "weights": (glass(6), 1, {}),
    "penalty": (independent_set(7), 2, {}),
    "cubic": (glass(6, 1, 0.6, longest=3), 2, {}),
    "XY": (glass(6, 2), 1, xy_ring(6)),
}


@pytest.mark.parametrize(
    "target", [GRID, calibrated(CouplingMap.from_full(7))], ids=["grid", "full"]
)
@pytest.mark.parametrize("case", CASES)
def test_it_is_exact_and_never_worse_and_the_report_says_how_good(case, target):
    cost, reps, how = CASES[case]
    source = gpn.qaoa_circuit(cost, reps=reps, **how)
    (result, report), alone = run(source, target, effort=0.05), stock(source, target=target)
    assert_equal(source, result)
    assert two_qubit_gates(result) <= two_qubit_gates(alone)
    assert error_of(result, target) <= error_of(alone, target)
    ours, theirs = (gpn.expected_signal(c, target, cost).total for c in (result, alone))
    assert ours > theirs or result == alone
    assert report.expected_signal.total == pytest.approx(ours, abs=1e-4)
    assert report.qiskit_expected_signal.total == pytest.approx(theirs, abs=1e-4)
    assert f"Expected signal: {report.expected_signal}" in str(report)


def test_bound_angles_keep_as_much():
    source, target = ansatz(glass(7)), calibrated(CouplingMap.from_line(8))
    symbolic, bound = (run(c, target, 3, effort=0.1)[1] for c in (source, with_angles(source)))
    assert bound.expected_signal.total == pytest.approx(symbolic.expected_signal.total, abs=0.02)


# On the random graph a chain and plain swaps have nearly equal errors, so one seed says little.
@pytest.mark.parametrize(
    ("cost", "gain", "seeds", "least"),
    [
        (glass(16), 1.2, [1], 0.7),
        (operator(dict.fromkeys(nx.gnp_random_graph(18, 0.4, 1).edges, 1)), 1.03, range(4), 0.74),
    ],
    ids=["clique", "random"],
)
def test_the_default_keeps_more_than_the_least_error_does(cost, gain, seeds, least):
    target, source = calibrated(CouplingMap.from_heavy_hex(5)), ansatz(cost)
    kept = dict.fromkeys(("fidelity", "auto"), 0.0)
    for objective, seed in product(kept, seeds):
        result, report = run(source, target, objective=objective, effort=0.3, seed=seed)
        kept[objective] += report.expected_signal.total
        if objective == "auto":
            assert gpn.verify_equivalence(source, result)
            assert report.expected_signal.total >= least
    assert kept["auto"] >= gain * kept["fidelity"]


@pytest.mark.parametrize("entry", [preset, layout])
def test_the_lightest_variable_gets_the_bad_readout(entry):
    target = calibrated(CouplingMap.from_ring(6), spread=0)
    target.update_instruction_properties("measure", (2,), InstructionProperties(1e-6, 0.2))
    weights = {(v, (v + 1) % 6): 0.1 if v in (3, 4) else 1.0 for v in range(6)}
    result = entry(ansatz(operator(weights)), target=target)
    assert result.layout.final_index_layout()[4] == 2


def test_qiskits_gates_are_kept_where_they_keep_most():
    target = calibrated(CouplingMap.from_full(3), spread=0, life=1e-6)
    source = ansatz([(0, 1, 0.02), (0, 2, 0.02), (1, 2, 1.0)])
    result, report = run(source, target, objective="signal")
    assert two_qubit_gates(run(source, target, objective="size")[0]) == 5
    assert result == stock(source, target=target)
    assert "Qiskit's own gates keep the most signal" in report.note


def test_the_bare_pass_keeps_a_large_clique_in_plain_terms():
    target, source = calibrated(CouplingMap.from_full(24)), gpn.qaoa_circuit(glass(24))
    spread, plain = (
        PassManager([gpn.GraphicParitySynthesis(target=target, objective=o, effort=0)]).run(source)
        for o in ("size", "signal")
    )
    assert gpn.verify_equivalence(source, plain)
    assert (two_qubit_gates(spread), two_qubit_gates(plain)) == (299, 552)
    assert two_qubit_depth(plain) <= 48


def test_other_circuits_get_the_least_error():
    source = synth_qft_full(5)
    (default, report), (least, _) = (
        run(source, GRID, objective=o, effort=0.1) for o in ("auto", "fidelity")
    )
    assert default == least
    assert report.expected_signal is None


class Finalist(NamedTuple):
    signal: float
    error: float
    size: int = 100
    depth: int = 10


@pytest.mark.parametrize(
    ("name", "better", "worse"),
    [
        ("signal", Finalist(0.59, 1.8), Finalist(0.58, 1.4)),
        ("auto", Finalist(0.58, 1.4), Finalist(0.59, 1.8)),
        ("auto", Finalist(0.61, 1.8), Finalist(0.58, 1.4)),
        ("auto", Finalist(0.59, 1.6), Finalist(0.58, 1.4)),
        ("auto", Finalist(0.59, 5.2), Finalist(0.58, 4.0)),
    ],
)
def test_by_default_a_little_signal_never_buys_many_clean_runs(name, better, worse):
    objective = Hardware.of_target(GRID).read_options(objective=name).objective
    assert objective.best([better, worse]) == objective.best([worse, better]) == better


@pytest.mark.parametrize(("life", "is_weak"), [(1e-4, False), (2e-7, True)])
def test_the_advice_follows_the_signal_and_not_the_error(life, is_weak):
    target = calibrated(CouplingMap.from_line(80), life=life)
    _, report = run(ansatz(list(nx.path_graph(80).edges), 4), target, 1, effort=0)
    assert report.expected_error.is_too_noisy
    assert ("too noisy" in str(report)) == report.expected_signal.is_weak == is_weak


def test_it_needs_a_calibration():
    with pytest.raises(ValueError, match="objective='signal' needs a target with error rates"):
        gpn.generate_pass_manager(2, basis_gates=CZ, objective="signal")
    with pytest.raises(ValueError, match="objective='signal' needs"):
        gpn.GraphicParitySynthesis(objective="signal")
