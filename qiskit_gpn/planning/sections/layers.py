"""Route a program by its layers of two-body terms."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain, pairwise
from typing import Any

from qiskit_gpn.circuit.angles import Angle, add_into
from qiskit_gpn.circuit.blocks.layers import Layer, layers_and_ops
from qiskit_gpn.circuit.fragment import Fragment
from qiskit_gpn.circuit.listing import Op
from qiskit_gpn.circuit.program import Program
from qiskit_gpn.core.device import Device
from qiskit_gpn.core.gf2 import Term
from qiskit_gpn.core.graph import Graph, relabelled, spanned_by
from qiskit_gpn.core.native import Native
from qiskit_gpn.core.network import Build, Network
from qiskit_gpn.core.problem import FREE, End, GraphProblem, Start
from qiskit_gpn.planning.builder import BodyBuilder
from qiskit_gpn.planning.methods import solve
from qiskit_gpn.planning.options import Options
from qiskit_gpn.planning.parts import TermPart
from qiskit_gpn.planning.report import BlockReport, NotApplicable
from qiskit_gpn.planning.sections.networks import KnownNetworks
from qiskit_gpn.planning.sections.sections import Sections
from qiskit_gpn.planning.target.hardware import BlockCost, Hardware
from qiskit_gpn.routing.open_end import returning
from qiskit_gpn.routing.portfolio import FEW
from qiskit_gpn.synthesis.rotations.fourier import are_fans

_LEAST_SHARE = 0.125
"""With fewer two-body terms than this for each two-qubit gate, Qiskit's router does better."""

_MOST_OF_DEVICE = 0.6  # A network on more of the qubits has hardly another place to go.

_MOST_FANS = 8
"""A few stars may be the layers of a hub's QAOA. More are a QFT, which is better routed whole."""

_FEW_SEARCHES, _HOPELESS_LOSS = 8, 0.7
"""The loss is the terms for each qubit times a gate's error. On Fez and Boston, XY mixers with this
loss kept under 0.01 of the signal.

If the layers also need more than a few searches, estimating it would take most of their time. So
the default then ranks their networks by expected error, as it does in a circuit without a mixer.
"""


