"""The one shape of every construction and search."""

from collections.abc import Callable

from qiskit_gpn.core.budget import Budget
from qiskit_gpn.core.network import Network
from qiskit_gpn.core.objective import Objective
from qiskit_gpn.core.problem import Problem

Method = Callable[[Problem, Objective, Budget], Network | None]
"""It gives None for a problem that it does not suit."""
