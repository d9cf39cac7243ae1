"""Files that release 0.1 wrote, with version 1 of the layout and phase comments."""

from pathlib import Path

import pytest

from qiskit_gpn.files.dump import dump
from qiskit_gpn.files.load import load
from qiskit_gpn.files.placement import with_placement
from tests.oracles import assert_equal

STORED = Path(__file__).parent / "stored"


def read(name):
    return load((STORED / name).read_bytes(), STORED / name)


@pytest.mark.parametrize("name", ["version_1.qasm", "version_1.qasm3"])
def test_a_stored_file_opens_with_its_layout_and_its_phase(name):
    loaded = read(name)
    assert (loaded.placement.start[:4], loaded.placement.end[:4]) == ((3, 1, 0, 2), (2, 1, 0, 3))
    assert_equal(read("source.qasm").circuit, with_placement(loaded.circuit, loaded.placement))


def test_the_comments_are_still_written_as_they_were():
    loaded = read("version_1.qasm")
    content, _ = dump(with_placement(loaded.circuit, loaded.placement), "qasm2", on_device=True)
    stored = (STORED / "version_1.qasm").read_bytes()
    comments = [
        [line for line in text.splitlines() if line.startswith(b"//")] for text in (content, stored)
    ]
    assert comments[0] == comments[1]
