"""Write a routed circuit while keeping track of where each qubit has gone."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

from qiskit.circuit import Barrier, Clbit, ControlFlowOp, Operation
from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import CouplingMap
from qiskit.transpiler.passes import SabreSwap

from qiskit_gpn.circuit.angles import Angle
from qiskit_gpn.circuit.assembly import Writer
from qiskit_gpn.circuit.emitter import Fragment, emit_network
from qiskit_gpn.circuit.listing import Op
from qiskit_gpn.core.device import Device
from qiskit_gpn.core.gf2 import Term
from qiskit_gpn.core.network import Network

_SABRE_TRIALS = 8


class RoutingWriter:
    """Operations name qubits as the input does; `place[q]` is where qubit q is now."""

    def __init__(self, model: DAGCircuit, device: Device, seed: int) -> None:
        self.output = Writer(model)
        self.place = list(range(model.num_qubits()))
        self._blank, self._device, self._seed = model.copy_empty_like(), device, seed
        self._queue: list[tuple[Operation, Sequence[int], Sequence[Clbit]]] = []

    def queue_ops(self, ops: Iterable[Op]) -> None:
        self._queue += [(op.operation, op.qubits, op.clbits) for op in ops]

    def queue_fragment(self, fragment: Fragment) -> None:
        self._queue += [(operation, qubits, ()) for operation, qubits in fragment.gates]
        self.output.add_phase(fragment.phase)

    def flush(self) -> None:
        """Write the queue, through Qiskit's router if some of it is off the couplers."""
        items = [(op, [self.place[q] for q in qubits], bits) for op, qubits, bits in self._queue]
        self._queue = []
        fits = all(self._fits(operation, qubits) for operation, qubits, _ in items)
        writer = self.output if fits else Writer(self._blank)
        for item in items:
            writer.write(*item)
        if not fits:
            self._route_with_sabre(writer.dag)

    def _fits(self, operation: Operation, qubits: list[int]) -> bool:
        if len(qubits) < 2 or isinstance(operation, Barrier):
            return True
        return not isinstance(operation, ControlFlowOp) and tuple(qubits) in self._device.errors

    def _route_with_sabre(self, dag: DAGCircuit) -> None:
        sabre = SabreSwap(self._coupling, "decay", seed=self._seed, trials=_SABRE_TRIALS)
        for node in sabre.run(dag).topological_op_nodes():
            self.output.dag.apply_operation_back(node.op, node.qargs, node.cargs, check=False)
        moved = sabre.property_set["final_layout"]
        self.place = [moved[dag.qubits[q]] for q in self.place]

    @cached_property
    def _coupling(self) -> CouplingMap:
        coupling = CouplingMap()
        for qubit in range(self._device.n):
            coupling.add_physical_qubit(qubit)
        for pair in self._device.errors:
            coupling.add_edge(*pair)
        return coupling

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
        self.output.fragment(fragment)
        self.place = [moves.get(qubit, qubit) for qubit in self.place]
        return sum(len(qubits) == 2 for _, qubits in fragment.gates)
