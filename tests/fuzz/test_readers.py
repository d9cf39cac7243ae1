"""Our readers against the reference parser and Qiskit's loaders, on seeded random files."""

import os
import random
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import openqasm3
import pytest
from openqasm3.parser import QASM3ParsingError
from qiskit import qasm2, qasm3

from qiskit_gpn.files.errors import FileError
from qiskit_gpn.files.qasm3.parser import parse
from qiskit_gpn.files.source import code_of
from qiskit_gpn.files.text import decode
from tests.files.reading import read, refusal
from tests.fuzz import programs2, programs3
from tests.fuzz.behaviour import matrices
from tests.fuzz.layout import damaged, laid_out, tokens_of

CASES = int(os.environ.get("QISKIT_GPN_CASES", "120"))
KINDS = 4


def generators(kind):
    """Each kind of file has its share of the seeds."""
    return ((seed, random.Random(seed)) for seed in range(kind, CASES, KINDS))


@contextmanager
def showing(seed, text):
    try:
        yield
    except (Exception, pytest.fail.Exception) as error:
        raise AssertionError(f"seed {seed}: {error!r}\n{text}") from error


def assert_same_tree(text, expected):
    statements = parse(code_of(decode(text.encode()), Path("fuzz.qasm"))[0])
    assert statements == expected
    assert [s.span.start_line for s in statements] == [s.span.start_line for s in expected]


def assert_same_behaviour(circuit, expected):
    np.testing.assert_allclose(matrices(circuit), matrices(expected), atol=1e-8)


def test_version_3_gives_the_reference_parsers_tree():
    for seed, rng in generators(0):
        text = laid_out(tokens_of(programs3.program(rng, parser_only=True)[0]), rng, 3)
        with showing(seed, text):
            assert_same_tree(text, openqasm3.parse(text).statements)


def test_version_3_gives_the_circuit_that_qiskit_reads_from_a_plain_twin():
    for seed, rng in generators(1):
        source, twin = programs3.program(rng)
        text = laid_out(tokens_of(source), rng, 3)
        with showing(seed, text):
            assert_same_behaviour(read(text), qasm3.loads(twin))


def test_damaged_version_3_gives_the_same_tree_or_a_line():
    for seed, rng in generators(2):
        text = laid_out(damaged(tokens_of(programs3.program(rng)[0]), rng), rng, 3)
        with showing(seed, text):
            try:
                expected = openqasm3.parse(text).statements
            except QASM3ParsingError:
                if not _is_older_loop(text):
                    assert refusal(text).line
                continue
            assert_same_tree(text, expected)
            try:
                read(text)
            except FileError as error:
                assert error.line


def _is_older_loop(text):
    """We also read a `for` whose variable has no type."""
    tokens = tokens_of(code_of(text, Path("fuzz.qasm"))[0])
    return any((tokens[i], tokens[i + 2]) == ("for", "in") for i in range(len(tokens) - 2))


def test_version_2_gives_the_circuit_that_qiskit_reads():
    library = qasm2.LEGACY_CUSTOM_INSTRUCTIONS
    for seed, rng in generators(3):
        text = laid_out(tokens_of(programs2.program(rng)), rng, 2)
        with showing(seed, text):
            assert_same_behaviour(read(text), qasm2.loads(text, custom_instructions=library))
