from itertools import permutations

from hypothesis import given
from hypothesis import strategies as st

from qiskit_gpn.synthesis.graphs.ends import closing_stars, leading_forest

gate_lists = st.lists(st.sampled_from(list(permutations(range(5), 2))), max_size=12)


def replay(gates):
    """The terms that appear, and those that the wires end with, as bit masks."""
    wires, seen = [1 << wire for wire in range(5)], set()
    for control, target in gates:
        wires[target] ^= wires[control]
        seen.add(wires[target])
    return seen, wires


def split(gates, indices):
    return [gates[i] for i in indices], [g for i, g in enumerate(gates) if i not in indices]


def test_the_ends_of_a_triangles_network():
    gates = [(1, 0), (2, 1), (1, 0), (2, 1), (2, 0)]
    assert closing_stars(gates) == {2: {0: 4, 1: 3}}
    assert leading_forest(gates, [0, 1]) == [0]
    assert leading_forest(gates, [0, 1, 2]) == [0, 1]


@given(gate_lists)
def test_a_closing_star_can_go_last(gates):
    for star in closing_stars(gates).values():
        last, rest = split(gates, list(star.values()))
        assert replay(rest + last) == replay(gates)


@given(gate_lists, st.sets(st.integers(0, 4)))
def test_an_opening_forest_can_go_first(gates, wires):
    first, rest = split(gates, leading_forest(gates, wires))
    assert replay(first + rest) == replay(gates)
    assert {wire for gate in first for wire in gate} <= wires
