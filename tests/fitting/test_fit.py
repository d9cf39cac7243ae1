"""`fit_to_device` as a user calls it."""

import logging
import time
from collections import Counter
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit import QuantumCircuit
from qiskit.circuit import Parameter
from qiskit.circuit.library import RZZGate
from qiskit.quantum_info import SparsePauliOp, Statevector
from qiskit.transpiler import CouplingMap, InstructionProperties, Target
from scipy.optimize import minimize

import qiskit_gpn as gpn
from qiskit_gpn.fitting import progress
from tests.circuits import CZ, target_of
from tests.costs import glass, independent_set, operator, xy_ring
from tests.devices import calibrated, without_qubit
from tests.oracles import (
    assert_equal,
    assert_runs_on,
    assert_same_on_used_qubits,
    two_qubit_depth,
    two_qubit_gates,
)

GRID = CouplingMap.from_grid(3, 3)
CHIP = calibrated(CouplingMap.from_grid(6, 6))
TARGETS = [
    calibrated(GRID, life=3e-6),
    calibrated(CouplingMap.from_line(8), ["rz", "sx", "x", "ecr"], life=3e-6),
    calibrated(GRID, [*CZ, "rzz"]),
    calibrated(CouplingMap.from_full(8), life=3e-6),
    target_of(CZ, GRID),
    target_of(["rz", "sx", "x", "iswap"], GRID),
    target_of(CZ),
]


def terms_of(cost):
    return {tuple(on): weight.real for _, on, weight in cost.to_sparse_list() if weight}


def assert_fitted(fit, cost, target, **how):
    """The terms are split, the ansatz runs the kept ones, and the circuit is the ansatz."""
    kept, dropped = terms_of(fit.kept), terms_of(fit.dropped)
    assert kept | dropped == terms_of(cost)
    assert not kept.keys() & dropped.keys()
    assert all(len(term) > 1 for term in dropped)
    assert fit.is_whole == (not dropped)
    assert fit.ansatz == gpn.qaoa_circuit(fit.kept, **how).assign_parameters(fit.ansatz.parameters)
    assert_runs_on(fit.circuit, target)
    assert (fit.gates, fit.depth) == (two_qubit_gates(fit.circuit), two_qubit_depth(fit.circuit))
    (assert_same_on_used_qubits if fit.circuit.layout else assert_equal)(fit.ansatz, fit.circuit)


def mean_cost(circuit, angles, cost):
    return Statevector(circuit.assign_parameters(angles)).expectation_value(cost).real


@settings(max_examples=40)
@given(
    st.builds(glass, st.integers(2, 8), st.integers(0, 99), st.just(0.7), st.integers(2, 4)),
    st.sampled_from(TARGETS),
    st.integers(1, 3),
    st.integers(0, 3),
    st.sampled_from(
        [(0, None), (7, None), (30, None), (None, 0), (None, 9), (40, 14), (999, None)]
    ),
    st.sampled_from([0, 0.1]),
)
def test_a_fit_is_exact_legal_and_within_its_caps(cost, target, reps, level, caps, effort):
    how = {"optimization_level": level, "max_gates": caps[0], "max_depth": caps[1]}
    fit = gpn.fit_to_device(cost, target, reps=reps, effort=effort, measure=False, **how)
    assert_fitted(fit, cost, target, reps=reps)
    for used, cap in zip((fit.gates, fit.depth), caps, strict=True):
        assert cap is None or used <= cap


@pytest.mark.parametrize("target", [calibrated(GRID), TARGETS[4], TARGETS[6]])
def test_a_mixer_and_an_initial_state_count_towards_the_cap(target):
    cost, how = glass(6), {"reps": 2, **xy_ring(6)}
    fit = gpn.fit_to_device(cost, target, effort=0.05, measure=False, max_gates=55, **how)
    assert_fitted(fit, cost, target, **how)
    assert 24 < fit.gates <= 55
    with pytest.raises(ValueError, match="the mixer and the initial state alone take"):
        gpn.fit_to_device(cost, target, effort=0, max_gates=10, **how)


def test_a_dense_cost_keeps_far_more_in_part_than_whole():
    cost = glass(30)
    noisy = calibrated(CouplingMap.from_grid(6, 6))
    for pair, gate in noisy["cz"].items():
        noisy.update_instruction_properties("cz", pair, InstructionProperties(1e-7, 3 * gate.error))
    fit = gpn.fit_to_device(cost, noisy, effort=0.3)
    whole = gpn.generate_pass_manager(1, noisy, effort=0).run(gpn.qaoa_circuit(cost))
    assert fit.whole_signal == pytest.approx(
        gpn.expected_signal(whole, noisy, cost).total, abs=0.05
    )
    assert fit.signal > max(0.55, 2 * fit.whole_signal)
    survival = gpn.expected_signal(fit.circuit, noisy, fit.kept).total
    assert fit.signal == pytest.approx(fit.noiseless_share * survival)
    assert gpn.verify_equivalence(fit.ansatz, fit.circuit)
    measured = [step for step in fit.circuit.data if step.name == "measure"]
    read = {fit.circuit.find_bit(s.clbits[0]).index: s.qubits[0] for s in measured}
    ends = fit.circuit.layout.final_index_layout()
    assert [fit.circuit.find_bit(read[v]).index for v in range(30)] == ends


