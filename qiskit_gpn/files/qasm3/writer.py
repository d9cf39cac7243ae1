"""Write OpenQASM 3."""

import math
import re

from qiskit import QuantumCircuit, qasm3
from qiskit.circuit import Parameter, ParameterExpression, ParameterVectorElement

from qiskit_gpn.files.errors import FileError
from qiskit_gpn.files.phase import phase_left_out
from qiskit_gpn.files.qasm3.aliases import with_valid_aliases
from qiskit_gpn.files.registers import plain_qregs
from qiskit_gpn.files.source import with_typed_loops

_INTEGER_QUOTIENT = re.compile(r"(?<![\w.])(?<!e[-+])(\d+)/(?=\d+(?![\w.]))")


def write_qasm3(circuit: QuantumCircuit) -> tuple[str, list[str]]:
    """The text, and notes on renamed parameters. With a layout, qubits are physical: `$0`."""
    parameters = _inputs(circuit)
    circuit = _with_plain_qregs(circuit).assign_parameters(_spelled_in_order(parameters))
    try:
        text = qasm3.dumps(circuit, disable_constants=True, allow_aliasing=True)
    except qasm3.QASM3ExporterError as error:
        reason = f"OpenQASM 3 cannot hold this circuit ({error.message}); write QPY (.qpy)"
        raise FileError(reason) from error
    names = re.findall(r"^input float\[64\] (\w+);", text, re.MULTILINE)[: len(parameters)]
    declared = dict(zip(_inputs(circuit), names, strict=True))
    text += _phase_statement(circuit.global_phase + phase_left_out(circuit, text), declared)
    # Older releases of Qiskit print the fraction 2/3, which is 0 in OpenQASM 3.
    text = with_typed_loops(_INTEGER_QUOTIENT.sub(r"\1.0/", text))
    return with_valid_aliases(text), _renaming_notes(parameters, names)


def _with_plain_qregs(circuit: QuantumCircuit) -> QuantumCircuit:
    """The exporter declares loose qubits before registers, whatever their order was."""
    registers = plain_qregs(circuit)
    if circuit.layout is not None or registers == circuit.qregs:
        return circuit
    return QuantumCircuit(*registers, circuit.clbits, *circuit.cregs).compose(circuit)


def _inputs(circuit: QuantumCircuit) -> list[Parameter]:
    """Older releases of Qiskit list loop variables among the parameters."""
    variables = {step.params[1] for step in circuit.data if step.name == "for_loop"}
    return [parameter for parameter in circuit.parameters if parameter not in variables]


def _spelled_in_order(parameters: list[Parameter]) -> dict[Parameter, Parameter]:
    """γ[2] becomes γ_02 beside γ_10: readers sort by name, and values are bound by position."""
    taken = {parameter.name for parameter in parameters}
    spelled = {}
    for parameter in parameters:
        if isinstance(parameter, ParameterVectorElement):
            digits = len(str(len(parameter.vector) - 1))
            name = f"{parameter.vector.name}_{parameter.index:0{digits}}"
            if name not in taken:
                spelled[parameter] = Parameter(name)
    return spelled


def _phase_statement(phase: ParameterExpression | float, declared: dict[Parameter, str]) -> str:
    """The exporter drops the global phase."""
    if not isinstance(phase, ParameterExpression) or not phase.parameters:
        angle = math.remainder(float(phase), math.tau)
        return f"gphase({angle!r});\n" if abs(angle) >= 1e-12 else ""
    renamed = {p: Parameter(declared[p]) for p in phase.parameters if declared[p] != p.name}
    return "" if str(phase) == "0" else f"gphase({phase.subs(renamed)});\n"


def _renaming_notes(parameters: list[Parameter], names: list[str]) -> list[str]:
    changes = [f"{p.name!r} is {n}" for p, n in zip(parameters, names, strict=True) if p.name != n]
    if not changes:
        return []
    more = f" and {len(changes) - 3} more" if len(changes) > 3 else ""
    note = f"parameters have other names in the file: {', '.join(changes[:3])}{more}"
    if names != sorted(names):
        note += "; they sort in another order, so bind them by name"
    return [note]
