"""The ways to build a network for ordered rotations where all qubits are coupled."""

from dataclasses import replace

from qiskit_gpn.core.network import Network
from qiskit_gpn.core.objective import Objective
from qiskit_gpn.core.problem import FREE, RotationProblem
from qiskit_gpn.core.work.budget import Budget
from qiskit_gpn.synthesis.rotations.fourier import fan_gates, fourier_form
from qiskit_gpn.synthesis.rotations.networks import network_of
from qiskit_gpn.synthesis.rotations.search import Site, search_rotations


def fans(problem: RotationProblem, objective: Objective, budget: Budget) -> Network | None:
    form = fourier_form(problem.ordered)
    return form and network_of("fourier", problem, fan_gates(*form))


def rotation_beam(
    problem: RotationProblem, objective: Objective, budget: Budget, known: Network | None = None
) -> Network | None:
    """All wires are alike, so the search may start the variables anywhere, and rename the wires."""
    site = Site(range(problem.n), tuple(range(problem.n)))
    found = search_rotations(replace(problem, placement=FREE), site, objective, budget)
    return found and found.renumbered()
