from qiskit_gpn.core.work.budget import Budget
from qiskit_gpn.core.work.scheduler import Scheduler


def search(score):
    return lambda budget: (score, budget.run, budget.work, budget.rng().random())


def test_trials_take_the_searches_in_turn_and_the_leaders_get_full_runs():
    runs = Scheduler(Budget().allot(1000, compiled=False), lambda found: found[:2])
    trials = runs.start([search(2), search(1), lambda _: None], 0.1, 6)
    assert [found[:3] for found in trials] == [(2, 0, 100), (1, 0, 100), (2, 1, 100), (1, 1, 100)]
    assert [found[:3] for found in runs.promote(2, 0.3)] == [(1, 0, 300), (1, 1, 300)]
    assert len({found[3] for found in runs.results}) == 6
