"""Short ways to call a method."""

import numpy as np

from qiskit_gpn.core.budget import Budget
from qiskit_gpn.core.options import read_options
from qiskit_gpn.core.problem import Problem, Start


def graph_problem(graph, from_plus=False):
    return Problem(graph.n, graph, Start.PLUS if from_plus else Start.INPUTS)


def work_of(work, *, compiled=True, stop=0):
    return Budget(work, compiled=compiled, stop=np.array([stop], np.uint8))


def solved(solver, problems, **options):
    options = read_options(**{"objective": "size"} | options)
    return solver(problems, options.objective, options.budget, options.method)
