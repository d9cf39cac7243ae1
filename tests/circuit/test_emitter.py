import pytest

from qiskit_gpn.circuit.emitter import emit_network, undone_at_once

END = {q: frozenset([q]) for q in range(3)}


def test_a_network_that_misses_a_term_is_never_emitted():
    with pytest.raises(AssertionError, match=r"never generates \[\[1, 2\]\]"):
        emit_network({frozenset([1, 2]): {None: 0.3}}, [(0, 1), (0, 1)], END, rzz=False)


def test_only_a_cx_with_nothing_between_on_either_wire_is_undone_at_once():
    gates = [(0, 1), (2, 3), (0, 1), (3, 4), (2, 3), (0, 1), (1, 0)]
    assert undone_at_once(gates) == {0: 2}
