"""Replace gates that the target names but cannot run: at that angle, or in that direction.

Qiskit's translation goes by names alone. It has to run again afterwards.
"""

from collections.abc import Iterator, Sequence

from qiskit import QuantumCircuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import CouplingMap
from qiskit.transpiler.passes import GateDirection

from qiskit_gpn.circuit.assembly import Rewrite, assemble
from qiskit_gpn.circuit.fragment import Fragment
from qiskit_gpn.circuit.listing import Listing, Op
from qiskit_gpn.circuit.wrappers import standard_gates
from qiskit_gpn.core.timeline import Place
from qiskit_gpn.planning.target.angle_limits import ROTATION_AXES
from qiskit_gpn.planning.target.calibration import Calibration
from qiskit_gpn.planning.target.hardware import Hardware


def needs_repairs(hardware: Hardware) -> bool:
    calibration = hardware.calibration
    one_way = any(calibration.works(name, place[::-1]) for name, place in calibration.dead_gates)
    return one_way or not hardware.angles.limited.isdisjoint(_two_qubit_gates())


def repair_gates(dag: DAGCircuit, hardware: Hardware, *, laid_out: bool) -> DAGCircuit:
    """A new DAG, or the same one if nothing changes. Directions count only once `laid_out`."""

    def repairs(listing: Listing, places: Sequence[int]) -> Iterator[Rewrite]:
        for op in listing.ops:
            if len(op.qubits) != 2 or not op.source.is_standard_gate():
                continue
            name, place = op.source.name, tuple(places[q] for q in op.qubits)
            if not hardware.angles.allows(name, op.source.params) or _needs_any_angle(op, hardware):
                yield Rewrite([op], _at_allowed_angles(op, hardware))
            elif laid_out and _works_only_reversed(hardware.calibration, name, place):
                yield Rewrite([op], _reversed(op))

    return assemble(Listing(dag, closed=True), repairs)


def _two_qubit_gates() -> list[str]:
    return [name for name, gate in standard_gates().items() if gate.num_qubits == 2]


def _needs_any_angle(op: Op, hardware: Hardware) -> bool:
    """Whether Qiskit might translate this gate's angle into a rotation that has only one."""
    is_foreign = bool(op.source.params) and op.source.name not in hardware.gates
    return is_foreign and not hardware.angles.fixed.isdisjoint(ROTATION_AXES)


def _works_only_reversed(calibration: Calibration, name: str, place: Place) -> bool:
    return (name, place) in calibration.dead_gates and calibration.works(name, place[::-1])


def _at_allowed_angles(op: Op, hardware: Hardware) -> Fragment:
    name = op.source.name
    folded = name in ROTATION_AXES.keys() & hardware.gates and hardware.angles.rotation(
        name, op.source.params[0], op.qubits, name
    )
    return folded or Fragment.of(op.operation.definition, op.qubits)


def _reversed(op: Op) -> Fragment:
    circuit = QuantumCircuit(2)
    circuit.append(op.operation, [0, 1])
    if op.source.name == "iswap":  # Symmetric, but Qiskit has no rule for it.
        return Fragment([(op.operation, op.qubits[::-1])])
    return Fragment.of(GateDirection(CouplingMap([(1, 0)]))(circuit), op.qubits)
