"""Replace gates that the target names but cannot run: at that angle, or on those qubits.

Qiskit's translation goes by names alone. It has to run again afterwards.
"""

from collections.abc import Iterator, Sequence

from qiskit import QuantumCircuit
from qiskit.circuit import CircuitInstruction, StandardEquivalenceLibrary
from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import CouplingMap
from qiskit.transpiler.passes import GateDirection

from qiskit_gpn.circuit.assembly import Rewrite, assemble
from qiskit_gpn.circuit.fragment import Fragment
from qiskit_gpn.circuit.listing import Listing, Op
from qiskit_gpn.circuit.translation import template, translated
from qiskit_gpn.circuit.wrappers import standard_gates
from qiskit_gpn.planning.target.angle_limits import ROTATION_AXES
from qiskit_gpn.planning.target.hardware import Hardware

_REVERSIBLE = ("cx", "cz", "ecr", "iswap", "rxx", "ryy", "rzx", "rzz", "swap")


def needs_repairs(hardware: Hardware) -> bool:
    return hardware.is_patchy or not hardware.angles.limited.isdisjoint(_two_qubit_gates())


def repair_gates(dag: DAGCircuit, hardware: Hardware, *, laid_out: bool) -> DAGCircuit:
    """A new DAG, or the same one if nothing changes. The qubits count only once `laid_out`."""

    def repairs(listing: Listing, places: Sequence[int]) -> Iterator[Rewrite]:
        for op in listing.ops:
            if len(op.qubits) not in (1, 2) or not op.source.is_standard_gate():
                continue
            if len(op.qubits) == 2 and _has_wrong_angles(op, hardware):
                yield Rewrite([op], _at_allowed_angles(op, hardware))
            elif laid_out and hardware.is_patchy and (gates := _working(op, places, hardware)):
                yield Rewrite([op], gates)

    return assemble(Listing(dag, closed=True), repairs)


def _two_qubit_gates() -> list[str]:
    return [name for name, gate in standard_gates().items() if gate.num_qubits == 2]


def _has_wrong_angles(op: Op, hardware: Hardware) -> bool:
    """Qiskit might also translate another gate's angle into a rotation that has only one."""
    is_foreign = bool(op.source.params) and op.source.name not in hardware.gates
    if is_foreign and not hardware.angles.fixed.isdisjoint(ROTATION_AXES):
        return True
    return not hardware.angles.allows(op.source.name, op.source.params)


def _working(op: Op, places: Sequence[int], hardware: Hardware) -> Fragment | None:
    """The gate in others that work on its qubits, unless it works itself or nothing does."""
    calibration, name = hardware.calibration, op.source.name
    place = tuple(places[qubit] for qubit in op.qubits)
    if calibration.works(name, place) or (len(place) == 1 and name not in hardware.gates):
        return None
    if name in _REVERSIBLE and calibration.works(name, place[::-1]):
        return _reversed(op)
    here = [gate for gate in calibration.gates_on(place) if gate in standard_gates()]
    usable = [gate for gate in here if gate not in (name, "swap", *hardware.angles.fixed)]
    basis = frozenset(usable if len(place) == 1 else [*usable[:1], "u", "rz", "rx", "h"])
    # Only Qiskit's own rules are used, as one that a vendor has added may drop the global phase.
    if not usable or (gates := template(name, basis, StandardEquivalenceLibrary)) is None:
        return None
    result = Fragment(phase=(steps := translated(op, gates)).phase)
    for gate, qubits in steps.gates:
        step = Op(CircuitInstruction(gate), qubits)
        works = calibration.works(gate.name, tuple(places[qubit] for qubit in qubits))
        is_backwards = gate.name in _REVERSIBLE and not works
        result.extend(_reversed(step) if is_backwards else Fragment([(gate, qubits)]))
    return result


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
