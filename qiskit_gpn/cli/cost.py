"""A circuit's cost, as the command reports it."""

from qiskit import QuantumCircuit

from qiskit_gpn.circuit.cost import CircuitCost
from qiskit_gpn.cli.job import Cost


def cost_of(circuit: QuantumCircuit) -> Cost:
    cost = CircuitCost(circuit)
    return Cost(cost.size, cost.depth)
