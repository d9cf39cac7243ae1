"""Write a routed circuit while keeping track of where each qubit has gone."""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import chain

from qiskit import QuantumCircuit
from qiskit.circuit import Barrier, Clbit, ControlFlowOp, Operation, QuantumRegister
from qiskit.circuit.library import SwapGate
from qiskit.converters import dag_to_circuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import CouplingMap, TranspilerError
from qiskit.transpiler.passes import SabreSwap

from qiskit_gpn.circuit.angles import Angle
from qiskit_gpn.circuit.assembly import Writer
from qiskit_gpn.circuit.emitter import Fragment, emit_network
from qiskit_gpn.circuit.listing import Listing, Op
from qiskit_gpn.core.device import Device
from qiskit_gpn.core.gf2 import Term
from qiskit_gpn.core.graph import components
from qiskit_gpn.core.network import Network
from qiskit_gpn.planning.hardware import Hardware
from qiskit_gpn.planning.report import NotApplicable
from qiskit_gpn.routing.permutations import swaps_to

_SABRE_TRIALS = 8


class RoutingWriter:
    """Operations name qubits as the input does; `place[q]` is where qubit q is now."""

    def __init__(
        self, listing: Listing, hardware: Hardware, seed: int, place: Sequence[int] = ()
    ) -> None:
        """A body has fewer qubits than the device. Its `place` goes on with all the others."""
        self._listing, self._hardware, self._device = listing, hardware, hardware.device
        if len(place or listing.dag.qubits) != self._device.n:
            raise NotApplicable("the circuit is not laid out on the device")
        self.place, self._seed = list(place or range(self._device.n)), seed
        self._blank = _on_qubits(listing.dag, self._device.n)
        self.output = Writer(listing.dag, self._blank)
        self._queue: list[tuple[Operation, Sequence[int], Sequence[Clbit]]] = []

    def finish(self) -> DAGCircuit:
        return self.output.finish(self._listing.wrappers)

    def inside(self, op: Op, body: Listing) -> "RoutingWriter":
        self.flush()
        place = [self.place[qubit] for qubit in self._names_inside(op)]
        return RoutingWriter(body, self._hardware, self._seed, place)

    def _names_inside(self, op: Op) -> list[int]:
        return [*op.qubits, *sorted(set(range(self._device.n)).difference(op.qubits))]

    def write_bodies(self, op: Op, writers: list["RoutingWriter"]) -> None:
        """The operation spreads to any other qubits that its bodies have come to use."""
        bodies, wires = [writer.finish() for writer in writers], {self.place[q] for q in op.qubits}
        for body in bodies:
            idle = set(body.idle_wires())
            wires.update(i for i, qubit in enumerate(body.qubits) if qubit not in idle)
        operation = op.operation.replace_blocks([_narrowed(body, sorted(wires)) for body in bodies])
        self.output.write(operation, sorted(wires), op.clbits)
        for qubit, place in zip(self._names_inside(op), writers[0].place, strict=True):
            self.place[qubit] = place

    def return_to(self, place: Sequence[int]) -> None:
        for pair in swaps_to(self._device, dict(zip(self.place, place, strict=True))):
            self.output.write(SwapGate(), pair)
        self.place = list(place)

    def queue_ops(self, ops: Iterable[Op]) -> None:
        self._queue += [(op.operation, op.qubits, op.clbits) for op in ops]

    def queue_fragment(self, fragment: Fragment) -> None:
        self._queue += [(operation, qubits, ()) for operation, qubits in fragment.gates]
        self.output.add_phase(fragment.phase)

    def flush(self) -> int:
        """Write the queue, through Qiskit's router if need be. Returns the swaps that it adds."""
        items = [(op, [self.place[q] for q in qubits], bits) for op, qubits, bits in self._queue]
        self._queue = []
        fits = all(self._fits(operation, qubits) for operation, qubits, _ in items)
        writer = self.output if fits else Writer(self._blank)
        for item in items:
            writer.write(*item)
        return 0 if fits else self._route_with_sabre(writer.dag)

    def _fits(self, operation: Operation, qubits: list[int]) -> bool:
        if len(qubits) < 2 or isinstance(operation, Barrier):
            return True
        return not isinstance(operation, ControlFlowOp) and tuple(qubits) in self._device.errors

    def _route_with_sabre(self, dag: DAGCircuit) -> int:
        if dag.control_flow_op_nodes() and len(components(self._device.graph)) > 1:
            raise NotApplicable("Qiskit's router cannot take a jump on a device in several parts")
        sabre = SabreSwap(coupling_of(self._device), "decay", seed=self._seed, trials=_SABRE_TRIALS)
        try:
            routed = sabre.run(dag)
        except TranspilerError as error:
            raise NotApplicable("the live couplers do not join a gate's qubits") from error
        for node in routed.topological_op_nodes():
            self.output.dag.apply_operation_back(node.op, node.qargs, node.cargs, check=False)
        moved = sabre.property_set["final_layout"]
        self.place = [moved[dag.qubits[q]] for q in self.place]
        return routed.count_ops().get("swap", 0) - dag.count_ops().get("swap", 0)

    def write_network(
        self, network: Network, angles: Mapping[Term, Angle], *, rzz: bool, from_plus: bool
    ) -> int:
        """Write the network with these angles, and return its number of two-qubit gates."""
        placed = {frozenset([self.place[q] for q in term]): a for term, a in angles.items()}
        moves = {qubit: qubit for qubit in chain(*placed, *network.gates)} | dict(
            network.permutation
        )
        start = {qubit: frozenset([qubit]) for qubit in sorted(moves)}
        end = {moves[qubit]: term for qubit, term in start.items()}
        in_plus = network.placement if from_plus else ()
        fragment = emit_network(placed, network.gates, start, end, rzz=rzz, in_plus=in_plus)
        return self.write_placed(self._hardware.folded(fragment), moves)

    def write_placed(self, fragment: Fragment, moves: Mapping[int, int]) -> int:
        """Write gates that are on physical qubits already, and return how many are on two."""
        self.output.fragment(fragment)
        self.place = [moves.get(qubit, qubit) for qubit in self.place]
        return sum(len(qubits) == 2 for _, qubits in fragment.gates)


