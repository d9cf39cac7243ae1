"""The QAOA ansatz for a weighted graph or a diagonal operator."""

from itertools import pairwise
from numbers import Integral
from typing import Any

from qiskit.circuit import ParameterExpression, ParameterVector, QuantumCircuit

from qiskit_gpn.costs import is_zero, read_problem
from qiskit_gpn.mixers import initial_circuit, mixer_circuit

_MOST_LAYERS, _MOST_GATES = 100_000, 50_000_000


def qaoa_circuit(
    problem: Any, *, reps: int = 1, mixer: Any = None, initial_state: QuantumCircuit | None = None
) -> QuantumCircuit:
    """The ansatz that Qiskit's `qaoa_ansatz` builds, from a graph or an operator.

    Each layer is exp(−iγH) for the cost H, then the mixer. The parameters are
    β[0], …, β[reps − 1], then γ[0], …, γ[reps − 1]. Weights may be symbols too, and Qiskit sorts
    all the parameters by name. Nothing is measured.

    Args:
        problem: A `SparsePauliOp` of I and Z terms, which is H. Or a rustworkx graph, a networkx
            graph or a list of (u, v) or (u, v, weight) edges, for H = Σ weight · Z_u Z_v, whose
            minimum is the maximum cut. An edge's weight is its payload or its "weight" entry, and
            1 if it has none. Parallel edges add up. Vertex i is qubit i, or qubit i − 1 in a graph
            of the vertices 1 to n. Names take the qubits in the graph's own order.
        reps: The number of layers.
        mixer: An operator M, for exp(−iβM) as one Trotter step in the order of its terms. Or a
            circuit, whose parameters become β in every layer: with k of them, layer i has
            β[ik], …, β[ik + k − 1]. The default is the sum of X on every qubit.
        initial_state: A circuit that prepares the state. The default is `|+…+⟩`.
    Raises:
        TypeError: `problem`, `mixer` or `initial_state` is none of the above, or a table could
            be a matrix.
        ValueError: The operator is not diagonal, a weight is neither a symbol nor a finite real
            number, there is a self-loop, an unclear numbering or no qubit, `reps` is not
            an integer from 1 to 100,000, the mixer or the initial state has another width, or the
            circuit would pass 50 million gates.
    """
    if isinstance(reps, bool) or not isinstance(reps, Integral) or not 1 <= reps <= _MOST_LAYERS:
        raise ValueError(f"reps must be an integer from 1 to {_MOST_LAYERS:,}, got {reps!r}")
    n, cost = read_problem(problem)
    if not n:
        raise ValueError("the problem has no vertices or qubits")
    step = mixer_circuit(mixer, n)
    if int(reps) * (len(step) + sum(map(len, cost))) > _MOST_GATES:
        raise ValueError(f"{reps} layers of this problem would pass {_MOST_GATES:,} gates")
    constant = cost.pop((), 0.0)
    terms = {qubits: weight for qubits, weight in cost.items() if not is_zero(weight)}
    circuit = QuantumCircuit(n, name="QAOA")
    circuit.compose(initial_circuit(initial_state, n), inplace=True)
    count = step.num_parameters
    betas = ParameterVector("β", int(reps) * count)
    for layer, gamma in enumerate(ParameterVector("γ", int(reps))):
        if not is_zero(constant):
            circuit.global_phase -= constant * gamma
        if not terms:  # Primitives find only the parameters that are in gates.
            circuit.rz(gamma, 0)
            circuit.rz(-gamma, 0)
        for qubits, weight in terms.items():
            _rotate(circuit, 2 * weight * gamma, qubits)
        own = betas[layer * count : (layer + 1) * count]
        circuit.compose(step.assign_parameters(own), inplace=True)
    return circuit


def _rotate(circuit: QuantumCircuit, angle: ParameterExpression, qubits: tuple[int, ...]) -> None:
    if len(qubits) == 2:
        circuit.rzz(angle, *qubits)
        return
    ladder = list(pairwise(qubits))
    for control, target in ladder:
        circuit.cx(control, target)
    circuit.rz(angle, qubits[-1])
    for control, target in reversed(ladder):
        circuit.cx(control, target)