def test_the_fit_does_better_than_the_whole_cost_on_a_noisy_simulator():
    pytest.importorskip("qiskit_aer")
    from benchmarks.noisy import NoisyDevice

    cost, target = glass(8, seed=3), calibrated(CouplingMap.from_line(8))
    for pair, gate in target["cz"].items():
        target.update_instruction_properties(
            "cz", pair, InstructionProperties(1e-7, 5 * gate.error)
        )
    energies = cost.to_matrix(sparse=True).diagonal().real
    fit = gpn.fit_to_device(cost, target)
    whole = gpn.fit_to_device(cost, target_of(CZ), max_gates=999, measure=False)
    ideal = mean_cost(whole.ansatz, whole.angles, cost)
    compiled = gpn.generate_pass_manager(2, target).run(whole.ansatz.measure_all(inplace=False))
    runs = fit.circuit.assign_parameters(fit.angles), compiled.assign_parameters(whole.angles)
    shares = [NoisyDevice(target).outcomes(run) @ energies / ideal for run in runs]
    assert shares[0] > 1.2 * shares[1]
    assert shares == pytest.approx([fit.signal, fit.whole_signal], abs=0.08)


@pytest.mark.parametrize(("cap", "used"), [("max_gates", "gates"), ("max_depth", "depth")])
@pytest.mark.parametrize("target", [CHIP, target_of(CZ, CHIP.build_coupling_map()), target_of(CZ)])
def test_a_cap_that_binds_is_used(target, cap, used):
    most = {"gates": 100, "depth": 12}[used]
    fit = gpn.fit_to_device(
        glass(24, seed=1), target, optimization_level=1, effort=0.1, **{cap: most}
    )
    assert 0.8 * most <= getattr(fit, used) <= most
    assert fit.noiseless_share > 0.7


def test_longer_terms_are_kept_where_they_are_the_cost():
    rng, triples = np.random.default_rng(0), list(combinations(range(14), 3))
    cost = operator({triples[i]: rng.normal() for i in rng.choice(len(triples), 150, False)})
    fit = gpn.fit_to_device(cost, CHIP, effort=0.1)
    assert 5 < len(fit.kept) < 100
    assert fit.signal > 2 * fit.whole_signal
    assert gpn.verify_equivalence(fit.ansatz, fit.circuit)


@pytest.mark.parametrize(
    "graph", [nx.complete_bipartite_graph(2, 3), nx.grid_2d_graph(4, 5), nx.path_graph(2)]
)
def test_a_problem_that_is_best_run_whole_is_kept_whole(graph):
    fit = gpn.fit_to_device(graph, CHIP, effort=0.1)
    assert fit.is_whole
    assert (len(fit.kept), fit.noiseless_share) == (graph.number_of_edges(), 1)
    assert fit.signal == fit.whole_signal > 0.8
    assert f"Kept all {graph.number_of_edges()} term" in str(fit)


@pytest.mark.parametrize("weights", [{(0,): 1.0, (2,): -2.0, (): 3.0}, {(): 3.0}, {(0, 1): 0.0}])
def test_a_cost_without_couplings_is_kept_whole(weights):
    cost = operator(weights, 3)
    fit = gpn.fit_to_device(cost, TARGETS[0], measure=False)
    assert_fitted(fit, cost, TARGETS[0])
    assert (fit.is_whole, fit.gates, len(fit.angles)) == (True, 0, 2)


@pytest.mark.parametrize("scale", [1e-9, 1.0, 1e9])
def test_the_angles_give_the_noiseless_share_at_any_scale(scale):
    cost = scale * (independent_set(8) + glass(8, density=0.5))
    how = {"measure": False, "effort": 0.1}
    fits = [gpn.fit_to_device(cost, target_of(CZ), max_gates=cap, **how) for cap in (12, 999)]
    part, whole = (mean_cost(fit.ansatz, fit.angles, cost) for fit in fits)
    assert whole < -scale
    assert part / whole == pytest.approx(fits[0].noiseless_share, abs=1e-4)


@pytest.mark.parametrize("cap", [30, 999])
def test_the_angles_of_three_layers_do_better_than_one_layer(cap):
    cost, how = glass(8), {"measure": False, "effort": 0.1}
    fits = [
        gpn.fit_to_device(cost, target_of(CZ), reps=p, max_gates=p * cap, **how) for p in (1, 3)
    ]
    one, three = (mean_cost(fit.ansatz, fit.angles, cost) for fit in fits)
    assert three < 1.15 * one < 0


