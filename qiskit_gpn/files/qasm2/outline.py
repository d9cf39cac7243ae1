"""Skim OpenQASM 2 for its names and its size, which the parser would only learn by building it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from qiskit_gpn.files import limits
from qiskit_gpn.files.errors import FileError

_STATEMENT = re.compile(r"(\s*)([^;{}]*)([;{}]|\Z)")
_HEAD = re.compile(r"(?:if\s*\([^)]*\)\s*)?(\w*)\s*(\w*)\s*(\(\s*[^)\s])?")
_WHOLE_REGISTER = re.compile(r"\b(\w+)\s*(?=,|->|\Z)")
_INDEX = re.compile(r"\[\s*0*(\d{1,12})")


@dataclass
class Outline:
    """Statements that make no sense are passed over: the parser has better words for them."""

    registers: dict[str, int] = field(default_factory=dict)
    gate_sizes: dict[str, int] = field(default_factory=dict)
    gate_depths: dict[str, int] = field(default_factory=dict)
    called: set[str] = field(default_factory=set)
    called_bare: dict[str, int] = field(default_factory=dict)
    take_angles: set[str] = field(default_factory=set)
    bits: dict[str, int] = field(default_factory=lambda: {"qreg": 0, "creg": 0})
    operations: int = 0

    def declare(self, keyword: str, name: str, statement: str, line: int) -> None:
        size = _INDEX.search(statement)
        self.registers[name] = int(size[1]) if size else 0
        self.bits[keyword] += self.registers[name]
        kind = "qubits" if keyword == "qreg" else "classical bits"
        limits.check_bits(self.bits[keyword], kind, line)

    def call(self, name: str, statement: str, line: int) -> None:
        if re.search(r"\[\s*\d{12}", statement):
            raise FileError("index out of range", line)
        widths = (self.registers.get(r, 1) for r in _WHOLE_REGISTER.findall(statement))
        self.operations += self.gate_sizes.get(name, 1) * max(widths, default=1)
        limits.check_operations(self.operations, line)

    def call_within(self, gate: str, name: str, line: int) -> None:
        self.gate_sizes[gate] += self.gate_sizes.get(name, 1)
        self.gate_depths[gate] = max(self.gate_depths[gate], 1 + self.gate_depths.get(name, 0))
        limits.check_operations(self.gate_sizes[gate], line)
        limits.check_nesting(self.gate_depths[gate], line)

    def define(self, gate: str, has_angles: bool) -> None:
        self.gate_sizes[gate] = self.gate_depths[gate] = 1
        if has_angles:
            self.take_angles.add(gate)

    def mention(self, name: str, has_angles: bool, line: int) -> None:
        self.called.add(name)
        if not has_angles:
            self.called_bare.setdefault(name, line)


def outline_of(code: str) -> Outline:
    """Raises `FileError` at the first line that goes past a limit."""
    outline = Outline()
    gate = None
    for statement, closer, line in _statements(code):
        head = _HEAD.match(statement)
        assert head is not None
        first, second, angles = head.groups()
        if first == "gate":
            gate = second
            outline.define(gate, bool(angles))
        elif first in outline.bits:
            outline.declare(first, second, statement, line)
        elif first == "opaque":
            outline.called.add(second)
        elif first:
            outline.mention(first, bool(angles), line)
            if gate is None:
                outline.call(first, statement, line)
            else:
                outline.call_within(gate, first, line)
        if closer == "}":
            gate = None
    return outline


def _statements(code: str) -> Iterator[tuple[str, str, int]]:
    line = 1
    for found in _STATEMENT.finditer(code):
        space, statement, closer = found.groups()
        line += space.count("\n")
        yield statement, closer, line
        line += statement.count("\n")
