"""What passes between the command and its workers."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any


class UsageError(Exception):
    """The options are at fault, so no file can succeed."""


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The options that apply to every file."""

    optimization_level: int = 3
    preserve: str = "unitary"
    objective: str = "auto"
    effort: float = 1.0
    seed: int = 0
    basis_gates: tuple[str, ...] | None = None
    coupling: str | None = None
    backend: str | None = None
    format: str | None = None
    verify: bool = True
    plot: Path | None = None


@dataclass(frozen=True)
class Job:
    source: Path
    destination: Path | None


@dataclass(frozen=True)
class Cost:
    two_qubit_gates: int
    two_qubit_depth: int


@dataclass(frozen=True)
class Position:
    """Which of a file's several circuits this is. `number` counts from 1."""

    number: int
    count: int
    name: str


@dataclass(frozen=True, kw_only=True)
class Summary:
    """The fields are the keys of `--json`."""

    input_format: str
    output_format: str | None
    qubits: int
    target: str
    input: Cost
    qiskit: Cost
    gpn: Cost
    verification: dict[str, str] | None
    layout: dict[str, list[int]] | None
    notes: list[str]
    blocks: list[dict[str, Any]]
    expected_error: dict[str, dict[str, float]] | None = None
    expected_signal: dict[str, float | None] | None = None
    circuit: Position | None = None


@dataclass(frozen=True)
class Success:
    summary: Summary
    block_table: str
    content: bytes | None = field(repr=False)
    picture: bytes | None = field(default=None, repr=False)


@dataclass(frozen=True)
class Several:
    """The results for a file of several circuits. QPY has one `content` for all of them."""

    successes: list[Success]
    content: bytes | None = field(repr=False)


@dataclass(frozen=True)
class Failure:
    reason: str
    line: int | None = None


Outcome = Success | Several | Failure
Report = tuple[Job, Success | Failure]
"""One circuit with its own destination, or a file that failed."""
