"""Read OpenQASM 3."""

import re
from collections.abc import Iterator
from typing import Any

from openqasm3 import ast
from qiskit import QuantumCircuit
from qiskit_qasm3_import import convert

from qiskit_gpn.files.errors import FileError, as_file_error
from qiskit_gpn.files.own_gates import OWN_MARK
from qiskit_gpn.files.qasm3.library import STDGATES
from qiskit_gpn.files.qasm3.parser import line_of, parse
from qiskit_gpn.files.qasm3.simplify import simplify
from qiskit_gpn.files.source import with_typed_loops


def read_qasm3(code: str) -> QuantumCircuit:
    statements = simplify(parse(with_typed_loops(code)))
    line = None

    def noting_the_line() -> Iterator[ast.Statement]:
        """Many of the importer's errors, such as an index out of range, name no line."""
        nonlocal line
        for statement in statements:
            line = line_of(statement)
            yield statement

    lazily: Any = noting_the_line()
    try:
        with as_file_error():
            return convert(ast.Program(lazily))
    except FileError as error:
        reason = error.reason.replace(f"{OWN_MARK}'", "'")
        if found := re.search(r"Symbol '(\w+)' already inserted", reason):
            owner = "a standard gate" if found[1] in STDGATES else "something else"
            raise FileError(f"'{found[1]}' already names {owner}; rename it", line) from error
        if found := re.fullmatch(r"(\d+),\d+: (.*)", reason):
            raise FileError(found[2], int(found[1])) from error
        raise FileError(reason, line) from error