def labs(n):
    """Its many overlapping terms are the worst case for a formula of single terms."""
    weights = Counter()
    for k in range(1, n):
        weights.update(tuple({i, i + k} ^ {j, j + k}) for i, j in combinations(range(n - k), 2))
    return operator(weights, n).simplify()


@pytest.mark.parametrize("cost", [labs(7), labs(12), glass(8, 1, 0.5, 4)], ids=["7", "12", "glass"])
def test_the_share_of_longer_terms_is_that_of_the_circuit_at_its_angles(cost):
    how = {"measure": False, "effort": 0, "optimization_level": 0}
    part = gpn.fit_to_device(cost, target_of(CZ), max_gates=4 * cost.num_qubits, **how)
    diagonal = cost.to_matrix(sparse=True).diagonal().real
    mixer = QuantumCircuit(cost.num_qubits)
    mixer.rx(2 * Parameter("β"), mixer.qubits)

    def whole(angles):
        state = Statevector(np.exp(-1j * angles[1] * diagonal) / len(diagonal) ** 0.5)
        return state.evolve(mixer.assign_parameters(angles[:1])).probabilities() @ diagonal

    best = minimize(whole, part.angles / 2, method="Nelder-Mead", tol=1e-3).fun
    assert not part.is_whole
    reached = mean_cost(part.ansatz, part.angles, cost)
    assert part.noiseless_share == pytest.approx(reached / best, abs=0.05)


@pytest.mark.parametrize("how", [{"reps": 2}, xy_ring(6), {"initial_state": QuantumCircuit(6)}])
def test_no_share_is_given_where_no_model_holds_but_the_angles_lower_the_cost(how):
    cost = -glass(6)
    fit = gpn.fit_to_device(cost, TARGETS[0], effort=0, measure=False, **how)
    assert (fit.signal, fit.whole_signal, fit.noiseless_share) == (None, None, None)
    assert "only one layer with the usual mixer" in str(fit)
    start = mean_cost(fit.ansatz, 0 * fit.angles, cost)
    assert mean_cost(fit.ansatz, fit.angles, cost) < start - 0.1


def test_the_usual_mixer_has_its_figures_however_it_is_written():
    plus = QuantumCircuit(4)
    plus.h([3, 1, 2, 0])
    mixer = SparsePauliOp(["XIII", "IXII", "IIXI", "IIIX"])
    how = {"mixer": mixer, "initial_state": plus}
    fits = [gpn.fit_to_device(glass(4), CHIP, effort=0, **given) for given in ({}, how)]
    assert fits[0].signal == fits[1].signal > 0.8


@pytest.mark.parametrize("n", [6, 17])
def test_more_layers_never_start_worse_than_one_under_a_heavy_hub(n):
    hub = {(0, v): 10.0 * (-1) ** v for v in range(1, n)}
    cost = operator(hub | {(1, 3): -1, (2, 4): 1, (3, 4): 1, (4, 5): 1})
    how = {"measure": False, "effort": 0, "max_gates": 999}
    fits = [gpn.fit_to_device(cost, target_of(CZ), reps=p, **how) for p in (1, 3)]
    one, three = (mean_cost(fit.ansatz, fit.angles, cost) for fit in fits)
    assert three <= one + 1e-9 < 0


@pytest.mark.skipif(not hasattr(Target, "has_angle_bounds"), reason="bounds came in Qiskit 2.2")
@pytest.mark.parametrize("reps", [1, 3])
def test_the_circuit_is_legal_at_its_angles_on_fractional_gates(reps):
    target = calibrated(CouplingMap.from_line(5), [*CZ, "rx"])
    pairs = {pair: InstructionProperties(1e-7, 1e-3) for pair in target["cz"]}
    target.add_instruction(RZZGate(Parameter("θ")), pairs, angle_bounds=[(0, np.pi / 2)])
    cost = operator({(0, 1): 9, (1, 2): -1, (2, 3): 0.5, (3, 4): -7, (0, 2): 1})
    fit = gpn.fit_to_device(cost, target, reps=reps, effort=0, measure=False)
    assert_fitted(fit, cost, target, reps=reps)
    steps = fit.circuit.assign_parameters(fit.angles).data
    angles = [step.params[0] for step in steps if step.name == "rzz"]
    assert 0 <= min(angles) < max(angles) <= np.pi / 2


