"""Algorithm 2 of Cao et al., as published: m + O(n^1.5 √log n) gates expected, on any graph."""

import random
from collections import defaultdict
from collections.abc import Sequence

from qiskit_gpn.core.gf2 import Gate
from qiskit_gpn.core.graph import Graph


def randomized_gates(graph: Graph, seed: int) -> list[Gate]:
    """Algorithm 2 on the random ordering that `seed` picks."""
    ordering = list(range(graph.n))
    random.Random(seed).shuffle(ordering)
    return gates_in_order(graph, ordering)


def gates_in_order(graph: Graph, ordering: Sequence[int]) -> list[Gate]:
    """Algorithm 2 after its first line. Vertices are numbered by position, as in the paper."""
    position = {v: i for i, v in enumerate(ordering)}
    partner: dict[int, int] = {}  # Wire k holds {partner[k], k}, or just {k}.
    gates: list[Gate] = []
    for i, vertex in enumerate(ordering):
        later = sorted(k for k in map(position.__getitem__, graph.neighbours[vertex]) if k > i)
        groups = defaultdict(list)
        for k in later:
            if k in partner:
                groups[partner[k]].append((i, k))
        if i in partner:  # Lines 3 to 8: triangles through the term that wire i already holds.
            gates += [*groups.pop(partner[i], []), (partner[i], i)]
        for j in sorted(groups):  # Lines 9 to 16: borrow the term {i, j} for a whole group.
            gates += [(j, i), *groups[j], (j, i)]
        gates += [(i, k) for k in later if k not in partner]  # Lines 17 to 19.
        partner.update(dict.fromkeys(later, i))
    return [(ordering[control], ordering[target]) for control, target in gates]
