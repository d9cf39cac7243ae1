"""The seeded cost functions and the devices that the benchmarks compile for."""

import random
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path

import networkx as nx
import numpy as np
from qiskit.quantum_info import SparsePauliOp
from qiskit.transpiler import Target

SEED = 7
DEVICES = ("FakeFez", "FakeBoston", "FakeMiami")
SMALL_DEVICE = "FakeNairobiV2"  # For a quick trial.
QOBLIB = Path(__file__).with_name("qoblib")


@dataclass(frozen=True)
class Problem:
    """A sum of weighted products of Z."""

    n: int
    weights: dict[tuple[int, ...], float]

    @property
    def is_graph(self) -> bool:
        return all(len(term) == 2 for term in self.couplings)

    @property
    def couplings(self) -> dict[tuple[int, ...], float]:
        return {term: weight for term, weight in self.weights.items() if len(term) > 1}

    @property
    def fields(self) -> dict[int, float]:
        return {term[0]: weight for term, weight in self.weights.items() if len(term) == 1}

    @property
    def floor(self) -> int | None:
        """m + n − c, which holds for graphs only."""
        if not self.is_graph:
            return None
        graph = nx.Graph(list(self.couplings))
        return len(self.couplings) + len(graph) - nx.number_connected_components(graph)

    @property
    def operator(self) -> SparsePauliOp:
        terms = [("Z" * len(term), term, weight) for term, weight in self.weights.items()]
        return SparsePauliOp.from_sparse_list(terms, self.n)


def weighted(n: int, terms: Iterable[Iterable[int]]) -> Problem:
    """Unequal weights, so that no tool can profit from a special angle."""
    rng = random.Random(SEED)
    return Problem(n, {t: rng.uniform(0.2, 1) for t in sorted({tuple(sorted(t)) for t in terms})})


def of_graph(graph: nx.Graph) -> Problem:
    """Vertices are shuffled, so that no tool can profit from the generator's order."""
    qubit = dict(zip(graph, random.Random(SEED).sample(range(len(graph)), len(graph)), strict=True))
    return weighted(len(graph), ((qubit[u], qubit[v]) for u, v in graph.edges))


def spin_glass(n: int) -> Problem:
    """All pairs, with normal weights."""
    rng = random.Random(SEED)
    return Problem(n, {pair: rng.gauss(0, 1) for pair in combinations(range(n), 2)})


def independent_set(graph: nx.Graph) -> Problem:
    """A chosen vertex gains 1, and an edge between two chosen ones costs 2."""
    fields = {(v,): (1 - degree) / 2 for v, degree in graph.degree if degree != 1}
    return Problem(len(graph), fields | {tuple(sorted(edge)): 0.5 for edge in graph.edges})


def qoblib_graph(name: str) -> nx.Graph:
    """The file's edges count their vertices from 1."""
    rows = [line.split() for line in (QOBLIB / f"{name}.gph").read_text().splitlines()]
    graph = nx.empty_graph(next(int(row[2]) for row in rows if row[0] == "p"))
    graph.add_edges_from((int(row[1]) - 1, int(row[2]) - 1) for row in rows if row[0] == "e")
    return graph


def market_split(name: str) -> Problem:
    """The squared misses of the equations Ax = b, scaled so that the largest weight is 1."""
    lines = (QOBLIB / f"{name}.dat").read_text().splitlines()
    table = np.loadtxt([line for line in lines if line.strip() and line[0] != "#"][1:])
    halves, n = table[:, :-1] / 2, table.shape[1] - 1
    fields, pairs = -2 * (halves.sum(axis=1) - table[:, -1]) @ halves, 2 * halves.T @ halves
    weights = {(v,): fields[v] for v in range(n)} | {t: pairs[t] for t in combinations(range(n), 2)}
    largest = max(map(abs, weights.values()))
    return Problem(n, {term: float(weight / largest) for term, weight in weights.items() if weight})


