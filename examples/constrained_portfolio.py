"""Choose k of n assets with an XY mixer, which never leaves the portfolios of that size."""

import argparse
from itertools import combinations

import numpy as np
from qiskit import QuantumCircuit, transpile
from qiskit.quantum_info import SparsePauliOp
from qiskit.transpiler import CouplingMap
from qiskit_aer.primitives import SamplerV2
from scipy.optimize import minimize

import qiskit_gpn as gpn

BASIS = ["rz", "sx", "x", "cz"]


def risk_less_return(n: int, seed: int) -> SparsePauliOp:
    """xᵀΣx − μ·x for a made-up market, with x = (1 − Z) / 2 and without the constant."""
    rng = np.random.default_rng(seed)
    covariance, returns = np.cov(rng.normal(size=(n, 3 * n))), rng.uniform(0, 1, n)
    terms = [("ZZ", pair, covariance[pair] / 2) for pair in combinations(range(n), 2)]
    terms += [("Z", [i], (returns[i] - covariance[i].sum()) / 2) for i in range(n)]
    return SparsePauliOp.from_sparse_list(terms, n)


def ring_mixer(n: int) -> SparsePauliOp:
    """XX + YY exchanges two assets. The even pairs go first, and then the odd ones."""
    pairs = [(i, (i + 1) % n) for i in (*range(0, n, 2), *range(1, n, 2))]
    return SparsePauliOp.from_sparse_list(
        [(p, pair, 0.5) for pair in pairs for p in ("XX", "YY")], n
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--assets", type=int, default=8, choices=range(4, 13), metavar="4..12")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    n, budget = arguments.assets, arguments.assets // 2

    cost, start = risk_less_return(n, arguments.seed), QuantumCircuit(n)
    start.x(range(0, 2 * budget, 2))
    ansatz = gpn.qaoa_circuit(cost, reps=2, mixer=ring_mixer(n), initial_state=start)
    ansatz.measure_all()
    device = {"basis_gates": BASIS, "coupling_map": CouplingMap.from_line(n), "seed_transpiler": 0}
    compiled, alone = (
        gpn.generate_pass_manager(3, **device).run(ansatz),
        transpile(ansatz, optimization_level=3, **device),
    )
    print(
        f"CZ gates on a line: {compiled.count_ops()['cz']}; Qiskit alone: {alone.count_ops()['cz']}"
    )

    values, sampler = cost.to_matrix(sparse=True).diagonal().real, SamplerV2(seed=arguments.seed)

    def sample(angles: np.ndarray) -> list[int]:
        bits = sampler.run([(compiled, angles)], shots=500).result()[0].data.meas
        return [int(string, 2) for string in bits.get_bitstrings()]

    tuned = minimize(
        lambda x: values[sample(x)].mean(),
        [-0.6, -0.3, 0.5, 1.0],
        method="COBYLA",
        options={"maxiter": 40},
    )
    portfolios = sample(tuned.x)
    print(f"Assets in the sampled portfolios: {sorted({p.bit_count() for p in portfolios})}")
    allowed = (p for p in range(2**n) if p.bit_count() == budget)
    for name, among in (("Best sampled", portfolios), ("Best of all", allowed)):
        best = min(among, key=values.__getitem__)
        print(f"{name}: {[i for i in range(n) if best >> i & 1]}, cost {values[best]:.3f}")


if __name__ == "__main__":
    main()
