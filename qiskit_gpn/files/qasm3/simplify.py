"""Rewrite an OpenQASM 3 program into the part of the language that Qiskit imports correctly.

Constants and aliases are worked out, loops that use their variable are unrolled, and gates,
their arguments and loop variables get names that the importer cannot confuse.
"""

import copy
from collections import ChainMap
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from openqasm3 import ast

from qiskit_gpn.files.errors import FileError
from qiskit_gpn.files.own_gates import OWN_MARK
from qiskit_gpn.files.qasm3 import library
from qiskit_gpn.files.qasm3.calls import check_signature, gate_call, phase_call
from qiskit_gpn.files.qasm3.constants import (
    BUILT_IN,
    COUNTER_MARK,
    cast,
    constant,
    fold,
    truth_of,
    value_of,
)
from qiskit_gpn.files.qasm3.loops import BODIES, is_unrolled, loop_values, statements_within
from qiskit_gpn.files.qasm3.operands import Bits, bits_of, condition, operand
from qiskit_gpn.files.qasm3.parser import line_of
from qiskit_gpn.files.qasm3.refusals import check_supported, pragma_note
from qiskit_gpn.files.qasm3.size import Size

Scopes = ChainMap[str, Any]
"""The innermost block's names come first, and the built-in constants last."""


def simplify(statements: Sequence[ast.Statement]) -> tuple[list[ast.Statement], list[str]]:
    """The new statements, and notes for the user. An input's name may end in `OWN_MARK`."""
    nodes = list(statements_within(statements))
    modifiers = (modifier for node in nodes for modifier in getattr(node, "modifiers", ()))
    has_controls = any("ctrl" in modifier.modifier.name for modifier in modifiers)
    if any(isinstance(node, ast.ForInLoop) for node in nodes):
        # Unrolling up to the limit takes minutes; one trip of each loop foretells it at once.
        _Simplifier(sample_loops=True).block(statements, ChainMap(BUILT_IN))
    simplifier = _Simplifier(has_controls=has_controls)
    body = simplifier.block(statements, ChainMap(BUILT_IN))
    include = [ast.Include("stdgates.inc")] if simplifier.needs_stdgates else []
    notes = list(simplifier.notes)
    if names := ", ".join(sorted(simplifier.from_braket)):
        notes.append(f"gates without a definition were read as Amazon Braket's: {names}")
    return [*include, *simplifier.borrowed, *body], notes


