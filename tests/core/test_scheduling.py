from hypothesis import given
from hypothesis import strategies as st

from qiskit_gpn.core.scheduling import depth, moments, reschedule
from qiskit_gpn.synthesis.graphs.ends import without_first_steps
from tests.replay import replay, singletons

WIRES = range(6)
gate_lists = st.lists(st.permutations(WIRES).map(lambda wires: tuple(wires[:2])), max_size=40)


@given(gate_lists)
def test_rescheduling_keeps_every_term_and_is_never_deeper(gates):
    packed = reschedule(gates)
    assert sorted(packed) == sorted(gates)
    assert replay(packed, singletons(WIRES)) == replay(gates, singletons(WIRES))
    assert depth(packed) <= depth(gates)


def test_a_shared_control_serves_the_longest_chain_first():
    gates = [(0, 1), (0, 2), (0, 3), (3, 4), (4, 5)]
    assert moments(gates) == [1, 2, 3, 4, 5]
    assert depth(reschedule(gates)) == 3


@given(gate_lists)
def test_dropping_the_opening_loses_no_term_of_several_variables(gates):
    gates = gates + gates[::-1]
    _, before = replay(gates[::-1], singletons(WIRES))
    kept = without_first_steps(gates)
    _, after = replay(kept[::-1], singletons(WIRES))
    assert after == before
    assert len(kept) < len(gates) or not gates
