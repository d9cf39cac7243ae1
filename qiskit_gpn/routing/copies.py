"""Find the copy of a pattern of qubits and couplers that has the least error on a device.

A beam search adds the pattern's qubits one at a time, each beside one that is placed already.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from qiskit_gpn.core.device import Device
from qiskit_gpn.core.estimate import Estimate
from qiskit_gpn.core.graph import Graph
from qiskit_gpn.core.network import Network
from qiskit_gpn.core.objective import Objective
from qiskit_gpn.core.problem import Problem
from qiskit_gpn.core.timeline import WAIT, Noise, Usage

_WIDTHS = 20, 1500  # The beam keeps at least and at most so many partial copies.
_LOOKUPS = 6_000_000  # Between those, it is as wide as so many table lookups allow.
_LEAST_COUNT = 1e-9  # Even an operation that harms nothing must be one that the device can run.

Link = tuple[int, float, np.ndarray]
"""The number of a qubit that is placed already, a weight, and a cost for each two places."""


class Pattern(NamedTuple):
    """What each of k qubits, and each link between two, would cost on the device's N qubits.

    Attributes:
        sites: A k by N table.
        links: (u, v, weight, table), with an N by N table that is infinite off the couplers.
    """

    sites: np.ndarray
    links: Sequence[tuple[int, int, float, np.ndarray]]

    def cost(self, place: Sequence[int]) -> float:
        links = sum(weight * table[place[u], place[v]] for u, v, weight, table in self.links)
        return float(links + self.sites[range(len(place)), place].sum())


@dataclass(frozen=True)
class PartialCopies:
    """The beam: at most `width` ways to place the qubits so far. It is false if there is none.

    Attributes:
        places: For each copy, the device's qubit for each of those, in the order of placing.
        taken: For each copy, which of the device's qubits it uses.
    """

    device: Device
    width: int
    places: np.ndarray
    costs: np.ndarray
    taken: np.ndarray

    @classmethod
    def of_nothing(cls, device: Device, width: int) -> "PartialCopies":
        places = np.zeros((1, 0), np.min_scalar_type(device.n))
        return cls(device, width, places, np.zeros(1), np.zeros((1, device.n), bool))

    def __bool__(self) -> bool:
        return len(self.costs) > 0

    def best(self) -> np.ndarray:
        return self.places[self.costs.argmin()]

    def extended(
        self, sites: np.ndarray, links: Sequence[Link], *, is_adjacent: bool
    ) -> "PartialCopies":
        """With one more qubit, which goes anywhere unless it `is_adjacent` to its first link."""
        rows, near = np.arange(len(self.costs))[:, None], self.device.neighbour_table[:, 1:]
        options = (
            near[self.places[:, links[0][0]]] if is_adjacent else np.arange(len(near)) + 0 * rows
        )
        total = np.where(self.taken[rows, options], np.inf, self.costs[:, None] + sites[options])
        for first, weight, table in links:
            total += weight * table[self.places[:, first, None], options]
        parent, choice = _lowest(total, self.width)
        chosen, taken = options[parent, choice].astype(self.places.dtype), self.taken[parent]
        taken[np.arange(len(chosen)), chosen] = True
        places = np.column_stack([self.places[parent], chosen])
        return PartialCopies(self.device, self.width, places, total[parent, choice], taken)

    def linked(self, first: int, second: int, table: np.ndarray) -> "PartialCopies":
        """With a link between two qubits that are placed already."""
        costs = self.costs + table[self.places[:, first], self.places[:, second]]
        kept = costs < np.inf
        return replace(self, places=self.places[kept], costs=costs[kept], taken=self.taken[kept])


def best_copy(pattern: Pattern, device: Device, now: Sequence[int], tries: int) -> list[int]:
    """A qubit for each of the pattern's, no worse than `now`. Each try starts from another."""
    k = len(pattern.sites)
    graph = Graph.from_edges(k, (link[:2] for link in pattern.links))
    load = np.zeros(k)
    for u, v, weight, _ in pattern.links:
        load[[u, v]] += weight
    by_load = np.argsort(-load, kind="stable").tolist()
    roots = dict.fromkeys(by_load[i * k // tries] for i in range(tries if k else 0))
    found = (_search(pattern, device, _order(graph, root, load)) for root in roots)
    return min([list(now), *filter(None, found)], key=pattern.cost)


def _order(graph: Graph, root: int, load: np.ndarray) -> list[int]:
    """Next is the qubit with most placed neighbours, which rules out wrong places soonest."""
    pull = load / (load.max() + 1)
    pull[root], order = np.inf, []
    for _ in range(graph.n):
        order.append(int(pull.argmax()))
        pull[list(graph.neighbours[order[-1]])] += 1
        pull[order[-1]] = -np.inf
    return order


def _search(pattern: Pattern, device: Device, order: list[int]) -> list[int]:
    """Empty if every partial copy ran into a dead end."""
    step, earlier = {v: i for i, v in enumerate(order)}, [list[Link]() for _ in order]
    for u, v, weight, table in pattern.links:
        first, second = sorted((step[u], step[v]))
        earlier[second].append((first, weight, table if step[u] == first else table.T))
    most_neighbours = device.neighbour_table.shape[1] - 1
    lookups = sum(most_neighbours * len(links) or device.n for links in earlier)
    copies = PartialCopies.of_nothing(device, int(np.clip(_LOOKUPS // lookups, *_WIDTHS)))
    for v, links in zip(order, earlier, strict=True):
        copies = copies.extended(pattern.sites[v], links, is_adjacent=bool(links))
    return copies.best()[np.argsort(order)].tolist() if copies else []


def _lowest(totals: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    flat = totals.ravel()
    kept = np.flatnonzero(flat < np.inf)
    if len(kept) > count:
        kept = kept[flat[kept] <= np.partition(flat[kept], count)[count]]
    return np.divmod(kept[np.argsort(flat[kept], kind="stable")[:count]], totals.shape[1])


def best_qubits(usage: Usage, noise: Noise, device: Device, tries: int) -> dict[int, int]:
    """For each qubit in use, where it goes in the copy whose errors count least."""
    number = {q: i for i, q in enumerate(sorted({q for _, place in usage for q in place}))}
    waits = [usage.get((WAIT, (qubit,)), 0.0) for qubit in number]
    sites, links = np.outer(waits, device.decay), []
    errors = cache(partial(_errors, noise, device))
    for (name, place), count in usage.items():
        count += _LEAST_COUNT * (not count)
        if len(place) == 1 and name != WAIT:
            sites[number[place[0]]] += count * errors(name, 1)
        elif len(place) == 2:
            links.append((number[place[0]], number[place[1]], count, errors(name, 2)))
    found = best_copy(Pattern(sites, links), device, list(number), tries)
    return dict(zip(number, found, strict=True))


def _errors(noise: Noise, device: Device, name: str, width: int) -> np.ndarray:
    """The operation's error at each place, or infinity where it is missing or dead."""
    table = np.full((device.n,) * width, np.inf)
    for place in device.errors if width == 2 else [(q,) for q in range(device.n)]:
        if noise.runs(name, place):
            table[place] = noise.error(name, place)
    return table


def relocated(network: Network, problem: Problem, objective: Objective, tries: int) -> Network:
    """The same network on the best qubits found."""
    device = problem.device
    estimate = objective.estimate_of(network) or Estimate(network, device, problem)
    moves = best_qubits(estimate.usage(objective.settings.counts_signal), device, device, tries)
    return network if all(old == new for old, new in moves.items()) else network.moved(moves)
