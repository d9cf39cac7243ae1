"""The placement on a line that lets the swap strategy stop soonest, by a SAT solver.

Qiskit's qopt-best-practices recommends this step. The encoding here is our own.
"""

from itertools import combinations

import numpy as np
from qiskit.transpiler.passes.routing.commuting_2q_gate_routing import SwapStrategy

from benchmarks.problems import Problem

CONFLICTS = 30_000
"""For each question to the solver. Past this, the answer is taken to be no."""


def sat_mapping(problem: Problem) -> list[int]:
    """The vertex at each place, by bisection on the number of swap layers."""
    layers_until = SwapStrategy.from_line(list(range(problem.n))).distance_matrix
    best = list(range(problem.n))
    low, high = 0, int(max(layers_until[edge] for edge in problem.couplings))
    if len(problem.couplings) == problem.n * (problem.n - 1) // 2:
        return best
    while low < high:
        middle = (low + high) // 2
        if (found := _placement(problem, layers_until <= middle)) is None:
            low = middle + 1
        else:
            best, high = found, middle
    return best


def _placement(problem: Problem, meet: np.ndarray) -> list[int] | None:
    from pysat.solvers import Solver

    n = problem.n
    at = 1 + np.arange(n * n).reshape(n, n)  # at[v, p]: vertex v is at place p.
    with Solver(name="cadical153") as solver:
        for line in [*at.tolist(), *at.T.tolist()]:
            solver.add_clause(line)
            solver.append_formula([-a, -b] for a, b in combinations(line, 2))
        for u, v in problem.couplings:
            for p in range(n):
                solver.add_clause([-int(at[u, p]), *at[v, meet[p]].tolist()])
                solver.add_clause([-int(at[v, p]), *at[u, meet[p]].tolist()])
        solver.conf_budget(CONFLICTS)
        if not solver.solve_limited():
            return None
        return np.reshape(solver.get_model(), (n, n)).argmax(axis=0).tolist()
