"""Choose a network for ordered rotations, on a connected device or with all qubits coupled."""

from functools import partial

from qiskit_gpn.core.method import MethodTable, Role
from qiskit_gpn.core.network import Network
from qiskit_gpn.core.objective import Objective
from qiskit_gpn.core.problem import RotationProblem
from qiskit_gpn.core.work.budget import Budget
from qiskit_gpn.synthesis.rotations.repeats import with_repeats_shared

_MOST_TO_RIVAL = 14
"""On more variables than this, the search does not beat a routed construction."""


def solve_rotations(
    problem: RotationProblem, objective: Objective, budget: Budget, methods: MethodTable
) -> Network | None:
    """The best network found, or None if nothing comes within the objective's most gates."""
    judge = objective.on(problem, placed=True)
    constructions = methods.suited(Role.CONSTRUCTION, problem, objective, budget)
    found = [network for method in constructions if (network := method(problem, judge, budget))]
    if not found or (problem.needs_routing and (problem.n <= _MOST_TO_RIVAL or problem.is_placed)):
        objective = objective.within(min([objective.most_gates, *(n.size for n in found)]))
        search = partial(_searched, objective, budget, methods)
        found += filter(None, [with_repeats_shared(problem, search)])
    return judge.best(found) if found else None


def _searched(
    objective: Objective, budget: Budget, methods: MethodTable, problem: RotationProblem
) -> Network | None:
    """Each search begins from what the one before it found."""
    known = None
    for search in methods.suited(Role.SEARCH, problem, objective, budget):
        known = search(problem, objective, budget, known)
    return known
