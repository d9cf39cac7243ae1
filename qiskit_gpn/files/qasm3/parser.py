"""Parse OpenQASM 3 into the reference syntax tree.

The reference parser takes milliseconds a statement. Nearly all lines of a large file are one
plain gate call, so those are read here and only the rest is handed to it.
"""

import ast as python
import re
from functools import lru_cache
from typing import Any

import openqasm3
from openqasm3 import ast
from openqasm3.parser import QASM3ParsingError

from qiskit_gpn.files.errors import FileError, describe

_OPERAND = r"(?:[A-Za-z_]\w*\[\d{1,9}\]|\$\d{1,9})"
_PLAIN_CALL = re.compile(
    rf"([A-Za-z_]\w*)(?:\(([-+*/(). ,\w]+)\) *| +)({_OPERAND}(?: *, *{_OPERAND})*) *;"
)
_NOT_GATES = {"creg", "else", "gphase", "if", "measure", "nop", "qreg", "reset", "while"}
_OPERATORS = {python.Add: "+", python.Sub: "-", python.Mult: "*", python.Div: "/"}


def parse(code: str) -> list[ast.Statement]:
    lines = code.split("\n")
    calls = []
    depth, between_statements = 0, True
    for index, line in enumerate(map(str.strip, lines)):
        if depth == 0 and between_statements and (call := _plain_call(line, index + 1)):
            calls.append(call)
            lines[index] = ""
        elif line:
            depth += line.count("{") - line.count("}")
            between_statements = line.endswith((";", "}"))
    others = _parse_slowly("\n".join(lines))
    return sorted([*others, *calls], key=line_of)


def line_of(node: ast.QASMNode) -> int:
    return node.span.start_line if node.span else 0


def _parse_slowly(code: str) -> list[ast.Statement]:
    try:
        nodes = openqasm3.parse(code).statements if code.strip() else []
    except QASM3ParsingError as error:
        raise _located(error, code) from error
    for node in nodes:
        if isinstance(node, ast.Pragma):
            raise FileError("a pragma may change what the circuit does; remove it", line_of(node))
    return [node for node in nodes if isinstance(node, ast.Statement)]


def _located(error: QASM3ParsingError, code: str) -> FileError:
    """The parser's grammar errors say only "parse failed", but their cause holds the token."""
    causes = error.__cause__.args if error.__cause__ else ()
    token = getattr(causes[0], "offendingToken", None) if causes else None
    if token is None:
        found = re.fullmatch(r"L(\d+):C\d+: (.*)", describe(error))
        line = int(found[1]) if found else getattr(error, "line", None)
        return FileError(found[2] if found else describe(error), line)
    if token.text == "<EOF>":
        return FileError("the statement is not finished", code.rstrip().count("\n") + 1)
    return FileError(f"syntax error at '{token.text}'", token.line)


def _plain_call(text: str, line: int) -> ast.Statement | None:
    found = _PLAIN_CALL.fullmatch(text)
    if found is None or found[1] in _NOT_GATES:
        return None
    angles = _angles(found[2]) if found[2] else []
    if angles is None:
        return None
    qubits: list[Any] = [_operand(operand.strip()) for operand in found[3].split(",")]
    call: ast.Statement = ast.QuantumGate([], ast.Identifier(found[1]), angles, qubits)
    if found[1] == "barrier" and not angles:
        call = ast.QuantumBarrier(qubits)
    call.span = ast.Span(line, 0, line, len(text))
    return call


@lru_cache(maxsize=4096)
def _operand(text: str) -> ast.Identifier | ast.IndexedIdentifier:
    name, _, index = text.rstrip("]").partition("[")
    if not index:
        return ast.Identifier(name)
    return ast.IndexedIdentifier(ast.Identifier(name), [[ast.IntegerLiteral(int(index))]])


def _angles(text: str) -> list[ast.Expression] | None:
    """Sums and products of names and numbers read the same in Python as in OpenQASM."""
    try:
        tree = python.parse(f"[{text}]", mode="eval").body
        assert isinstance(tree, python.List)
        return [_expression(angle, text) for angle in tree.elts]
    except (SyntaxError, ValueError):
        return None


def _expression(node: python.expr, text: str) -> ast.Expression:
    match node:
        case python.Constant(value=float(value)):
            return ast.FloatLiteral(value)
        case python.Constant(value=int(value)) if not isinstance(value, bool):
            return ast.IntegerLiteral(value)
        case python.Name(id=name) if name in text:  # Python folds some letters into others.
            return ast.Identifier(name)
        case python.UnaryOp(op=python.USub(), operand=operand):
            return ast.UnaryExpression(ast.UnaryOperator["-"], _expression(operand, text))
        case python.BinOp(left=left, op=op, right=right) if type(op) in _OPERATORS:
            operator = ast.BinaryOperator[_OPERATORS[type(op)]]
            return ast.BinaryExpression(operator, _expression(left, text), _expression(right, text))
    raise ValueError("not plain arithmetic")
