"""How long each search takes for a second of work. All should take about a second."""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import networkx as nx
import numpy as np
from qiskit.transpiler import CouplingMap

from benchmarks.problems import spin_glass, three_sat
from qiskit_gpn.core.bitsets import mask_of
from qiskit_gpn.core.graph import Graph
from qiskit_gpn.core.objective import SIZE
from qiskit_gpn.core.problem import End, FittingProblem, GraphProblem, RotationProblem, TermProblem
from qiskit_gpn.core.rotations import Z_TYPE, PauliRotation, RotationList
from qiskit_gpn.core.signal.noiseless import NoiselessCost
from qiskit_gpn.core.work.budget import SECOND, Budget
from qiskit_gpn.planning.methods import solve
from qiskit_gpn.planning.target.hardware import Hardware
from qiskit_gpn.routing.fitting.annealing import Selection
from qiskit_gpn.routing.line.starts import best_starts
from qiskit_gpn.routing.methods import annealed_chain, annealed_swaps
from qiskit_gpn.synthesis.graphs.annealing.forests import anneal_forests
from qiskit_gpn.synthesis.graphs.annealing.orders import anneal_order
from qiskit_gpn.synthesis.rotations.polish import polished
from qiskit_gpn.synthesis.terms.search import search_terms


def searches(n: int) -> dict[str, Callable[[Budget], object]]:
    graph = GraphProblem(Graph.from_edges(n, nx.gnp_random_graph(n, 0.4, 1).edges))
    device = Hardware(None, CouplingMap.from_heavy_hex(5)).device
    routed = replace(graph, device=device, end=End.PERMUTED)
    wide = Graph.from_edges(
        3 * n, nx.path_graph(3 * n).edges
    )  # A narrow one soon runs out of moves.
    weighted = GraphProblem(wide, weights=tuple((1 << u | 1 << v, 1.0) for u, v in wide.edges))
    pairs = tuple((mask_of(term), weight) for term, weight in spin_glass(n).weights.items())
    dense = FittingProblem(n, NoiselessCost(pairs, n), most_gates=10 * n, device=device)
    terms = TermProblem(n, tuple(map(frozenset, three_sat(n, 2 * n).weights)))
    rotations = tuple(PauliRotation(Z_TYPE, mask_of(term)) for term in terms.terms)
    ordered = RotationProblem(RotationList(rotations, tuple(1 << v for v in range(n))))
    for_graph, for_terms = (solve(problem, SIZE, Budget(effort=0)) for problem in (graph, terms))
    return {
        "order annealing": partial(anneal_order, graph, SIZE),
        "forest annealing": partial(anneal_forests, graph, SIZE, known=for_graph),
        "swap annealing": partial(annealed_swaps, routed, SIZE),
        "chain annealing": partial(annealed_chain, routed, SIZE),
        "start annealing": partial(best_starts, weighted, np.eye(weighted.n)),
        "term selection": lambda budget: Selection(dense, n // 3, budget).annealed(),
        "term beam": partial(search_terms, terms, SIZE, known=for_terms),
        "rotation beam": partial(polished, ordered, for_terms, SIZE),
    }


def print_paces(effort: float) -> None:
    for n, compiled in ((12, False), (30, True)):
        for name, search in searches(n).items():
            search(Budget(SECOND / 50, compiled=compiled))  # This loads the kernel.
            start = time.perf_counter()
            search(Budget(effort * SECOND, compiled=compiled))
            how = "compiled" if compiled else "interpreted"
            print(f"{name}, {how}: {(time.perf_counter() - start) / effort:.2f} s", flush=True)
