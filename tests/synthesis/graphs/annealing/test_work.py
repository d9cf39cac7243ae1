import pytest

from qiskit_gpn.core.work.budget import Budget
from qiskit_gpn.synthesis.graphs.annealing.work import Demand, allot


def total(sizes, effort=1.0):
    return sum(share.work for share in allot([Demand(m, m) for m in sizes], Budget(effort=effort)))


def test_work_is_linear_in_edges_up_to_one_limit_for_the_circuit():
    assert total([5000]) == 5 * total([1000])
    assert total([1000] * 500) == pytest.approx(total([20_000]))
    assert total([1_000_000]) == total([20_000])


def test_a_thousand_small_graphs_cost_less_than_one_of_a_thousand_edges():
    assert total([20] * 1000) < total([1000])


def test_effort_scales_the_work():
    assert total([1000], 3) == 3 * total([1000])
    assert total([1000], 0) == 0


@pytest.mark.parametrize(
    ("demand", "effort", "compiled"),
    [
        (Demand(1000, 1000), 0, False),
        (Demand(64, 64), 1, False),
        (Demand(65, 65), 1, True),
        (Demand(5000, 12), 1, False),
        (Demand(64, 64), 10, True),
    ],
)
def test_only_enough_work_is_compiled(demand, effort, compiled):
    assert allot([demand], Budget(effort=effort))[0].compiled == compiled