class _Simplifier:
    def __init__(self, *, sample_loops: bool = False, has_controls: bool = False) -> None:
        self.avoided = library.UNSAFE_UNDER_CONTROL if has_controls else {}
        self.sample_loops = sample_loops
        self.size = Size()
        self.signatures: dict[str, library.Signature] = {}
        self.borrowed: list[ast.Statement] = []
        self.from_braket: set[str] = set()
        self.notes: dict[str, None] = {}
        self.includes_stdgates = self.needs_stdgates = self.in_library = False

    def block(self, statements: Sequence[Any], outer: Scopes) -> list[Any]:
        scope = outer.new_child()
        result = []
        for node in statements:
            try:
                result += self._statement(node, scope)
            except FileError as error:
                raise FileError(error.reason, error.line or line_of(node)) from error
        return result

    def _statement(self, node: Any, scope: Scopes) -> list[Any]:
        match node:
            case ast.QuantumGate():
                return [self._call(node, scope)]
            case ast.QuantumPhase():
                return [self._counted(phase_call(node, scope))]
            case ast.ForInLoop():
                return self._loop(node, scope)
            case ast.CompoundStatement():
                return self.block(node.statements, scope)
            case ast.BranchingStatement() if (holds := truth_of(node.condition, scope)) is not None:
                return self.block(node.if_block if holds else node.else_block, scope)
            case ast.Include():
                self.includes_stdgates |= node.filename == "stdgates.inc"
                return []
            case ast.Pragma():
                self.notes[pragma_note(node)] = None
                return []
        return self._declaration(node, scope)

    def _declaration(self, node: Any, scope: Scopes) -> list[Any]:
        match node:
            case ast.ConstantDeclaration():
                _declare(node.identifier.name, constant(node, scope), scope)
                return []
            case ast.QuantumGateDefinition():
                return [self._definition(node, scope, node.name.name + OWN_MARK)]
            case ast.AliasStatement():
                return self._alias(node, scope)
            case ast.IODeclaration():
                return [self._input(node, scope)]
            case ast.QubitDeclaration() | ast.ClassicalDeclaration():
                return [self._register(node, scope)]
        check_supported(node)
        return [self._counted(self._resolved(node, scope))]

    def _counted(self, node: ast.Statement) -> ast.Statement:
        self.size.count(node)
        return node

    def _resolved(self, node: Any, scope: Scopes) -> Any:
        """A copy in which each part is worked out as what it is."""
        result = copy.copy(node)
        for name, child in vars(node).items():
            if child is None or name in ("identifier", "span", "annotations"):
                continue
            if name in BODIES:
                child = self.block(child, scope)
            elif name in ("condition", "while_condition"):
                child = condition(child, scope)
            elif isinstance(child, ast.QuantumMeasurement):
                child = ast.QuantumMeasurement(operand(child.qubit, scope))
            elif name in ("qubits", "target"):
                many = isinstance(child, list)
                child = [operand(one, scope) for one in child] if many else operand(child, scope)
            elif name != "qubit":
                child = fold(child, scope)
            setattr(result, name, child)
        return result

    def _register(self, node: Any, scope: Scopes) -> ast.Statement:
        is_quantum = isinstance(node, ast.QubitDeclaration)
        if not is_quantum and not isinstance(node.type, ast.BitType):
            raise FileError("variables other than bits are not supported; use 'const' or 'input'")
        if not _is_global(scope):
            raise FileError("bits must be declared outside loops, branches and blocks")
        result = self._resolved(node, scope)
        self.size.count(result)
        name = (node.qubit if is_quantum else node.identifier).name
        size = value_of(result.size if is_quantum else result.type.size)
        bits = Bits.declared(name, None if size is None else int(size), is_quantum=is_quantum)
        _declare(name, bits, scope)
        return result

    def _input(self, node: ast.IODeclaration, scope: Scopes) -> ast.Statement:
        result = self._resolved(node, scope)
        name = node.identifier.name
        if name in library.STDGATES and not self.includes_stdgates:
            result.identifier = ast.Identifier(name + OWN_MARK)  # We add the include, not the file.
        _declare(name, result.identifier, scope)
        return result

    def _alias(self, node: ast.AliasStatement, scope: Scopes) -> list[Any]:
        """Only a global alias becomes a register of the circuit."""
        bits, name = bits_of(node.value, scope), node.target.name
        self.size.add(len(bits.members))
        # Results are shown by classical register, so such an alias must not vanish unnoticed.
        is_register = bits.can_be_register if bits.is_quantum else bits.is_array
        if not (is_register and _is_global(scope)):
            _declare(name, bits, scope)
            return []
        result = copy.copy(node)
        result.value = bits.written()
        _declare(name, replace(bits, name=name), scope)
        return [self._counted(result)]

    def _definition(self, node: Any, scope: Scopes, name: str) -> ast.Statement:
        inner = ChainMap({}, {k: v for k, v in scope.items() if not isinstance(v, Bits)})
        result = copy.copy(node)
        result.name = ast.Identifier(name)
        # The importer binds arguments in alphabetical order, not in the order declared.
        result.arguments = [ast.Identifier(f"{i:06}{a.name}") for i, a in enumerate(node.arguments)]
        result.qubits = [ast.Identifier(f"0q{qubit.name}") for qubit in node.qubits]
        for old, new in zip(node.arguments, result.arguments, strict=True):
            _declare(old.name, new, inner)
        for old, new in zip(node.qubits, result.qubits, strict=True):
            _declare(old.name, Bits.declared(new.name, None, is_quantum=True), inner)
        if name in self.signatures:
            raise FileError(f"gate '{node.name.name}' is defined twice")
        with self.size.defining(name):
            result.body = self.block(node.body, inner)
        self.signatures[name] = len(node.arguments), len(node.qubits)
        return result

    def _call(self, node: ast.QuantumGate, scope: Scopes) -> ast.Statement:
        name = node.name.name + OWN_MARK
        if self.in_library or name not in self.signatures:
            name = self._library_gate(node.name.name)
        call = gate_call(node, name, scope)
        self.size.count(call)
        signature = self.signatures.get(name) or library.standard_signature(name)
        check_signature(call, node.name.name, signature)
        return call

    def _library_gate(self, name: str) -> str:
        if name in library.BRAKET_NAMES and not self.in_library:
            self.from_braket.add(name)
        name = library.BRAKET_SYNONYMS.get(name, name)
        self.needs_stdgates |= name != "U"
        if name == "U" or (name in library.STDGATES and name not in self.avoided):
            return name
        if name not in library.DEFINED_HERE:
            raise FileError(f"gate '{name}' is not defined")
        # Marked apart from the file's gates, and from Qiskit's: its `ms` is another gate.
        marked = name + 2 * OWN_MARK
        if marked not in self.signatures:
            outside, self.in_library = self.in_library, True
            definition = self._definition(library.definition_of(name), ChainMap(BUILT_IN), marked)
            self.borrowed.append(definition)
            self.in_library = outside
            self.size.count_as_one(marked)
        return marked

    def _loop(self, node: ast.ForInLoop, scope: Scopes) -> list[Any]:
        loop = copy.copy(node)
        loop.type = fold(node.type, scope)
        is_real = isinstance(node.type, ast.FloatType | ast.AngleType)
        loop.set_declaration = fold(node.set_declaration, scope, is_angle=is_real)
        values, trips = loop_values(loop)

        def body(meaning: ast.Expression) -> list[Any]:
            return self.block(node.block, scope.new_child({node.identifier.name: meaning}))

        if not is_unrolled(node):
            loop.identifier = ast.Identifier(node.identifier.name + COUNTER_MARK)
            with self.size.repeated(trips):
                loop.block = body(loop.identifier)
            return [loop]
        if self.sample_loops and trips:
            with self.size.repeated(trips):
                return body(cast(values[trips // 2], loop.type))
        self.size.add(trips)
        return [statement for value in values for statement in body(cast(value, loop.type))]


def _declare(name: str, meaning: object, scope: Scopes) -> None:
    if name in scope.maps[0]:
        raise FileError(f"'{name}' already names something else; rename it")
    scope[name] = meaning


def _is_global(scope: Scopes) -> bool:
    return len(scope.maps) == 2
