"""Try schedules of several lengths, and spend the rest of the budget on the most promising."""

import math
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from qiskit_gpn.core.estimate import Estimate
from qiskit_gpn.core.gf2 import made_terms
from qiskit_gpn.core.method import Method, MethodTable, Role
from qiskit_gpn.core.network import Network
from qiskit_gpn.core.objective import Objective
from qiskit_gpn.core.problem import FittingProblem, GraphProblem, TermProblem
from qiskit_gpn.core.work.budget import SECOND, Budget
from qiskit_gpn.core.work.scheduler import Scheduler
from qiskit_gpn.routing.fitting.gains import (
    gate_loss,
    graph_of,
    is_fully_coupled,
    is_limited,
    reached,
    selected,
)
from qiskit_gpn.routing.fitting.methods import RUNS
from qiskit_gpn.routing.portfolio import TINY
from qiskit_gpn.routing.schedule import SPARE

_TRIAL_SHARE, _FULL_RUNS = 0.06, 2  # Each trial's share of the work, and the runs after them.

_FULL, _SLACK = 0.85, 0.95
"""Fewer terms are easier to simulate, so using under 85% of a limit must gain over 5%."""

# At effort 1, 20 variables get the first and 100 the second. More work gains little.
_WORK = 0.6 * SECOND, 5 * SECOND


@dataclass(eq=False)
class FittedNetwork:
    """A network, and the terms that it is best to rotate among those that appear in it."""

    problem: FittingProblem
    network: Network

    @cached_property
    def kept(self) -> np.ndarray:
        problem, start = self.problem, self.network.placement
        holder = {qubit: v for v, qubit in enumerate(start)}
        made = made_terms(problem.device.n, self.network.gates)[0]
        seen = {tuple(sorted(holder.get(qubit, SPARE) for qubit in term)) for term in made}
        appears = np.array([len(term) == 1 or term in seen for term in problem.cost.terms])
        prices = np.where(appears, 0, np.inf)
        return selected(problem, appears, np.zeros(len(prices)), prices, math.inf)

    @cached_property
    def survival(self) -> float:
        """The signal of the kept terms."""
        problem, indices = self.problem, np.flatnonzero(self.kept)
        if not (gate_loss(problem) and len(indices)):
            return 1.0
        weights, repeats = tuple(problem.weights[i] for i in indices), problem.repeats
        terms = tuple(frozenset(problem.cost.terms[i]) for i in indices)
        part: GraphProblem | TermProblem = (
            TermProblem(problem.n, terms, weights=weights, repeats=repeats)
            if max(map(len, terms)) > 2
            else GraphProblem(graph_of(problem, self.kept), weights=weights, repeats=repeats)
        )
        return Estimate(self.network, problem.device, part).signal or 0.0

    @cached_property
    def value(self) -> float:
        """How far the mean cost is expected to fall on the device."""
        one_layer = self.problem.cost.optimum(self.kept).value
        return reached(self.problem, self.kept, one_layer) * self.survival

    @property
    def merit(self) -> float:
        """A network that leaves out much more than its limit demands has to be clearly better."""
        problem, network = self.problem, self.network
        is_full = network.size >= _FULL * problem.most_gates
        is_full |= network.depth >= _FULL * problem.most_depth
        return self.value * (_SLACK if is_limited(problem) and not is_full else 1)


def fit(
    problem: FittingProblem, objective: Objective, budget: Budget, methods: MethodTable
) -> Network:
    """The network whose terms are expected to reach the lowest cost, within the limits."""
    n, found = problem.n, list[FittedNetwork]()
    settings = range(1 if is_fully_coupled(problem) else RUNS)
    for method in methods.suited(Role.CONSTRUCTION, problem, objective, budget):
        networks = (method(problem, objective, budget.fork(0, run=run)) for run in settings)
        found += [FittedNetwork(problem, network) for network in networks if network]
    work = budget.effort * min(_WORK[0] * (n / 20) ** 2, _WORK[1] * (n / 100) ** 0.5)
    runs = Scheduler[FittedNetwork](budget.allot(work, compiled=n > TINY), _rank)
    for search in methods.suited(Role.SEARCH, problem, objective, budget):
        runs.start([partial(_run, search, problem, objective)], _TRIAL_SHARE, RUNS)
    runs.promote(_FULL_RUNS, (1 - RUNS * _TRIAL_SHARE) / _FULL_RUNS)
    return min([*found, *runs.results], key=_rank).network


def _rank(one: FittedNetwork) -> tuple[float, int]:
    return -one.merit, one.network.size


def _run(
    method: Method, problem: FittingProblem, objective: Objective, budget: Budget
) -> FittedNetwork:
    network = method(problem, objective, budget)
    assert network is not None, "a search can always keep fewer terms"
    return FittedNetwork(problem, network)
