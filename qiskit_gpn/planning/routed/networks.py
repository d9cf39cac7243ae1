"""The routed networks of one circuit, found once and reused, forwards or backwards."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from qiskit_gpn.core.device import Device
from qiskit_gpn.core.graph import Edge, Graph, spanned_by
from qiskit_gpn.core.network import Network
from qiskit_gpn.core.options import Options
from qiskit_gpn.core.problem import FREE, End, Problem
from qiskit_gpn.planning.routed.layers import Layer, searches_needed
from qiskit_gpn.routing.route import route

NETWORKS = "gpn_networks"
"""The key under which the layout pass hands its networks to the routing pass."""


class LayerNetworks:
    """The searches that these layers need share the budget.

    A network from |+> is one with an open end, run backwards.
    """

    def __init__(self, device: Device, options: Options, layers: list[Layer]) -> None:
        self._device, self._objective = device, options.objective
        self._budget = options.budget.share(1 / searches_needed(layers))
        self._repeats = max(1, len(layers) // searches_needed(layers))
        self._known: dict[tuple[frozenset[Edge], bool], Network] = {}

    def place(self, graph: Graph, *, from_plus: bool, repeats: bool) -> Sequence[int] | None:
        """The best qubit for each vertex, or None if the graph does not fit."""
        network = self._route(graph, FREE, open_end=from_plus and not repeats)
        if network is None:
            return None
        if repeats or not from_plus:
            self._keep(graph, network)
            # Finish the first layer where the second is best begun.
            opening = self._route(graph, network.placement, open_end=True) if from_plus else None
            if opening is None or len(opening.gates) >= len(network.gates):
                return network.placement
            network = opening
        return self._keep_from_plus(graph, network.backwards()).placement

    def find(self, edges: frozenset[Edge], *, from_plus: bool) -> tuple[Network, bool] | None:
        """A network for these edges between physical qubits, and whether it needs |+>."""
        if (edges, from_plus) in self._known:
            return self._known[edges, from_plus], from_plus
        graph, start = spanned_by(edges)
        network = self._route(graph, start, open_end=from_plus)
        if network is None:
            return None
        if not from_plus:
            return self._keep(graph, network), False
        if sorted(network.final_placement) != start:
            return self.find(edges, from_plus=False)
        # Qubits in |+> are alike, so each vertex can be said to start where it will end.
        back = network.backwards()
        spare = {p: q for p, q in back.permutation.items() if p not in start}
        return self._keep_from_plus(graph, replace(back, placement=start, permutation=spare)), True

    def _route(self, graph: Graph, start: Sequence[int], *, open_end: bool) -> Network | None:
        end = End.ANY if open_end else End.PERMUTED
        problem = Problem(
            graph.n,
            graph,
            end=end,
            device=self._device,
            placement=tuple(start),
            repeats=self._repeats,
        )
        return route(problem, self._objective, self._budget)

    def _keep(self, graph: Graph, network: Network) -> Network:
        back = network.backwards()
        self._known[relabelled(graph.edges, network.placement), False] = network
        self._known.setdefault((relabelled(graph.edges, back.placement), False), back)
        return network

    def _keep_from_plus(self, graph: Graph, network: Network) -> Network:
        self._known[relabelled(graph.edges, network.placement), True] = network
        return network


def relabelled(edges: Iterable[Edge], place: Sequence[int]) -> frozenset[Edge]:
    return frozenset((min(place[u], place[v]), max(place[u], place[v])) for u, v in edges)
