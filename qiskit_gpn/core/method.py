"""The one shape of every construction and search, and of the table that lists them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, NamedTuple

from qiskit_gpn.core.network import Network
from qiskit_gpn.core.objective import Objective
from qiskit_gpn.core.problem import Problem
from qiskit_gpn.core.work.budget import Budget

Method = Callable[..., Network | None]
"""It takes a problem, an objective and a budget, and gives None if it finds no network.

Except in routing a graph, a search also takes the best network that is known so far, or None. So
does a construction for higher-order terms, which begins with the network for the two-body ones.
"""


class Role(Enum):
    RECOGNITION = auto()
    """It builds the regular circuit that a problem was made for, and gives None for any other."""
    RECOGNISING_SEARCH = auto()
    """The same for a circuit that takes a search to find."""
    CONSTRUCTION = auto()
    """It takes near-linear time, and runs once."""
    SEARCH = auto()
    """It spends the work that it is given. `Budget.run` picks its settings for each run."""
    REFINEMENT = auto()
    """A search that rewrites the whole network, once its components have been joined."""


class MethodRow(NamedTuple):
    """A method, and what it suits.

    Attributes:
        routes: Whether it is for a device on which only some pairs are coupled.
        suits: A further test of the problem, the objective and the budget.
        names: The values of the user's `method` argument for which it runs. Empty means all.
    """

    problem: type[Problem]
    routes: bool
    role: Role
    method: Method
    suits: Callable[[Any, Objective, Budget], bool] = lambda *_: True
    names: tuple[str, ...] = ()


@dataclass(frozen=True)
class MethodTable:
    """The rows, and the user's `method` argument."""

    rows: Sequence[MethodRow]
    name: str = "auto"

    @property
    def is_prescribed(self) -> bool:
        """Whether the user named one construction, which must then build each graph alone."""
        return self.name not in ("auto", "search")

    def suited(
        self, role: Role, problem: Problem, objective: Objective, budget: Budget
    ) -> list[Method]:
        """The methods to try on this problem, in the table's order."""
        return [
            row.method
            for row in self.rows
            if (row.problem, row.routes, row.role) == (type(problem), problem.needs_routing, role)
            and (not row.names or self.name in row.names)
            and row.suits(problem, objective, budget)
        ]
