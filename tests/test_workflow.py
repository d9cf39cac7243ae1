"""Our pass manager and its output, in the packages that QAOA users run."""

import pickle
from itertools import combinations

import numpy as np
import pytest
from qiskit import generate_preset_pass_manager
from qiskit.primitives import StatevectorSampler
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import SparsePauliOp, Statevector
from qiskit.transpiler import CouplingMap, PassManager
from qiskit_aer import AerSimulator, primitives

import qiskit_gpn as gpn

BASIS = ["rz", "sx", "x", "cz"]
COST = SparsePauliOp.from_sparse_list(
    [("ZZ", pair, 0.2 + 0.13 * i) for i, pair in enumerate(combinations(range(5), 2))]
    + [("Z", [0], 0.9), ("Z", [3], -0.4)],
    5,
)
ANGLES = [-0.5, -0.3, -0.2, 0.1, 0.25, 0.4]


def line_backend():
    line = CouplingMap.from_line(7)
    return GenericBackendV2(7, BASIS, coupling_map=line, noise_info=False, seed=1)


def aer_primitives(_):
    return primitives.EstimatorV2(), primitives.SamplerV2(seed=1)


def runtime_primitives(backend):
    runtime = pytest.importorskip("qiskit_ibm_runtime")
    options = {"simulator": {"seed_simulator": 1}}
    return runtime.EstimatorV2(backend, options), runtime.SamplerV2(backend, options)


@pytest.mark.parametrize("preserve", ["unitary", "state"])
@pytest.mark.parametrize("make_primitives", [aer_primitives, runtime_primitives])
def test_primitives_give_the_original_circuits_results(make_primitives, preserve):
    backend = line_backend()
    estimator, sampler = make_primitives(backend)
    manager = gpn.generate_pass_manager(3, backend, preserve=preserve)
    ansatz = gpn.qaoa_circuit(COST, reps=3)
    state = Statevector(ansatz.assign_parameters(ANGLES))

    compiled = manager.run(ansatz)
    stock = generate_preset_pass_manager(3, backend, seed_transpiler=0).run(ansatz)
    assert compiled.count_ops()["cz"] < stock.count_ops()["cz"]
    pub = (compiled, COST.apply_layout(compiled.layout), ANGLES)
    energy = estimator.run([pub], precision=0.005).result()[0].data.evs
    assert energy == pytest.approx(state.expectation_value(COST).real, abs=0.05)

    measured = manager.run(ansatz.measure_all(inplace=False))
    bits = sampler.run([(measured, ANGLES)], shots=20_000).result()[0].data.meas
    frequencies = np.bincount(bits.array[:, 0], minlength=32) / 20_000
    assert frequencies == pytest.approx(state.probabilities(), abs=0.012)


def test_a_fake_device_accepts_the_output():
    runtime = pytest.importorskip("qiskit_ibm_runtime")
    backend = pytest.importorskip("qiskit_ibm_runtime.fake_provider").FakeManilaV2()
    circuit = gpn.qaoa_circuit(COST).measure_all(inplace=False)
    compiled = gpn.generate_pass_manager(3, backend).run(circuit)
    sampler = runtime.SamplerV2(backend, {"simulator": {"seed_simulator": 1}})
    bits = sampler.run([(compiled, [-0.3, 0.2])], shots=2000).result()[0].data.meas
    energies = COST.to_matrix().diagonal().real
    ideal = Statevector(gpn.qaoa_circuit(COST).assign_parameters([-0.3, 0.2])).probabilities()
    assert energies[bits.array[:, 0]].mean() < 0.5 * (ideal @ energies) < 0


def solver_options(algorithms):
    return {
        "sampler": StatevectorSampler(default_shots=2000, seed=1),
        "optimizer": algorithms.optimizers.COBYLA(maxiter=8, rhobeg=0.1),
        "initial_point": np.array(ANGLES),
    }


def assert_solved(result):
    assert result.best_measurement["value"] == pytest.approx(COST.to_matrix().diagonal().real.min())
    state = Statevector(gpn.qaoa_circuit(COST, reps=3).assign_parameters(result.optimal_point))
    assert result.eigenvalue == pytest.approx(state.expectation_value(COST).real, abs=0.15)


def test_as_the_transpiler_of_qiskit_algorithms_qaoa():
    algorithms = pytest.importorskip("qiskit_algorithms")
    manager = gpn.generate_pass_manager(3, basis_gates=BASIS)
    qaoa = algorithms.QAOA(reps=3, transpiler=manager, **solver_options(algorithms))
    assert_solved(qaoa.compute_minimum_eigenvalue(COST))
    assert qaoa.ansatz.count_ops()["cz"] == 3 * 14


def test_a_routed_ansatz_in_sampling_vqe():
    """`QAOA` ignores the layout, whoever made it, so devices go through its base class."""
    algorithms = pytest.importorskip("qiskit_algorithms")
    compiled = gpn.generate_pass_manager(3, line_backend()).run(gpn.qaoa_circuit(COST, reps=3))
    cost = COST.apply_layout(compiled.layout)
    solver = algorithms.SamplingVQE(ansatz=compiled, **solver_options(algorithms))
    assert_solved(solver.compute_minimum_eigenvalue(cost))


@pytest.mark.parametrize(
    "make_manager",
    [
        lambda: gpn.generate_pass_manager(3, basis_gates=BASIS),
        lambda: gpn.generate_pass_manager(3, line_backend(), preserve="state"),
        lambda: gpn.generate_pass_manager(1, AerSimulator()),
        lambda: PassManager([gpn.GraphicParitySynthesis()]),
    ],
)
def test_a_pickled_pass_manager_gives_the_same_circuit(make_manager):
    manager, circuit = make_manager(), gpn.qaoa_circuit(COST, reps=2)
    fresh = pickle.dumps(manager)
    compiled = manager.run(circuit)
    for pickled in fresh, pickle.dumps(manager):
        again = pickle.loads(pickled).run(circuit)
        assert again == compiled
        assert again.layout == compiled.layout
    assert pickle.loads(pickle.dumps(compiled)) == compiled
