"""Rewrite an OpenQASM 3 program into the part of the language that Qiskit imports correctly.

Constants are folded, loops that use their variable are unrolled, and the file's gates and their
arguments get names that the importer cannot confuse.
"""

import copy
from collections.abc import Iterator, Sequence
from typing import Any

from openqasm3 import ast

from qiskit_gpn.files.errors import FileError
from qiskit_gpn.files.own_gates import OWN_MARK
from qiskit_gpn.files.qasm3.constants import BUILT_IN, Scope, fold, integer, literal, value_of
from qiskit_gpn.files.qasm3.library import OLDER_GATES, STDGATES, definition_of
from qiskit_gpn.files.qasm3.parser import line_of
from qiskit_gpn.files.qasm3.size import Size

_BODIES = ("if_block", "else_block", "block", "body")


def simplify(statements: Sequence[ast.Statement]) -> list[ast.Statement]:
    if any(isinstance(node, ast.ForInLoop) for node in _statements_within(statements)):
        # Unrolling up to the limit takes minutes; one trip of each loop foretells it at once.
        _Simplifier(sample_loops=True).block(statements, BUILT_IN)
    simplifier = _Simplifier(sample_loops=False)
    body = simplifier.block(statements, BUILT_IN)
    library = [ast.Include("stdgates.inc")] if simplifier.needs_stdgates else []
    return [*library, *simplifier.borrowed.values(), *body]


class _Simplifier:
    def __init__(self, *, sample_loops: bool) -> None:
        self.sample_loops = sample_loops
        self.size = Size()
        self.borrowed: dict[str, ast.Statement] = {}
        self.needs_stdgates = False

    def block(self, statements: Sequence[Any], outer: Scope) -> list[Any]:
        scope = dict(outer)
        result = []
        for node in statements:
            try:
                result += self._statement(node, scope)
            except FileError as error:
                raise FileError(error.reason, error.line or line_of(node)) from error
        return result

    def _statement(self, node: ast.Statement, scope: dict[str, ast.Expression]) -> list[Any]:
        match node:
            case ast.Pragma():
                raise FileError("a pragma may change what the circuit does; remove it")
            case ast.Include():
                return []
            case ast.ConstantDeclaration():
                scope[node.identifier.name] = _constant(node, scope)
                return []
            case ast.QuantumGateDefinition():
                return [self._definition(node, scope, node.name.name + OWN_MARK)]
            case ast.ForInLoop():
                return self._loop(node, scope)
            case ast.QuantumGate():
                return [self._call(node, scope)]
        result = copy.copy(node)
        for name, child in vars(node).items():
            if name in _BODIES and isinstance(child, list):
                setattr(result, name, self.block(child, scope))
            else:
                setattr(result, name, fold(child, scope, is_angle=name == "argument"))
        self.size.count(result)
        return [result]

    def _definition(self, node: Any, scope: Scope, name: str) -> ast.Statement:
        # The importer binds arguments in alphabetical order, not in the order declared.
        angles = {a.name: ast.Identifier(f"{i:06}{a.name}") for i, a in enumerate(node.arguments)}
        result = copy.copy(node)
        result.name, result.arguments = ast.Identifier(name), list(angles.values())
        with self.size.defining(name):
            result.body = self.block(node.body, {**scope, **angles, **_names(node.qubits)})
        return result

    def _call(self, node: ast.QuantumGate, scope: Scope) -> ast.Statement:
        call = copy.copy(node)
        call.name = ast.Identifier(self._gate_named(node.name.name))
        call.arguments = fold(node.arguments, scope, is_angle=True)
        call.modifiers = fold(node.modifiers, scope, is_angle=True)
        call.qubits = fold(node.qubits, scope)
        self.size.count(call)
        return call

    def _gate_named(self, name: str) -> str:
        if name + OWN_MARK in self.size.gate_sizes:
            return name + OWN_MARK
        self.needs_stdgates |= name in STDGATES or name in OLDER_GATES
        if name in OLDER_GATES and name not in self.borrowed:
            # A simplifier of its own, so that the body cannot pick up the file's gates.
            apart = _Simplifier(sample_loops=False)
            self.borrowed[name] = apart._definition(definition_of(name), BUILT_IN, name)
        return name

    def _loop(self, node: ast.ForInLoop, scope: Scope) -> list[Any]:
        loop = copy.copy(node)
        loop.set_declaration = fold(node.set_declaration, scope)
        values, trips = _loop_values(loop.set_declaration)
        variable = node.identifier.name
        if not _can_unroll(node):
            with self.size.repeated(trips):
                loop.block = self.block(node.block, {**scope, **_names([node.identifier])})
            return [loop]
        if self.sample_loops and trips:
            with self.size.repeated(trips):
                return self.block(node.block, {**scope, variable: literal(values[trips // 2])})
        self.size.add(trips)
        bodies = (self.block(node.block, {**scope, variable: literal(value)}) for value in values)
        return [statement for body in bodies for statement in body]


def _constant(node: ast.ConstantDeclaration, scope: Scope) -> ast.Expression:
    is_real = isinstance(node.type, ast.FloatType | ast.AngleType)
    value = value_of(fold(node.init_expression, scope, is_angle=is_real))
    if value is None or not (is_real or isinstance(node.type, ast.IntType | ast.UintType)):
        raise FileError("only constant integers, floats and angles are supported")
    return literal(float(value) if is_real else int(value))


def _loop_values(node: ast.QASMNode) -> tuple[Sequence[int], int]:
    """The values and their number, which can be more than `len` allows."""
    if isinstance(node, ast.DiscreteSet):
        return [integer(value, "a loop's value") for value in node.values], len(node.values)
    if not isinstance(node, ast.RangeDefinition):
        raise FileError("only loops over a range or a set of integers are supported")
    first, last = integer(node.start, "a loop's start"), integer(node.end, "a loop's end")
    step = 1 if node.step is None else integer(node.step, "a loop's step")
    if step == 0:
        raise FileError("a loop's step must not be 0")
    trips = max(0, (last - first) // step + 1)
    return range(first, first + trips * step, step), trips


def _can_unroll(loop: ast.ForInLoop) -> bool:
    """Whether the body uses the variable, which the importer allows only in angles."""
    jumps = ast.BreakStatement | ast.ContinueStatement
    if any(isinstance(node, jumps) for node in _statements_within(loop.block)):
        return False
    return _mentions(loop.block, loop.identifier.name)


def _mentions(node: Any, name: str) -> bool:
    if isinstance(node, ast.Identifier):
        return node.name == name
    if isinstance(node, ast.QASMNode):
        node = list(vars(node).values())
    return isinstance(node, list) and any(_mentions(child, name) for child in node)


def _statements_within(statements: Sequence[ast.Statement]) -> Iterator[ast.Statement]:
    for node in statements:
        yield node
        for name in _BODIES:
            if isinstance(body := getattr(node, name, None), list):
                yield from _statements_within(body)


def _names(identifiers: Sequence[ast.Identifier]) -> Scope:
    """A scope in which these hide the constants of the same names."""
    return {identifier.name: identifier for identifier in identifiers}
