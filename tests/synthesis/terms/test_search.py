import numpy as np
import pytest

from qiskit_gpn.core.gf2 import identity
from qiskit_gpn.routing.portfolio import Search
from qiskit_gpn.synthesis.terms import beam
from qiskit_gpn.synthesis.terms.walks import completed
from tests.replay import assert_network

TERMS = tuple(map(frozenset, [(0, 1, 2), (1, 2, 3), (2, 4), (0, 3, 4), (0, 1, 3, 4), (1, 4)]))


def improve(task, work, stop):
    search = Search(Goal("size", 0, 0), work, 0, True, np.array([stop], np.uint8))
    return search.improve(task, completed(task, []))


@pytest.mark.filterwarnings("ignore:overflow")
@pytest.mark.parametrize("shift", [0, beam.WORD - 2])
def test_compiled_and_interpreted_beams_agree(monkeypatch, shift):
    terms = tuple(frozenset(wire + shift for wire in term) for term in TERMS)
    task = Task(5 + shift, terms, identity(5 + shift))
    compiled = improve(task, 1e6, stop=0)
    assert_network(compiled, terms)
    assert len(compiled) < len(completed(task, []))
    monkeypatch.setattr(beam, "run_kernel", lambda kernel, *args, compiled: kernel(*args))
    assert improve(task, 1e6, stop=0) == compiled


def test_a_stopped_search_returns_a_network_whatever_its_budget():
    assert_network(improve(Task(5, TERMS, identity(5)), 1e15, stop=1), TERMS)
