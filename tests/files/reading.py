"""Short ways to read a file's content in tests."""

import io
from pathlib import Path

import numpy as np
import pytest
from qiskit import qpy
from qiskit.quantum_info import Operator

from qiskit_gpn.files.errors import FileError
from qiskit_gpn.files.load import load

HEAD2 = 'OPENQASM 2.0;\ninclude "qelib1.inc";\n'
HEAD3 = 'OPENQASM 3.0;\ninclude "stdgates.inc";\n'


def loaded(content, path=Path("circuit.qasm")):
    return load(content.encode() if isinstance(content, str) else content, path)


def read(content, path=Path("circuit.qasm")):
    return loaded(content, path).circuit


def refusal(content, path=Path("circuit.qasm")):
    with pytest.raises(FileError) as caught:
        read(content, path)
    return caught.value


def as_qpy(circuits, **options):
    file = io.BytesIO()
    qpy.dump(circuits, file, **options)
    return file.getvalue()


def assert_same_matrix(circuit, expected):
    np.testing.assert_allclose(Operator(circuit).data, Operator(expected).data, atol=1e-9)