@pytest.mark.parametrize("level", range(4))
@pytest.mark.parametrize("how", [{}, xy_ring(6)], ids=["X", "XY"])
def test_a_device_in_pieces_is_used_at_every_level(level, how):
    couplers = [(q, q + 1) for q in range(9) if q != 2]
    target = calibrated(CouplingMap([*couplers, *(pair[::-1] for pair in couplers)]))
    fit = gpn.fit_to_device(
        glass(6), target, optimization_level=level, effort=0, measure=False, **how
    )
    assert_fitted(fit, glass(6), target, **how)
    assert fit.gates > 0


def test_a_qubit_that_is_out_of_service_does_not_count():
    with pytest.raises(ValueError, match="only 4 live qubits"):
        gpn.fit_to_device(glass(5), without_qubit(calibrated(CouplingMap.from_line(5)), 4))


def test_dead_hardware_is_avoided_and_the_device_may_be_in_pieces():
    target, cost = calibrated(CouplingMap.from_line(9)), glass(8)
    target.update_instruction_properties("measure", (4,), InstructionProperties(1e-6, 1.0))
    fit = gpn.fit_to_device(cost, target, effort=0.1, measure=False)
    assert_fitted(fit, cost, target)
    assert fit.gates > 0
    assert all(fit.circuit.qubits[4] not in step.qubits for step in fit.circuit.data)
    with pytest.raises(ValueError, match="9 variables, but the device has only 8 live qubits"):
        gpn.fit_to_device(glass(9), target)


def test_only_the_fields_run_where_every_coupler_is_dead():
    target = calibrated(CouplingMap.from_line(5))
    for pair in target["cz"]:
        target.update_instruction_properties("cz", pair, InstructionProperties(1e-7, 1.0))
    fit = gpn.fit_to_device(glass(4), target, measure=False)
    assert_fitted(fit, glass(4), target)
    assert (fit.gates, len(fit.kept)) == (0, 4)


def test_the_same_seed_gives_the_same_circuit_whatever_the_order_of_the_terms():
    cost, given = glass(12), glass(12)
    fits = [
        gpn.fit_to_device(c, CHIP, max_gates=40, effort=0.1, seed=3) for c in (given, cost[::-1])
    ]
    assert fits[0].kept == fits[1].kept
    assert fits[0].circuit.assign_parameters([1, 2]) == fits[1].circuit.assign_parameters([1, 2])
    assert given == cost


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"problem": [(0, 1, Parameter("w"))]}, ValueError, "must be numbers.*weight w"),
        ({"problem": []}, ValueError, "no vertices or qubits"),
        ({"problem": SparsePauliOp("XZ")}, ValueError, "must be diagonal"),
        ({"problem": QuantumCircuit(2)}, TypeError, "expected a SparsePauliOp"),
        ({"backend": "ibm_fez"}, TypeError, "backend must be"),
        ({"backend": target_of(CZ, GRID)}, ValueError, "no calibration.*max_gates or max_depth"),
        ({"max_gates": -1}, ValueError, "max_gates must be"),
        ({"max_depth": 2.5}, ValueError, "max_depth must be"),
        ({"reps": 0}, ValueError, "reps must be"),
        ({"effort": -1}, ValueError, "effort must be"),
        ({"seed": -1}, ValueError, "seed must be"),
        ({"optimization_level": 4}, ValueError, "optimization_level must be"),
        ({"mixer": SparsePauliOp("X")}, ValueError, "mixer has 1 qubits"),
    ],
)
def test_bad_input_is_refused_with_its_cause(arguments, error, message):
    with pytest.raises(error, match=message):
        gpn.fit_to_device(**{"problem": glass(4), "backend": CHIP} | arguments)


def test_the_account_says_what_was_kept_and_what_that_costs():
    fit = gpn.fit_to_device(glass(12), CHIP, max_gates=10, effort=0.1)
    for text in (str(fit), fit._repr_html_()):
        assert f"12 of 12 one-body, {len(fit.kept) - 12} of 66 two-body" in text
        assert f"{fit.gates} two-qubit gates (at most 10)" in text
        assert all(f"{x:.2f}" in text for x in (fit.signal, fit.whole_signal, fit.noiseless_share))
        assert "no longer QAOA for the whole problem" in text
        assert "easy to simulate" in text


def test_the_report_of_a_weak_signal_points_here():
    manager = gpn.generate_pass_manager(1, calibrated(GRID, life=5e-7), effort=0)
    manager.run(gpn.qaoa_circuit(glass(9), reps=3))
    assert "gpn.fit_to_device" in str(manager.property_set["gpn_report"])


def test_long_work_says_what_it_is_doing(monkeypatch, caplog):
    monkeypatch.setattr(progress, "_SECONDS_BETWEEN_NOTICES", 0.001)
    with caplog.at_level(logging.WARNING):
        gpn.fit_to_device(glass(8), CHIP, effort=0.1)
        count = len(caplog.records)
        time.sleep(0.01)
    assert "fit_to_device is choosing the terms" in caplog.text
    assert len(caplog.records) == count
