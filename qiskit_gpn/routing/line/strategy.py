"""The line swap strategy: alternate layers of swaps on a line, until every pair has met.

A swap with its term takes three CX. That is one more than in Twine, but a wire never holds more
than the two variables that it swaps, so a fault harms only their terms.
"""

from collections.abc import Sequence
from itertools import pairwise

from qiskit_gpn.core.gf2 import Gate
from qiskit_gpn.core.graph import Edge, Graph
from qiskit_gpn.routing.schedule import SwapSchedule, pair


def alternating_swaps(n: int, layers: int | None = None, parity: int = 0) -> list[Edge]:
    """Pairs meet before the first layer and after the last, so n − 2 layers are enough for all."""
    numbers = range(parity, parity + (n - 2 if layers is None else layers))
    return [(p, p + 1) for layer in numbers for p in range(layer % 2, n - 1, 2)]


def with_twine_at_the_ends(graph: Graph, start: Sequence[int], side: int) -> list[Gate]:
    """The strategy's gates, with fewer of them where its swaps reverse the last `side` wires.

    Such a triangle of swaps becomes Twine. A wider one saves more gates, and loses more signal.
    """
    n, layers = graph.n, graph.n - 2
    swaps = {(layer, p) for layer in range(layers) for p in range(layer % 2, n - 1, 2)}
    pieces: list[tuple[int, list[Gate]]] = []
    for wires in (range(side), range(n - 1, n - 1 - side, -1)):
        places, span = [min(link) for link in pairwise(wires)], 2 * side - 4
        for first in range(places[0] % 2, layers - span, span + 2):
            rows = ((p, range(first + d, first + span - d + 1, 2)) for d, p in enumerate(places))
            swaps -= {(layer, p) for p, times in rows for layer in times}
            pieces.append((first + side - 2, _reversal(wires)))
    pieces += [(layer, [(p, p + 1), (p + 1, p), (p, p + 1)]) for layer, p in swaps]
    holders = [list(one) for one in SwapSchedule(start, alternating_swaps(n)).steps(n)]
    for layer, holder in ((-1, holders[0]), (layers, holders[-1])):
        met = (
            p for p in range(layer % 2, n - 1, 2) if holder[p] in graph.neighbours[holder[p + 1]]
        )
        pieces += [(layer, [(p, p + 1)] * 2) for p in met]
    return [gate for _, gates in sorted(pieces) for gate in gates]


def _reversal(wires: Sequence[int]) -> list[Gate]:
    """It shows every pair's term, in one gate less than the square of the number of wires."""
    links = list(pairwise(wires))
    rounds = (links[:count] for count in range(len(links), 0, -1))
    gates = [gate for one in rounds for a, b in one for gate in ((b, a), (a, b))]
    return gates + [(b, a) for a, b in reversed(links)]


def trimmed(graph: Graph, schedule: SwapSchedule) -> SwapSchedule:
    """Without the last swaps on the line, as far as every edge's ends have met before them."""
    n, missing, needed = graph.n, set(graph.edges), []
    for step, holder in enumerate(schedule.steps(n)):
        p = min(schedule.swaps[step - 1]) if step else 0
        met = [q for q in (p - 1, p + 1) if 0 <= q < n - 1] if step else range(n - 1)
        new = [q for q in met if pair(holder[q], holder[q + 1]) in missing]
        missing.difference_update(pair(holder[q], holder[q + 1]) for q in new)
        needed.append({place for q in new for place in (q, q + 1)})
    busy, kept = set[int](), []
    for swap, places in zip(reversed(schedule.swaps), reversed(needed), strict=False):
        busy |= places
        if not busy.isdisjoint(swap):
            busy.update(swap)
            kept.append(swap)
    return SwapSchedule(schedule.start, kept[::-1])
