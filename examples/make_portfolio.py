"""Write portfolio.qasm: three QAOA layers that choose 5 of 12 assets.

The cost is Markowitz's, risk minus return, plus a penalty for holding any other number of
assets. Every pair of assets is correlated, so the interaction graph is complete.
"""

from itertools import combinations
from pathlib import Path

import numpy as np
from qiskit import QuantumCircuit, qasm2

ASSETS, BUDGET, LAYERS = 12, 5, 3
RISK_AVERSION, PENALTY = 0.5, 0.03


def cost_matrix(seed: int = 7) -> np.ndarray:
    """Q such that holding the assets x in {0, 1}^n costs x·Qx, up to a constant."""
    rng = np.random.RandomState(seed)  # Its stream is the same in every release of NumPy.
    # Yearly returns follow the market and two sector factors, plus each asset's own noise.
    exposures = rng.normal([0.16, 0, 0], [0.04, 0.08, 0.08], (ASSETS, 3))
    covariance = exposures @ exposures.T + np.diag(rng.uniform(0.1, 0.25, ASSETS) ** 2)
    returns = 0.5 * exposures[:, 0] + rng.normal(0.02, 0.04, ASSETS)
    budget = np.ones((ASSETS, ASSETS)) - 2 * BUDGET * np.eye(ASSETS)
    return RISK_AVERSION * covariance - np.diag(returns) + PENALTY * budget


def portfolio_circuit() -> QuantumCircuit:
    cost = cost_matrix()
    cost /= np.abs(cost).max()
    fields = -cost.sum(axis=1) / 2  # From x = (1 - Z)/2.
    circuit = QuantumCircuit(ASSETS)
    circuit.h(range(ASSETS))
    for layer in range(LAYERS):
        # A linear ramp from mixer to cost, as in annealing, needs no optimizer.
        progress = (layer + 0.5) / LAYERS
        gamma, beta = 2.0 * progress, -0.5 * (1 - progress)
        for i, j in combinations(range(ASSETS), 2):
            circuit.rzz(round(gamma * cost[i, j], 6), i, j)
        for i in range(ASSETS):
            circuit.rz(round(2 * gamma * fields[i], 6), i)
        circuit.rx(round(2 * beta, 6), range(ASSETS))
    circuit.measure_all()
    return circuit


if __name__ == "__main__":
    qasm2.dump(portfolio_circuit(), Path(__file__).with_name("portfolio.qasm"))