def _on_qubits(dag: DAGCircuit, n: int) -> DAGCircuit:
    """An empty copy with the one register of physical qubits that Qiskit's router wants."""
    register = QuantumRegister(n, "q")
    if dag.qubits == list(register) and list(dag.qregs.values()) == [register]:
        return dag.copy_empty_like()
    # Removing qubits from a copy instead would leave a DAG on which Qiskit's passes panic.
    blank = DAGCircuit()
    blank.name, blank.metadata, blank.global_phase = dag.name, dag.metadata, dag.global_phase
    blank.add_qreg(register)
    blank.add_clbits(dag.clbits)
    for classical in dag.cregs.values():
        blank.add_creg(classical)
    for kind in (
        "input_var",
        "captured_var",
        "declared_var",
        "captured_stretch",
        "declared_stretch",
    ):
        for variable in getattr(dag, f"iter_{kind}{'es' if kind.endswith('h') else 's'}")():
            getattr(blank, f"add_{kind}")(variable)
    return blank


def _narrowed(body: DAGCircuit, wires: list[int]) -> QuantumCircuit:
    narrow = _on_qubits(body, len(wires))
    qubit = {body.qubits[wire]: new for wire, new in zip(wires, narrow.qubits, strict=True)}
    for node in body.topological_op_nodes():
        narrow.apply_operation_back(node.op, [qubit[q] for q in node.qargs], node.cargs)
    return dag_to_circuit(narrow)


@lru_cache(maxsize=2)
def coupling_of(device: Device) -> CouplingMap:
    coupling = CouplingMap()
    for qubit in range(device.n):
        coupling.add_physical_qubit(qubit)
    for pair in device.errors:
        coupling.add_edge(*pair)
    return coupling
