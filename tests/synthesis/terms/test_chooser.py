import random
import subprocess
import sys
from collections import deque
from itertools import combinations, permutations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qiskit_gpn.core.problem import End, Start, TermProblem
from tests.replay import replay, singletons
from tests.solving import solved


def problem_of(n, terms, ending=None, from_plus=False):
    end = tuple(map(frozenset, ending)) if ending else End.RESTORED
    return TermProblem(
        n, tuple(map(frozenset, terms)), start=Start.PLUS if from_plus else Start.INPUTS, end=end
    )


def checked(problem, **options):
    [network] = solved([problem], **options)
    assert_solves(network, problem)
    return network


def assert_solves(network, problem):
    identity = singletons(range(problem.n))
    ending = identity if problem.end is End.RESTORED else dict(enumerate(problem.end))
    start, seen = replay(network.gates[::-1], ending)
    assert problem.start is Start.PLUS or start == identity
    assert set(problem.terms) <= seen
    assert network.lower_bound <= network.size


def ladders(terms):
    return sum(2 * len(term) - 2 for term in terms)


def labs(n):
    pairs = ((i, j, k) for k in range(1, n) for i, j in combinations(range(n - k), 2))
    return problem_of(n, sorted({tuple(sorted({i, i + k} ^ {j, j + k})) for i, j, k in pairs}))


def three_sat(n, clauses):
    rng = random.Random(1)
    triples = [sorted(rng.sample(range(n), 3)) for _ in range(clauses)]
    return problem_of(n, sorted({t for c in triples for k in (2, 3) for t in combinations(c, k)}))


def minimum(problem):
    """Breadth-first search over all gate lists, from the ending back."""
    identity = tuple(singletons(range(problem.n)).values())
    ending = identity if problem.end is End.RESTORED else problem.end
    first = (ending, frozenset(problem.terms) - set(ending))
    distance, queue = {first: 0}, deque([first])
    while True:
        wires, missing = state = queue.popleft()
        if not missing and (problem.start is Start.PLUS or wires == identity):
            return distance[state]
        for c, t in permutations(range(problem.n), 2):
            term = wires[c] ^ wires[t]
            following = ((*wires[:t], term, *wires[t + 1 :]), missing - {term})
            if following not in distance:
                distance[following] = distance[state] + 1
                queue.append(following)


@st.composite
def problems(draw, most_wires=8):
    n = draw(st.integers(2, most_wires))
    terms = draw(st.lists(st.frozensets(st.integers(0, n - 1), min_size=2), max_size=12))
    gates = draw(st.lists(st.sampled_from(list(permutations(range(n), 2))), max_size=10))
    ending = replay(gates, singletons(range(n)))[0].values()
    return problem_of(n, terms, list(ending) if gates else None, draw(st.booleans()))


@settings(max_examples=120)
@given(
    problems(),
    st.sampled_from(["size", "depth"]),
    st.sampled_from([0, 0.05]),
    st.sampled_from(["auto", "randomized"]),
)
def test_any_request_is_solved(wanted, objective, effort, method):
    checked(wanted, objective=objective, effort=effort, method=method)


@given(problems(most_wires=3))
def test_three_wires_reach_the_minimum_and_the_bound_is_below_it(wanted):
    network = checked(wanted)
    assert network.lower_bound <= minimum(wanted) == network.size


@pytest.mark.parametrize("effort", [0, 1])
@pytest.mark.parametrize(
    ("terms", "size"),
    [
        ([(0, 1), (1, 2), (0, 1, 2)], 4),
        ([(0, 1), (0, 2), (1, 2), (0, 1, 2)], 6),
        ([(0, 1, 2, 3, 4)], 8),
    ],
)
def test_known_minima_are_reached_and_proven(terms, size, effort):
    network = checked(problem_of(5, terms), effort=effort)
    assert network.size == network.lower_bound == size


@pytest.mark.parametrize(("n", "limit"), [(10, 90), (14, 260), (20, 830)])
def test_labs(n, limit):
    assert checked(labs(n)).size <= limit


def test_more_wires_than_one_machine_word():
    problem = three_sat(70, 90)
    assert checked(problem, effort=0.5).size < 0.9 * checked(problem, effort=0).size


def test_a_dense_linear_map_beats_elimination():
    rng = random.Random(0)
    gates = [rng.sample(range(12), 2) for _ in range(200)]
    problem = problem_of(12, [], list(replay(gates, singletons(range(12)))[0].values()))
    assert checked(problem, effort=2).size < 0.7 * checked(problem, effort=0).size


@pytest.mark.parametrize("effort", [0, 0.1])
def test_higher_terms_add_less_than_their_ladders_to_a_graph(effort):
    edges, higher = list(combinations(range(12), 2)), [(0, 3, 7), (1, 2, 5, 9)]
    graph = checked(problem_of(12, edges), effort=effort)
    mixed = checked(problem_of(12, edges + higher), effort=effort)
    assert graph.lower_bound <= mixed.lower_bound
    assert mixed.size < graph.size + ladders(higher)


def test_a_named_method_builds_the_two_body_part():
    edges = list(combinations(range(6), 2))
    graph = checked(problem_of(6, edges), method="randomized")
    mixed = checked(problem_of(6, [*edges, (0, 2, 4), (1, 2, 3, 5)]), method="randomized")
    remaining = iter(mixed.gates)
    assert all(gate in remaining for gate in graph.gates)
    assert "randomized" in mixed.method


def test_a_free_start_saves_the_closing():
    closed = labs(8)
    free = TermProblem(closed.n, closed.terms, start=Start.PLUS)
    assert checked(free, effort=0.3).size <= checked(closed, effort=0.3).size - 5


@pytest.mark.parametrize("effort", [0, 0.5])
def test_the_depth_objective_is_shallower_and_no_larger_than_ladders(effort):
    problem = three_sat(20, 40)
    shallow = checked(problem, objective="depth", effort=effort)
    assert shallow.depth < 0.8 * checked(problem, effort=effort).depth
    assert shallow.size <= ladders(problem.terms)


def test_no_gate_joins_independent_parts():
    terms = [t for ccz in ((0, 2, 4), (1, 3, 5)) for k in (2, 3) for t in combinations(ccz, k)]
    network = checked(problem_of(7, terms))
    assert {(c % 2, t % 2) for c, t in network.gates} == {(0, 0), (1, 1)}
    assert network.size == network.lower_bound == 12


def test_equal_requests_share_one_search_and_results_repeat():
    [alone] = solved([labs(9)], effort=0.3)
    assert solved([labs(9)] * 50, effort=0.3) == [alone] * 50
    assert solved([labs(9)], effort=0.3, seed=1) != [alone]


def test_a_singular_ending_is_refused():
    with pytest.raises(ValueError, match="not an invertible linear map"):
        checked(problem_of(2, [], [(0, 1), (0, 1)]))


def test_small_requests_and_effort_zero_do_not_load_numba():
    code = """
import sys
from itertools import combinations
from qiskit_gpn.core.work.budget import Budget
from qiskit_gpn.core.objective import SIZE
from qiskit_gpn.core.problem import TermProblem
from qiskit_gpn.planning.methods import solve
for n, effort in (5, 1), (12, 0):
    terms = tuple(map(frozenset, combinations(range(n), 3)))
    solve(TermProblem(n, terms), SIZE, Budget(effort=effort))
sys.exit("numba" in sys.modules)
"""
    subprocess.run([sys.executable, "-c", code], check=True)
