import pytest

from qiskit_gpn.core.kernels.jit import run_kernel
from qiskit_gpn.core.network import Network
from qiskit_gpn.core.objective import SIZE
from qiskit_gpn.core.problem import TermProblem
from qiskit_gpn.synthesis.terms import beam
from qiskit_gpn.synthesis.terms.search import search_terms
from qiskit_gpn.synthesis.terms.walks import completed
from tests.replay import assert_network
from tests.solving import work_of

TERMS = tuple(map(frozenset, [(0, 1, 2), (1, 2, 3), (2, 4), (0, 3, 4), (0, 1, 3, 4), (1, 4)]))


def improve(problem, work, stop):
    start = Network.by("walks", completed(problem, []))
    return search_terms(problem, SIZE, work_of(work, stop=stop), start).gates


@pytest.mark.parametrize("shift", [0, beam.WORD - 2])
def test_compiled_and_interpreted_beams_agree(monkeypatch, shift):
    terms = tuple(frozenset(wire + shift for wire in term) for term in TERMS)
    problem = TermProblem(5 + shift, terms)
    compiled = improve(problem, 5e3, stop=0)
    assert_network(compiled, terms)
    assert len(compiled) < len(completed(problem, []))
    monkeypatch.setattr(beam, "run_kernel", lambda *args, **_: run_kernel(*args, compiled=False))
    assert improve(problem, 5e3, stop=0) == compiled


def test_a_stopped_search_returns_a_network_whatever_its_budget():
    assert_network(improve(TermProblem(5, TERMS), 1e15, stop=1), TERMS)
