"""Short ways to call a method."""

import numpy as np

from qiskit_gpn.core.problem import GraphProblem, Start
from qiskit_gpn.core.work.budget import Budget
from qiskit_gpn.planning.methods import solve_together
from qiskit_gpn.planning.options import read_options


def graph_problem(graph, from_plus=False):
    return GraphProblem(graph, start=Start.PLUS if from_plus else Start.INPUTS)


def work_of(work, *, compiled=True, stop=0):
    """A budget for as many steps as `work` pays for when compiled."""
    budget = Budget(compiled=compiled, stop=np.array([stop], np.uint8))
    return budget.allot(budget.work_for(work, 1), compiled=compiled)


def solved(problems, **options):
    options = read_options(**{"objective": "size"} | options)
    return solve_together(problems, options.objective, options.budget, options.method)
