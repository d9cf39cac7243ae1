"""A graph as arrays that kernels can read."""

from itertools import chain
from typing import NamedTuple

import numpy as np

from qiskit_gpn.core.graph import Graph


class Adjacency(NamedTuple):
    """Entries start[v] to start[v + 1] are v's neighbours, in increasing order."""

    start: np.ndarray
    owners: np.ndarray
    neighbours: np.ndarray
    edge_numbers: np.ndarray


def adjacency(graph: Graph) -> Adjacency:
    ends = np.fromiter(chain.from_iterable(graph.edges), np.int64)
    others = ends.reshape(-1, 2)[:, ::-1].ravel()
    entries = np.lexsort((others, ends))
    start = np.searchsorted(ends[entries], np.arange(graph.n + 1)).astype(np.int64)
    return Adjacency(start, ends[entries], others[entries], entries.astype(np.int64) // 2)
