import pytest

from qiskit_gpn.cli import pool, warm_up
from tests.processes import quick_start_method


@pytest.fixture(autouse=True)
def quick_workers(monkeypatch):
    for module in (pool, warm_up):
        monkeypatch.setattr(module, "START_METHOD", quick_start_method())
