"""The methods that build a network for a graph without annealing.

The searches rewrite what these build, so wire v must only ever hold {v} or {v, parent}.
"""

from dataclasses import replace

from qiskit_gpn.core.gf2 import Gate
from qiskit_gpn.core.network import Network
from qiskit_gpn.core.objective import Objective
from qiskit_gpn.core.problem import GraphProblem, Start
from qiskit_gpn.core.work.budget import Budget
from qiskit_gpn.synthesis.graphs.colouring import coloured_gates
from qiskit_gpn.synthesis.graphs.ends import without_first_steps
from qiskit_gpn.synthesis.graphs.exact.minimum import minimum_gates
from qiskit_gpn.synthesis.graphs.filled import filled_gates
from qiskit_gpn.synthesis.graphs.ordered import greedy_order, ordered_gates
from qiskit_gpn.synthesis.graphs.perfect import linked_gates, perfect_gates
from qiskit_gpn.synthesis.graphs.randomized import randomized_gates
from qiskit_gpn.synthesis.orderings.recognition import decide_ordering, find_ordering


def perfect(problem: GraphProblem, objective: Objective, budget: Budget) -> Network | None:
    if (ordering := find_ordering(problem.graph, budget.effort)) is None:
        return None
    if problem.start is Start.PLUS:
        return Network.by("perfect", ordered_gates(problem.graph, ordering[::-1], problem.start))
    return Network.by("perfect", linked_gates(problem.graph, ordering))


def greedy(problem: GraphProblem, objective: Objective, budget: Budget) -> Network:
    graph = problem.graph
    return Network.by("greedy", ordered_gates(graph, greedy_order(graph), problem.start))


def randomized(problem: GraphProblem, objective: Objective, budget: Budget) -> Network:
    return _started("randomized", problem, randomized_gates(problem.graph, budget.seed))


def filled(problem: GraphProblem, objective: Objective, budget: Budget) -> Network | None:
    gates = filled_gates(problem.graph, budget.effort)
    return None if gates is None else _started("filled", problem, gates)


def colouring(problem: GraphProblem, objective: Objective, budget: Budget) -> Network:
    return _started("colouring", problem, coloured_gates(problem.graph))


def exact(problem: GraphProblem, objective: Objective, budget: Budget) -> Network:
    network = _started("exact", problem, minimum_gates(problem.graph, budget))
    return network if problem.start is Start.PLUS else replace(network, lower_bound=network.size)


def perfect_or_refusal(problem: GraphProblem, objective: Objective, budget: Budget) -> Network:
    graph = problem.graph
    if (ordering := decide_ordering(graph)) is None:
        raise ValueError(
            f"method='perfect' needs a perfect cancellation ordering, and this graph of {graph.n} "
            f"vertices and {graph.m} edges has none; use method='auto'"
        )
    return _started("perfect", problem, perfect_gates(graph, ordering))


def _started(method: str, problem: GraphProblem, gates: list[Gate]) -> Network:
    from_plus = problem.start is Start.PLUS
    return Network.by(method, without_first_steps(gates[::-1]) if from_plus else gates)
