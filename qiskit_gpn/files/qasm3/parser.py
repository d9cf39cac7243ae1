"""Parse OpenQASM 3 into the reference syntax tree.

The reference parser takes milliseconds a statement. Nearly all lines of a large file are one
plain gate call, so those are read here and only the rest is handed to it.
"""

import ast as python
import re
from functools import lru_cache
from typing import Any
from unicodedata import is_normalized

import openqasm3
from openqasm3 import ast
from openqasm3.parser import QASM3ParsingError

from qiskit_gpn.files.errors import FileError, describe

_OPERAND = r"(?:[A-Za-z_]\w*\[[0-9]{1,9}\]|\$[0-9]{1,9})"
_PLAIN_CALL = re.compile(
    rf"([A-Za-z_]\w*)(?:\(([-+*/(). ,\w]+)\) *| +)({_OPERAND}(?: *, *{_OPERAND})*) *;"
)
_KEYWORDS = {
    *("OPENQASM", "include", "defcalgrammar", "def", "cal", "defcal", "gate", "extern", "box"),
    *("let", "break", "continue", "if", "else", "end", "return", "for", "while", "in", "switch"),
    *("case", "default", "nop", "pragma", "input", "output", "const", "readonly", "mutable"),
    *("qreg", "qubit", "creg", "bool", "bit", "int", "uint", "float", "angle", "complex", "array"),
    *("void", "duration", "stretch", "gphase", "inv", "pow", "ctrl", "negctrl", "durationof"),
    *("delay", "reset", "measure", "true", "false", "im"),
}
_OPERATORS = {python.Add: "+", python.Sub: "-", python.Mult: "*", python.Div: "/"}


def parse(code: str) -> list[ast.Statement]:
    """`code` has no comments. Pragmas are among the statements."""
    lines = code.split("\n")
    calls = []
    for index in _lines_between_statements(lines):
        if call := _plain_call(lines[index].strip(" \t"), index + 1):
            calls.append(call)
            lines[index] = ""
    others = _parse_slowly("\n".join(lines))
    if _any_inside(calls, others):
        return _parse_slowly(code)
    return sorted([*others, *calls], key=line_of)


def line_of(node: ast.QASMNode) -> int:
    return node.span.start_line if node.span else 0


def _lines_between_statements(lines: list[str]) -> list[int]:
    """Those that follow a semicolon outside all braces.

    A closing brace is no such sign: it may end the set of values in the head of a loop.
    """
    indices = []
    depth, after_semicolon = 0, False
    for index, line in enumerate(map(str.strip, lines)):
        if depth == 0 and after_semicolon:
            indices.append(index)
        if line:
            depth += line.count("{") - line.count("}")
            # An annotation runs to the end of its line, and belongs to the next statement.
            after_semicolon = line.endswith(";") and not re.search(r"@\w", line)
    return indices


def _any_inside(calls: list[ast.Statement], others: list[ast.Statement]) -> bool:
    """Whether a line was taken out of the middle of a statement, as between `if` and `else`."""
    taken = set(map(line_of, calls))
    spans = (node.span for node in others if node.span)
    return any(not taken.isdisjoint(range(span.start_line, span.end_line)) for span in spans)


def _parse_slowly(code: str) -> list[ast.Statement]:
    try:
        nodes: list[Any] = openqasm3.parse(code).statements if code.strip() else []
    except QASM3ParsingError as error:
        raise _located(error, code) from error
    return nodes


def _located(error: QASM3ParsingError, code: str) -> FileError:
    """The parser's grammar errors say only "parse failed", but their cause holds the token."""
    causes = error.__cause__.args if error.__cause__ else ()
    token = getattr(causes[0], "offendingToken", None) if causes else None
    if token is None:
        found = re.fullmatch(r"L(\d+):C\d+: (.*)", describe(error))
        line = int(found[1]) if found else getattr(error, "line", None)
        reason = found[2] if found else describe(error)
        return FileError(reason.replace("token recognition error at:", "unexpected text"), line)
    if token.text == "<EOF>":
        return FileError("the statement is not finished", code.rstrip().count("\n") + 1)
    return FileError(f"syntax error at '{token.text}'", token.line)


def _plain_call(text: str, line: int) -> ast.Statement | None:
    found = _PLAIN_CALL.fullmatch(text)
    if found is None or found[1] in _KEYWORDS:
        return None
    angles = _angles(found[2]) if found[2] else []
    if angles is None:
        return None
    qubits: list[Any] = [_operand(operand.strip()) for operand in found[3].split(",")]
    call: ast.Statement = ast.QuantumGate([], ast.Identifier(found[1]), angles, qubits)
    if found[1] == "barrier":
        if found[2]:
            return None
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
        if not isinstance(tree, python.List) or not tree.elts:
            return None
        return [_expression(angle, text) for angle in tree.elts]
    except (SyntaxError, ValueError):
        return None


def _expression(node: python.expr, text: str) -> ast.Expression:
    match node:
        case python.Constant(value=float(value)):
            return ast.FloatLiteral(value)
        case python.Constant(value=int(value)) if not isinstance(value, bool):
            return ast.IntegerLiteral(value)
        # Python folds some letters into others.
        case python.Name(id=name) if name not in _KEYWORDS and is_normalized("NFKC", text):
            return ast.Identifier(name)
        case python.UnaryOp(op=python.USub(), operand=operand):
            return ast.UnaryExpression(ast.UnaryOperator["-"], _expression(operand, text))
        case python.BinOp(left=left, op=op, right=right) if type(op) in _OPERATORS:
            operator = ast.BinaryOperator[_OPERATORS[type(op)]]
            return ast.BinaryExpression(operator, _expression(left, text), _expression(right, text))
    raise ValueError("not plain arithmetic")
