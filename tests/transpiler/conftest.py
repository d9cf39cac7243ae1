import pytest
from qiskit.circuit import SessionEquivalenceLibrary

from qiskit_gpn.circuit.translation import template
from tests.circuits import STANDARD


@pytest.fixture
def session_rules():
    """A test may add rules for translating `cx` and `u`, and later tests must not find them."""
    rules = SessionEquivalenceLibrary
    entries = [(gate, rules.get_entry(gate)) for gate in (STANDARD["cx"], STANDARD["u"])]
    template.cache_clear()
    yield rules
    for gate, entry in entries:
        rules.set_entry(gate, entry)
    template.cache_clear()
