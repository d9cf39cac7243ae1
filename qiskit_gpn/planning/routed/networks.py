"""The routed networks of one circuit, found once and reused, forwards or backwards."""

from collections.abc import Sequence
from dataclasses import replace

from qiskit_gpn.core.graph import Edge, Graph, spanned_by
from qiskit_gpn.core.native import Native
from qiskit_gpn.core.network import Network
from qiskit_gpn.core.options import Options
from qiskit_gpn.core.problem import FREE, End, GraphProblem
from qiskit_gpn.planning.hardware import Hardware
from qiskit_gpn.planning.methods import solve
from qiskit_gpn.planning.routed.layers import Layer, relabelled, searches_needed
from qiskit_gpn.planning.routed.program import Program
from qiskit_gpn.routing.open_end import left_open
from qiskit_gpn.routing.permutations import swap_gates, swaps_to

NETWORKS = "gpn_networks"
"""The key under which the layout pass hands its networks to the routing pass."""


class LayerNetworks:
    """The searches that these layers need share the budget.

    A network from |+> is one with an open end, run backwards.
    """

    def __init__(self, hardware: Hardware, options: Options, program: Program[Layer]) -> None:
        self._device, self._objective = hardware.device, options.objective
        blocks = (block for layer, _ in program.sections() for block in layer.blocks)
        if hardware.native is Native.RZZ and not any(map(hardware.takes_rzz, blocks)):
            self._device = replace(hardware.device, native=Native.CX)
        self._budget = options.budget.share(1 / searches_needed(program))
        self._repeats = max(1, len(program.sections()) // searches_needed(program))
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

    def returning(self, edges: frozenset[Edge], network: Network) -> Network:
        """The network and the better way back: by swaps, or by undoing what its terms need."""
        graph, start = spanned_by(edges)
        there = left_open(graph, replace(network, placement=start), self._device.n).gates
        swaps = swaps_to(self._device, network.backwards().permutation)
        ways = [*there, *there[::-1]], [*network.gates, *swap_gates(swaps)]
        return self._objective.before_routing().best(
            replace(network, gates=w, permutation={}) for w in ways
        )

    def _route(self, graph: Graph, start: Sequence[int], *, open_end: bool) -> Network | None:
        end = End.ANY if open_end else End.PERMUTED
        problem = GraphProblem(
            graph,
            end=end,
            device=self._device,
            placement=tuple(start),
            repeats=self._repeats,
        )
        return solve(problem, self._objective, self._budget)

    def _keep(self, graph: Graph, network: Network) -> Network:
        back = network.backwards()
        self._known[relabelled(graph.edges, network.placement), False] = network
        self._known.setdefault((relabelled(graph.edges, back.placement), False), back)
        return network

    def _keep_from_plus(self, graph: Graph, network: Network) -> Network:
        self._known[relabelled(graph.edges, network.placement), True] = network
        return network
