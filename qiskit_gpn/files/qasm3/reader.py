"""Read OpenQASM 3."""

from collections.abc import Iterator
from typing import Any

from openqasm3 import ast
from qiskit import QuantumCircuit
from qiskit.circuit import Parameter
from qiskit_qasm3_import import convert

from qiskit_gpn.files.errors import FileError, as_file_error
from qiskit_gpn.files.own_gates import OWN_MARK
from qiskit_gpn.files.qasm3.parser import line_of, parse
from qiskit_gpn.files.qasm3.refusals import reworded
from qiskit_gpn.files.qasm3.simplify import simplify
from qiskit_gpn.files.source import with_typed_loops


def read_qasm3(code: str) -> tuple[QuantumCircuit, list[str]]:
    """The circuit, and notes on how the text was understood."""
    statements, notes = simplify(parse(with_typed_loops(code)))
    circuit = _imported(statements)
    marked = [parameter for parameter in circuit.parameters if parameter.name.endswith(OWN_MARK)]
    if marked:
        circuit.assign_parameters({p: Parameter(p.name[:-1]) for p in marked}, inplace=True)
    return circuit, notes


def _imported(statements: list[ast.Statement]) -> QuantumCircuit:
    line = None

    def noting_the_line() -> Iterator[ast.Statement]:
        """Many of the importer's errors, such as a qubit named twice, name no line."""
        nonlocal line
        for statement in statements:
            line = line_of(statement)
            yield statement

    lazily: Any = noting_the_line()
    try:
        with as_file_error():
            return convert(ast.Program(lazily))
    except FileError as error:
        raise reworded(error.reason, line) from error
