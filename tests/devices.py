"""Calibrated targets for the tests."""

import random

from qiskit.circuit import BreakLoopOp, ContinueLoopOp, get_control_flow_name_mapping
from qiskit.providers import QubitProperties
from qiskit.transpiler import InstructionProperties, Target

from tests.circuits import CZ, STANDARD, target_of

_USUAL = {"rz": (0.0, 0.0), "measure": (1e-6, 0.02)}


def calibrated(coupling, basis=CZ, *, seed=0, spread=0.5, life=1e-4):
    """Errors and lifetimes that scatter around those of today's chips."""
    rng, n = random.Random(seed), coupling.size()

    def about(value):
        return value * rng.lognormvariate(0, spread)

    lives = [QubitProperties(about(2 * life), about(life)) for _ in range(n)]
    target = Target(num_qubits=n, qubit_properties=lives)
    for name in [*basis, "measure"]:
        width = STANDARD[name].num_qubits
        duration, error = _USUAL.get(name, (3e-8, 3e-4) if width == 1 else (1e-7, 4e-3))
        places = [(q,) for q in range(n)] if width == 1 else coupling.get_edges()
        errors = {frozenset(place): about(error) for place in places}
        known = {p: InstructionProperties(duration, errors[frozenset(p)]) for p in places}
        target.add_instruction(STANDARD[name], known)
    return target


def with_control_flow(basis, coupling):
    target = target_of(basis, coupling)
    jumps = {"break_loop": BreakLoopOp, "continue_loop": ContinueLoopOp}
    for name, kind in (get_control_flow_name_mapping() | jumps).items():
        target.add_instruction(kind, name=name)
    return target


def without_qubit(target, qubit):
    """As IBM lists a qubit that is out of service: with no instruction on it."""
    result = Target(num_qubits=target.num_qubits, qubit_properties=target.qubit_properties)
    for name, places in target.items():
        others = {place: known for place, known in places.items() if qubit not in place}
        result.add_instruction(target.operation_from_name(name), others)
    return result
