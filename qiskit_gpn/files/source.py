"""Prepare OpenQASM text for a parser. Every step keeps each line's number."""

import re
from pathlib import Path

from qiskit_gpn.files.disk import read_bytes
from qiskit_gpn.files.errors import FileError
from qiskit_gpn.files.limits import check_bytes, check_nesting
from qiskit_gpn.files.text import UNREADABLE, decode, line_at

_LIBRARIES = ("qelib1.inc", "stdgates.inc", "hqslib1.inc", "hqslib1_dev.inc", "braket_gates.inc")
_STRING_OR_COMMENT = re.compile(r'"[^"\n]*"|//[^\n]*|/\*.*?(?:\*/|\Z)', re.DOTALL)
_INCLUDE = re.compile(r"""\binclude\s*["']([^"'\n]*)["']\s*;""")
_VERSION = re.compile(r"\s*OPENQASM\s+(\d{1,9})")
_ONLY_IN_VERSION_3 = re.compile(
    r"stdgates\.inc|\$\d|@|=\s*measure\b|(?:\A|[;}])\s*(?:qubit|bit|input|const|let|for|while)\b"
)


def code_of(text: str, path: Path) -> tuple[str, list[Path]]:
    """The text without comments, each included file on its `include`'s line; and those files."""
    included: dict[Path, str] = {}
    code = _with_includes(text, (path.resolve(),), path.parent, included)
    if not code.strip():
        raise FileError("holds no circuit", 1)
    _check_depth(code)
    return code, list(included)


def version_of(code: str) -> int:
    declared = _VERSION.match(code)
    if declared is None:
        # The two versions give `gphase` opposite signs, and only 2 needs an include.
        has_phase = re.search(r"\bgphase\b", code) and not _INCLUDE.search(code)
        defines_phase = re.search(r"\bgate\s+gphase\b", code)
        return 3 if _ONLY_IN_VERSION_3.search(code) or (has_phase and not defines_phase) else 2
    if int(declared[1]) not in (2, 3):
        reason = f"OpenQASM {declared[1]} is not supported, only 2 and 3"
        raise FileError(reason, line_at(code, declared.end()))
    return int(declared[1])


def line_ends(text: str) -> str:
    """What stands in for `text` when it is cut out."""
    return "\n" * text.count("\n")


def without_libraries(code: str) -> str:
    """`code_of` leaves only the includes of libraries that are built in."""
    return _INCLUDE.sub(lambda found: line_ends(found[0]), code)


def with_typed_loops(code: str) -> str:
    """Older releases of Qiskit write `for i in`, which the language has since dropped."""
    return re.sub(r"\bfor(?=\s+\w+\s+in\b)", "for int", code)


def _without_comments(text: str) -> str:
    def blank(found: re.Match[str]) -> str:
        if found[0].startswith("/*") and not found[0][2:].endswith("*/"):
            raise FileError("this comment is never closed", line_at(text, found.start()))
        return found[0] if found[0].startswith('"') else " " + line_ends(found[0])

    code = _STRING_OR_COMMENT.sub(blank, text)
    if UNREADABLE in code:
        reason = "a character outside a comment is not UTF-8; save the file as UTF-8"
        raise FileError(reason, line_at(code, code.index(UNREADABLE)))
    return code


def _with_includes(text: str, chain: tuple[Path, ...], folder: Path, seen: dict[Path, str]) -> str:
    code = _without_comments(text)
    size = len(code)

    def insert(found: re.Match[str]) -> str:
        nonlocal size
        if found[1] in _LIBRARIES:
            return found[0]
        try:
            included = _included((folder / found[1]).resolve(), chain, seen)
            size += len(included)
            check_bytes(size)
        except FileError as error:
            where = found[1] if error.line is None else f"{found[1]}:{error.line}"
            raise FileError(f"{where}: {error.reason}", line_at(code, found.start())) from error
        return included + line_ends(found[0])

    return _INCLUDE.sub(insert, code)


def _included(path: Path, chain: tuple[Path, ...], seen: dict[Path, str]) -> str:
    if path in chain:
        raise FileError("includes itself")
    if not path.is_file():
        raise FileError("no such file beside the one that includes it")
    check_nesting(len(chain))
    if path not in seen:
        code = _with_includes(decode(read_bytes(path)), (*chain, path), path.parent, seen)
        seen[path] = re.sub(r"\A\s*OPENQASM[\s\d.]+;", "", code).replace("\n", " ")
    return seen[path]


def _check_depth(code: str) -> None:
    """Parsers recurse on brackets and signs; one written in Rust takes the process down."""
    depth = 0
    for mark in re.finditer(r"[(){}]|[-~!](?:\s*[-~!])+", code):
        depth = max(depth + (mark[0] in "({") - (mark[0] in ")}"), 0)
        try:
            check_nesting(depth + len("".join(mark[0].split())) - 1)
        except FileError as error:
            raise FileError(error.reason, line_at(code, mark.start())) from None
