from itertools import pairwise

import networkx as nx
import pytest

from qiskit_gpn.core.work.budget import SECOND, Budget, SearchBudgetError
from qiskit_gpn.routing.portfolio import _full_work
from tests.routing.support import as_graph


@pytest.mark.parametrize("compiled", [False, True])
def test_steps_and_work_convert_both_ways(compiled):
    budget = Budget(SECOND, compiled=compiled)
    assert budget.work_for(budget.steps(60), 60) == pytest.approx(SECOND)


def test_the_same_work_pays_for_fewer_interpreted_steps():
    assert 50 * Budget(SECOND).steps(60) < Budget(SECOND, compiled=True).steps(60) == 60 * SECOND


def test_work_that_is_not_there_cannot_be_spent():
    budget = Budget(10)
    budget.spend(7)
    with pytest.raises(SearchBudgetError):
        budget.spend(4)


@pytest.mark.parametrize("density", [0.1, 0.3, 0.6])
def test_one_more_vertex_changes_the_routing_budget_little(density):
    graphs = (nx.gnm_random_graph(n, int(density * n * (n - 1) / 2), 0) for n in range(16, 80))
    works = [_full_work(as_graph(graph)) for graph in graphs]
    assert all(0.93 < later / earlier < 1.17 for earlier, later in pairwise(works))
