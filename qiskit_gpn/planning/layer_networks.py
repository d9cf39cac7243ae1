"""Routed networks as moves between physical qubits, found once and reused."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from qiskit_gpn.circuit.emitter import Gates, start_of
from qiskit_gpn.core.device import Device
from qiskit_gpn.core.graph import Edge, Graph, spanned_by
from qiskit_gpn.core.options import Options
from qiskit_gpn.routing.route import RoutedNetwork, route

PASSAGES = "gpn_passages"
"""The key under which the layout pass hands its networks to the routing pass."""


@dataclass(frozen=True)
class Passage:
    """CX gates that generate `edges`, and take the state on qubit q to `moves[q]`.

    Qubits are physical, and edges join them as they stand before the gates.
    """

    edges: frozenset[Edge]
    gates: Gates
    moves: dict[int, int]
    method: str
    free_start: bool = False

    @classmethod
    def forwards(cls, graph: Graph, network: RoutedNetwork) -> "Passage":
        moves = {min(term): qubit for qubit, term in _ending(network).items()}
        return cls(relabelled(graph.edges, network.start), network.gates, moves, network.method)

    @classmethod
    def from_plus(cls, graph: Graph, network: RoutedNetwork, entry: Sequence[int]) -> "Passage":
        """An open-ended network, backwards. Vertex v is in |+> on `entry[v]`, one of its ends."""
        moves = {qubit: min(term) for qubit, term in _ending(network).items()}
        moves.update(zip(entry, network.start, strict=True))
        method = f"{network.method} from |+>"
        return cls(relabelled(graph.edges, entry), network.gates[::-1], moves, method, True)

    def backwards(self) -> "Passage":
        moves = {after: before for before, after in self.moves.items()}
        return Passage(relabelled(self.edges, self.moves), self.gates[::-1], moves, self.method)


def relabelled(edges: Iterable[Edge], place: Sequence[int] | dict[int, int]) -> frozenset[Edge]:
    return frozenset((min(place[u], place[v]), max(place[u], place[v])) for u, v in edges)


def _ending(network: RoutedNetwork) -> dict[int, frozenset[int]]:
    qubits = sorted({*network.start, *(qubit for gate in network.gates for qubit in gate)})
    return start_of(network.gates[::-1], {qubit: frozenset([qubit]) for qubit in qubits})


class Passages:
    """The passages of one circuit. Each new search gets `share` of the budget."""

    def __init__(self, device: Device, options: Options, share: float) -> None:
        self._device, self._options, self._share = device, options, share
        self._known: dict[tuple[frozenset[Edge], bool], Passage] = {}

    def place(self, graph: Graph, *, free_start: bool, repeats: bool) -> Sequence[int] | None:
        """The best qubit for each vertex, or None if the graph does not fit."""
        network = self._route(graph, None, open_end=free_start and not repeats)
        if network is None:
            return None
        if repeats or not free_start:
            self._keep(Passage.forwards(graph, network))
            if not free_start:
                return network.start
            # Finish the first layer where the second is best begun.
            opening = self._route(graph, network.start, open_end=True)
            if opening is None or len(opening.gates) >= len(network.gates):
                return network.start
            network = opening
        self._keep(Passage.from_plus(graph, network, network.end))
        return network.end

    def find(self, edges: frozenset[Edge], *, free_start: bool) -> Passage | None:
        """A passage for these edges between physical qubits, or None if there can be none."""
        if (edges, free_start) in self._known:
            return self._known[edges, free_start]
        graph, start = spanned_by(edges)
        network = self._route(graph, start, open_end=free_start)
        if network is None:
            return None
        if not free_start:
            return self._keep(Passage.forwards(graph, network))
        if sorted(network.end) == start:
            return self._keep(Passage.from_plus(graph, network, start))
        return self.find(edges, free_start=False)

    def _route(
        self, graph: Graph, start: Sequence[int] | None, *, open_end: bool
    ) -> RoutedNetwork | None:
        device, options = self._device, self._options
        return route(graph, device, options, start=start, open_end=open_end, share=self._share)

    def _keep(self, passage: Passage) -> Passage:
        self._known[passage.edges, passage.free_start] = passage
        if not passage.free_start:
            back = passage.backwards()
            self._known.setdefault((back.edges, False), back)
        return passage
