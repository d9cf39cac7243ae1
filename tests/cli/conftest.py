import pytest

from qiskit_gpn.cli import pool
from tests.processes import quick_start_method


@pytest.fixture(autouse=True)
def quick_workers(monkeypatch):
    monkeypatch.setattr(pool, "START_METHOD", quick_start_method())