def weighted_cut(graph: nx.Graph) -> Problem:
    """With the graph's own weights, scaled so that the largest is 1."""
    edges = list(graph.edges.data("weight"))
    largest = max(weight for _, _, weight in edges)
    return Problem(len(graph), {(min(u, v), max(u, v)): w / largest for u, v, w in edges})


def labs(n: int) -> Problem:
    """Low-autocorrelation binary sequences."""
    shifts = ((i, j, k) for k in range(1, n) for i, j in combinations(range(n - k), 2))
    return weighted(n, ({i, i + k} ^ {j, j + k} for i, j, k in shifts))


def three_sat(n: int, clauses: int) -> Problem:
    rng = random.Random(SEED)
    triples = [rng.sample(range(n), 3) for _ in range(clauses)]
    return weighted(n, (term for c in triples for k in (2, 3) for term in combinations(c, k)))


def colouring(graph: nx.Graph, bits: int) -> Problem:
    """Graph colouring, with each vertex's colour in binary."""
    subsets = [s for k in range(1, bits + 1) for s in combinations(range(bits), k)]
    terms = ([bits * v + bit for v in edge for bit in s] for edge in graph.edges for s in subsets)
    return weighted(bits * len(graph), terms)


def layer_problems(quick: bool) -> dict[str, Problem]:
    if quick:
        return {"K5": of_graph(nx.complete_graph(5)), "LABS 5": labs(5)}
    graphs = {
        "K30": nx.complete_graph(30),
        "wheel 40": nx.wheel_graph(40),
        "G(50, 0.5)": nx.gnp_random_graph(50, 0.5, SEED),
        "G(60, 0.2)": nx.gnp_random_graph(60, 0.2, SEED),
        "bipartite 20+20": nx.bipartite.random_graph(20, 20, 0.6, SEED),
        "geometric 60": nx.random_geometric_graph(60, 0.25, seed=SEED),
        "scale-free 60": nx.barabasi_albert_graph(60, 4, SEED),
        "square lattice 7×7": nx.grid_2d_graph(7, 7),
        "3-regular 60": nx.random_regular_graph(3, 60, SEED),
        "tree 63": nx.balanced_tree(2, 5),
    }
    return {
        **{name: of_graph(graph) for name, graph in graphs.items()},
        "LABS 16": labs(16),
        "3-SAT 24": three_sat(24, 100),
        "8-colouring 10": colouring(nx.gnm_random_graph(10, 20, SEED), 3),
    }


def circuit_problems(quick: bool) -> dict[str, Problem]:
    if quick:
        return {"K4": of_graph(nx.complete_graph(4))}
    graphs = {
        "K6": nx.complete_graph(6),
        "K20": nx.complete_graph(20),
        "wheel 16": nx.wheel_graph(16),
        "G(20, 0.5)": nx.gnp_random_graph(20, 0.5, SEED),
        "3-regular 20": nx.random_regular_graph(3, 20, SEED),
    }
    return {name: of_graph(graph) for name, graph in graphs.items()}


def device_problems(quick: bool) -> dict[str, Problem]:
    if quick:
        return {"K4": of_graph(nx.complete_graph(4))}
    return {
        "3-regular 40": of_graph(nx.random_regular_graph(3, 40, SEED)),
        "G(24, 0.4)": of_graph(nx.gnp_random_graph(24, 0.4, SEED)),
        "spin glass 16": spin_glass(16),
        "karate club cut 34": weighted_cut(nx.karate_club_graph()),
        "QOBLIB farm 17": independent_set(qoblib_graph("farm")),
        "QOBLIB football 35": independent_set(qoblib_graph("football")),
        "QOBLIB market split 20": market_split("ms_03_050_002"),
    }


def device(name: str) -> Target:
    from qiskit_ibm_runtime import fake_provider

    return getattr(fake_provider, name)().target
