from itertools import combinations

import pytest

from qiskit_gpn.core.graph import Graph
from qiskit_gpn.core.method import MethodRow, MethodTable, Role
from qiskit_gpn.core.network import Network
from qiskit_gpn.core.objective import SIZE
from qiskit_gpn.core.problem import End, GraphProblem, RotationProblem, TermProblem
from qiskit_gpn.core.rotations import Z_TYPE, PauliRotation, RotationList
from qiskit_gpn.core.work.budget import Budget
from qiskit_gpn.planning import methods
from qiskit_gpn.planning.methods import METHODS, solve
from tests.replay import assert_network
from tests.routing.support import assert_routed, line

EDGES, TRIPLES = (list(combinations(range(4), k)) for k in (2, 3))
K4 = Graph.from_edges(4, EDGES)
ORDERED = RotationList(
    tuple(PauliRotation(Z_TYPE, sum(1 << v for v in term)) for term in TRIPLES), (1, 2, 4, 8)
)


@pytest.mark.parametrize(
    ("problem", "terms", "most"),
    [
        (GraphProblem(K4), EDGES, 9),
        (TermProblem(4, tuple(map(frozenset, TRIPLES))), TRIPLES, 10),
        (RotationProblem(ORDERED), TRIPLES, 10),
    ],
)
def test_one_function_solves_every_type_of_problem(problem, terms, most):
    network = solve(problem, SIZE, Budget())
    assert_network(network.gates, terms)
    assert network.size <= most


def test_a_problem_that_does_not_fit_has_no_network():
    assert solve(GraphProblem(K4, end=End.PERMUTED, device=line(3)), SIZE, Budget()) is None


def test_the_users_method_picks_rows():
    def names(method):
        table, problem = MethodTable(METHODS, method), GraphProblem(K4)
        return [m.__name__ for m in table.suited(Role.CONSTRUCTION, problem, SIZE, Budget())]

    assert names("auto") == ["perfect", "greedy", "randomized", "filled"]
    assert names("exact") == ["exact"]


def test_a_new_method_is_one_row(monkeypatch):
    problem = GraphProblem(K4, end=End.PERMUTED, device=line(4))
    best = solve(problem, SIZE, Budget())

    def method(*_):
        return Network.by("new", best.gates, best.placement)

    row = MethodRow(GraphProblem, True, Role.CONSTRUCTION, method)
    monkeypatch.setattr(methods, "METHODS", [row, *METHODS])
    found = solve(problem, SIZE, Budget(effort=0))
    assert found.method == "new"
    assert_routed(found, K4, problem.device)