class Layers(Sections):
    """The layers that need a search of their own share the budget equally."""

    def __init__(
        self, program: Program, hardware: Hardware, options: Options, device: Device
    ) -> None:
        super().__init__(program, hardware, options, device)
        self._layers = [(item, q) for item, q in self.flattened() if isinstance(item, Layer)]
        self._known, self._outer = KnownNetworks(), dict(self._layers)
        self._edges = sum(len(layer.edges) for layer in self._outer)
        self.check_layers()
        blocks = (block for layer, _ in self._layers for block in layer.blocks)
        if device.native is Native.RZZ and not any(map(hardware.takes_rzz, blocks)):
            self.device = replace(device, native=Native.CX)

    def check_layers(self) -> None:
        """It raises `NotApplicable` unless routing by these layers is worth trying."""
        gates = sum(len(op.qubits) > 1 for op in self.program.all_ops())
        if self._edges < max(3, _LEAST_SHARE * gates):
            raise NotApplicable("the circuit has too few two-body terms to route it by them")
        graphs = [spanned_by(layer.edges)[0] for layer in self._outer if layer.edges]
        if len(graphs) > _MOST_FANS and are_fans(graphs):
            raise NotApplicable("the layers are the fans of a QFT")

    def cut(self) -> dict[Program, list[Any]]:
        return {body: layers_and_ops(body) for body, _ in self.programs()}

    def placement(self) -> dict[int, int]:
        """The qubits on which the largest layer is best begun."""
        layer, outer = max(self._layers, key=lambda found: len(found[0].edges))
        graph, qubits = spanned_by(relabelled(layer.edges, outer))
        from_plus = layer.from_plus and len(self._layers) == 1
        problem = self._problem(graph, qubits, FREE, from_plus=from_plus)
        network = self._network(problem)
        if layer.from_plus and problem.start is Start.INPUTS:
            # The first layer ends where the second is best begun, and starts wherever that needs.
            first = self._solve(replace(problem, end=End.ANY, placement=tuple(network.placement)))
            if first and len(first.gates) < len(network.gates):
                network = first.backwards()
                self._known.add(replace(problem, start=Start.PLUS), network)
        # A second choice of qubits takes much of the time for these, and hardly finds better ones.
        fills_device = graph.n > _MOST_OF_DEVICE * self.device.n
        is_large = graph.n > FEW and (fills_device or network.form is Build.EMBEDDED)
        self.has_best_qubits = is_large and self._is_only(layer)
        return dict(zip(qubits, network.placement, strict=True))

    def _is_only(self, layer: Layer) -> bool:
        """Whether the circuit only repeats this layer's edges, and they reach all of its qubits."""
        others = (item for item, _ in self.flattened() if isinstance(item, Op))
        if self._searches > 1 or any(op.may_need_routing for op in others):
            return False
        is_whole = len(set(chain(*layer.edges))) == self.program.listing.dag.num_qubits()
        terms = (term for polynomial in layer.blocks.values() for term in polynomial.angles)
        return is_whole and all(len(term) < 3 for term in terms)

    def add(self, section: Layer, builder: BodyBuilder, *, returns: bool) -> None:
        if not section.edges:
            self.add_network(section, builder, Network.by("cancelled", []), longest=2)
            return
        place = builder.place
        graph, start = spanned_by(relabelled(section.edges, place))
        outer = dict(zip(place, self._outer[section], strict=False))
        qubits = [outer[wire] for wire in start]
        problem = self._problem(graph, qubits, start, from_plus=section.from_plus)
        network = self._network(problem)
        if returns:
            network = returning(problem, network, self.options.objective)
        elif not (network.form & (Build.ENCODED | Build.EMBEDDED) or section.from_plus):
            self._known.turn_round(problem, network)
        self.add_network(section, builder, network, longest=2)

    def add_network(
        self, section: Layer, builder: BodyBuilder, network: Network, *, longest: int
    ) -> None:
        """The network makes the terms of up to `longest` qubits, and ladders make the others."""
        blocks, part = section.blocks, self._part(section, network, builder.place, longest)
        for block, polynomial in blocks.items():
            builder.add_gates(Fragment.of_frames(polynomial.before, block.qubits))
        builder.add_part(part, network.permutation)
        builder.add_gates(ladders := _ladders(section, longest))
        after = len(part.pairs) + sum(len(qubits) == 2 for _, qubits in ladders.gates)
        after += 3 * builder.route_waiting()
        for block, polynomial in blocks.items():
            builder.add_gates(Fragment.of_frames(polynomial.after, block.qubits))
        self.rows.append(self._row(section, after, network.method))

    @cached_property
    def _searches(self) -> int:
        """A layer can run the last one backwards if it has its graph and no qubit moved between."""
        searches, last = 0, None
        for item, qubits in self.flattened():
            if isinstance(item, Op):
                last = None if item.may_need_routing else last
                continue
            edges = relabelled(item.edges, qubits) if item.edges else last
            searches += edges != last
            last = None if item.from_plus else edges
        return searches

    @cached_property
    def _is_hopeless(self) -> bool:
        """Whether there are many searches, and too little signal to steer them."""
        if self._searches <= _FEW_SEARCHES or self.hardware.calibrated is None:
            return False
        qubits = {outer[q] for layer, outer in self._layers for q in chain(*layer.edges)}
        error, _ = self.hardware.calibrated.typical_step
        return self._edges * error > _HOPELESS_LOSS * len(qubits)

    def _problem(
        self, graph: Graph, qubits: Sequence[int], placement: Sequence[int], *, from_plus: bool
    ) -> GraphProblem:
        """`qubits` has the outermost circuit's qubit for each vertex."""
        return GraphProblem(
            graph,
            start=Start.PLUS if from_plus else Start.INPUTS,
            end=End.PERMUTED,
            device=self.device,
            placement=tuple(placement),
            repeats=sum(bool(layer.edges) for layer, _ in self._layers) // self._searches,
            weights=self.weights_on(qubits),
        )

    def _solve(self, problem: GraphProblem) -> Network | None:
        objective = self.options.objective
        if objective.settings.values_clean_runs and self._is_hopeless:
            objective = objective.without_signal()
        objective = objective.within(objective.most_gates * problem.graph.m / self._edges)
        return solve(problem, objective, self.options.budget.share(1 / self._searches))

    def _network(self, problem: GraphProblem) -> Network:
        if (network := self._known.find(problem, lambda: self._solve(problem))) is None:
            raise NotApplicable("a layer's qubits are not in one connected part of the device")
        return network

    def _part(self, layer: Layer, network: Network, place: Sequence[int], longest: int) -> TermPart:
        """Each variable is named after the wire it starts on."""
        angles: dict[Term, Angle] = {}
        for block, polynomial in layer.blocks.items():
            for term, angle in polynomial.angles.items():
                if len(term) <= longest:
                    placed = frozenset([place[block.qubits[i]] for i in term])
                    add_into(angles.setdefault(placed, {}), angle)
        wires = sorted({*chain(*angles, *network.gates), *network.permutation})
        start = {wire: frozenset([wire]) for wire in wires}
        end = {network.permutation.get(wire, wire): term for wire, term in start.items()}
        rzz = all(map(self.hardware.takes_rzz, layer.blocks))
        in_plus = network.placement if layer.from_plus else ()
        return TermPart(angles, network.gates, start, end, rzz, in_plus)

    def _row(self, layer: Layer, after: int, method: str) -> BlockReport:
        qubits = sum(len(block.qubits) for block in layer.blocks)
        terms = sum(len(polynomial.terms) for polynomial in layer.blocks.values())
        before = sum(BlockCost(block, self.hardware).size for block in layer.blocks)
        method = f"routed: {method}" + " from |+>" * layer.from_plus
        return BlockReport(qubits, terms, before, after, terms, method)


def _ladders(layer: Layer, longest: int) -> Fragment:
    """A CX ladder for each term of more qubits than this, which Qiskit's router will route."""
    fragment = Fragment()
    for block, polynomial in layer.blocks.items():
        for term in (term for term in polynomial.angles if len(term) > longest):
            steps = list(pairwise(block.qubits[i] for i in sorted(term)))
            for gate in steps:
                fragment.cx(*gate)
            fragment.rz(polynomial.angles[term], steps[-1][1])
            for gate in reversed(steps):
                fragment.cx(*gate)
    return fragment
