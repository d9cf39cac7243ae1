"""Write a routed circuit while keeping track of where each qubit has gone."""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

from qiskit.circuit import Barrier, Clbit, ControlFlowOp, Operation
from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import CouplingMap, TranspilerError
from qiskit.transpiler.passes import SabreSwap

from qiskit_gpn.circuit.angles import Angle
from qiskit_gpn.circuit.assembly import Writer
from qiskit_gpn.circuit.emitter import Fragment, emit_network
from qiskit_gpn.circuit.listing import Op
from qiskit_gpn.core.device import Device
from qiskit_gpn.core.gf2 import Term
from qiskit_gpn.core.network import Network
from qiskit_gpn.planning.hardware import Hardware
from qiskit_gpn.planning.report import NotApplicable

_SABRE_TRIALS = 8


class RoutingWriter:
    """Operations name qubits as the input does; `place[q]` is where qubit q is now."""

    def __init__(self, model: DAGCircuit, hardware: Hardware, seed: int) -> None:
        self._hardware, device = hardware, hardware.device
        if model.num_qubits() != device.n:
            raise NotApplicable("the circuit is not laid out on the device")
        self.output = Writer(model)
        self.place = list(range(model.num_qubits()))
        self._blank, self._device, self._seed = model.copy_empty_like(), device, seed
        self._queue: list[tuple[Operation, Sequence[int], Sequence[Clbit]]] = []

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
        moves = {qubit: qubit for term in placed for qubit in term} | dict(network.permutation)
        start = {qubit: frozenset([qubit]) for qubit in sorted(moves)}
        end = {moves[qubit]: term for qubit, term in start.items()}
        in_plus = network.placement if from_plus else ()
        fragment = emit_network(placed, network.gates, start, end, rzz=rzz, in_plus=in_plus)
        self.output.fragment(self._hardware.folded(fragment))
        self.place = [moves.get(qubit, qubit) for qubit in self.place]
        return sum(len(qubits) == 2 for _, qubits in fragment.gates)


@lru_cache(maxsize=2)
def coupling_of(device: Device) -> CouplingMap:
    coupling = CouplingMap()
    for qubit in range(device.n):
        coupling.add_physical_qubit(qubit)
    for pair in device.errors:
        coupling.add_edge(*pair)
    return coupling
