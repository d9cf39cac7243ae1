"""Plot Algorithm 2's gates beyond m against the growth that the paper proves.

python benchmarks/randomized_growth.py [--most-vertices 2000] [--output FILE]
"""

import argparse
import math
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import fmean

import rustworkx as rx
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import qiskit_gpn as gpn
from qiskit_gpn.core.graph import read_graph
from qiskit_gpn.synthesis.graphs.randomized import randomized_gates

SIZES = (50, 100, 200, 500, 1000, 2000)
PLANE_ORDERS = (4, 7, 9, 16, 23, 31)
SEEDS = range(3)
PICTURE = Path(__file__).parents[1] / "docs" / "images" / "randomized-growth.png"

Growth = Callable[[int], float]


def general_growth(n: int) -> float:
    return n**1.5 * math.sqrt(math.log(n))


def dense_growth(n: int) -> float:
    return n * math.log(n)


def random_graphs(density: Growth, most_vertices: int) -> Iterator[rx.PyGraph]:
    for n in SIZES:
        if n <= most_vertices:
            yield rx.undirected_gnp_random_graph(n, density(n), seed=n)


def planes(most_vertices: int) -> Iterator[rx.PyGraph]:
    graphs = map(gpn.projective_plane_graph, PLANE_ORDERS)
    return (graph for graph in graphs if graph.num_nodes() <= most_vertices)


def mean_excess(native: rx.PyGraph) -> float:
    graph, _ = read_graph(native)
    return fmean(len(randomized_gates(graph, seed)) for seed in SEEDS) - graph.m


def plot(axes: Axes, name: str, growth: Growth, families: dict[str, Iterator[rx.PyGraph]]) -> None:
    for family, graphs in families.items():
        points = [(graph.num_nodes(), mean_excess(graph)) for graph in graphs]
        for n, excess in points:
            print(f"{family:22} n {n:5}  beyond m {excess:9.0f}  / {name} {excess / growth(n):.3f}")
        axes.loglog(*zip(*points, strict=True), "o-", label=family)
    sizes = [n for line in axes.lines for n in line.get_xdata()]
    span = range(int(min(sizes)), int(max(sizes)) + 1)
    axes.loglog(span, [growth(n) for n in span], "k--", label=name)
    axes.set(xlabel="vertices n", ylabel=f"CX gates beyond m, mean of {len(SEEDS)} seeds")
    axes.grid(alpha=0.3)
    axes.legend()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--most-vertices", type=int, default=SIZES[-1])
    parser.add_argument("--output", type=Path, default=PICTURE)
    arguments = parser.parse_args()
    most = arguments.most_vertices
    if most < SIZES[0]:
        parser.error(f"--most-vertices must be at least {SIZES[0]}")

    figure = Figure(figsize=(10, 4.2), layout="constrained")
    left, right = figure.subplots(1, 2)
    hardest = {
        "G(n, √(ln n / n))": random_graphs(lambda n: math.sqrt(math.log(n) / n), most),
        "projective planes": planes(most),
    }
    plot(left, "n^1.5 √(ln n)", general_growth, hardest)
    left.set_title("Algorithm 2 on its hardest graphs")
    dense = {f"G(n, {p})": random_graphs(lambda _, p=p: p, most) for p in (0.25, 0.5, 0.9)}
    plot(right, "n ln n", dense_growth, dense)
    right.set_title("Algorithm 2 on dense graphs")
    figure.savefig(arguments.output, dpi=110)


if __name__ == "__main__":
    main()
