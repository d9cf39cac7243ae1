import pytest

from qiskit_gpn.planning.parts import TermPart, undone_at_once

WIRES = {q: frozenset([q]) for q in range(3)}


def replayed(*arguments, **options):
    return [
        name for name, _, angle in TermPart(*arguments, **options).replay() if angle or name == "cx"
    ]


def test_a_network_that_misses_a_term_is_never_emitted():
    with pytest.raises(AssertionError, match=r"never generates \[\[1, 2\]\]"):
        replayed({frozenset([1, 2]): {None: 0.3}}, [(0, 1), (0, 1)], WIRES, WIRES)


def test_a_network_that_needs_another_start_is_never_emitted():
    with pytest.raises(AssertionError, match=r"needs qubit 1 to start with \[0, 1\]"):
        replayed({frozenset([0, 1]): {None: 0.3}}, [(0, 1)], WIRES, WIRES)


def test_qubits_in_plus_may_start_mixed_with_each_other_but_with_no_others():
    angles = {frozenset([0, 1]): {None: 0.3}}
    assert replayed(angles, [(0, 1)], WIRES, WIRES, in_plus=[0, 1]) == ["rz", "cx"]
    for in_plus in ([0, 2], [1, 2]):
        with pytest.raises(AssertionError, match="needs qubit 1"):
            replayed(angles, [(0, 1)], WIRES, WIRES, in_plus=in_plus)


def test_only_a_cx_with_nothing_between_on_either_wire_is_undone_at_once():
    gates = [(0, 1), (2, 3), (0, 1), (3, 4), (2, 3), (0, 1), (1, 0)]
    assert undone_at_once(gates) == {0: 2}
