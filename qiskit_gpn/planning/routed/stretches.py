"""Place and route a circuit by its stretches of ordered rotations."""

from collections.abc import Hashable, Sequence
from dataclasses import replace

from qiskit.dagcircuit import DAGCircuit

from qiskit_gpn.circuit.listing import Listing, Op
from qiskit_gpn.circuit.rotations.emitter import emit_stretch
from qiskit_gpn.circuit.rotations.stretches import Stretch, find_stretches
from qiskit_gpn.core.network import Network
from qiskit_gpn.core.options import Options
from qiskit_gpn.core.problem import FREE, RotationProblem, Start
from qiskit_gpn.planning.hardware import Hardware
from qiskit_gpn.planning.methods import solve
from qiskit_gpn.planning.report import BlockReport, NotApplicable, Report
from qiskit_gpn.planning.routed.placement import with_other_qubits
from qiskit_gpn.planning.routed.program import Program, may_need_routing, with_spans
from qiskit_gpn.planning.routed.writer import RoutingWriter
from qiskit_gpn.planning.stretches import problem_of, report_of

_LEAST_SHARE = 0.5
"""Of the gates on several qubits. With fewer in stretches, the placement would serve too few."""


def route_stretches(
    dag: DAGCircuit, hardware: Hardware, options: Options, *, may_move: bool
) -> tuple[DAGCircuit, list[int], list[int], Report]:
    """Route a circuit that is laid out. The lists say where each qubit's state starts and ends."""
    listing = Listing(dag, hardware.gates)
    program = Program.of(listing, _stretches_and_ops, options.from_zero)
    sections = program.sections()
    others = sum(isinstance(item, Op) and may_need_routing(item) for item, _ in program.walk())
    inside = sum(stretch.gates.total() for stretch, _ in sections)
    if inside <= _LEAST_SHARE * (inside + others):
        raise NotApplicable("too little of the circuit is made of rotations")
    router = _StretchRouter(hardware, options, [stretch for stretch, _ in sections])
    start = list(range(dag.num_qubits()))
    if may_move:
        largest, outer = max(sections, key=lambda section: section[0].gates.total())
        place = dict(zip((outer[q] for q in largest.qubits), router.place(largest), strict=True))
        start = with_other_qubits(dag, place, hardware.device)
    writer = RoutingWriter(listing, hardware, options.budget.seed, start)
    rows = program.write(writer, router.write, returns=False)
    return writer.finish(), start, writer.place, Report(tuple(rows))


def _stretches_and_ops(listing: Listing, from_zero: bool) -> list[Op | Stretch]:
    items, final = with_spans(listing, find_stretches(listing, from_zero=from_zero))
    return [*items, *final]


class _StretchRouter:
    """Unlike stretches share the budget. Equal ones share a network, forwards or backwards."""

    def __init__(self, hardware: Hardware, options: Options, stretches: list[Stretch]) -> None:
        self._hardware, self._options = hardware, options
        self._total = sum({s.ordered.signature: s.gates.total() for s in stretches}.values())
        self._known: dict[Hashable, Network] = {}

    def place(self, stretch: Stretch) -> Sequence[int]:
        return self._network(stretch, FREE, permutes=True).placement

    def write(self, stretch: Stretch, writer: RoutingWriter, returns: bool) -> BlockReport:
        placement = tuple(writer.place[qubit] for qubit in stretch.qubits)
        network = self._network(stretch, placement, permutes=not returns)
        fragment = emit_stretch(stretch, network)
        after = writer.write_placed(fragment, network.permutation)
        return report_of(stretch, self._hardware, after, f"routed: {network.method}")

    def _network(self, stretch: Stretch, placement: tuple[int, ...], *, permutes: bool) -> Network:
        problem = problem_of(stretch, permutes=permutes)
        problem = replace(problem, device=self._hardware.device, placement=placement)
        if (known := self._known.get(_key(problem, placement))) is not None:
            return known
        budget = self._options.budget.share(min(1, stretch.gates.total() / self._total))
        network = solve(problem, self._options.objective, budget)
        if network is None:
            raise NotApplicable("no network for a stretch is within reach of the best so far")
        self._known[_key(problem, network.placement)] = network
        if problem.start is Start.INPUTS:
            back = problem.backwards()
            self._known.setdefault(_key(back, network.final_placement), network.backwards())
        return network


def _key(problem: RotationProblem, placement: Sequence[int]) -> Hashable:
    return problem.ordered.signature, problem.start, problem.end, tuple(placement)
