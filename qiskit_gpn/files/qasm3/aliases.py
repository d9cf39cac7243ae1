"""Respell the classical aliases that Qiskit exports, `let a = {_bit0, _bit1};`.

The language has no such form, so no parser reads it.
"""

import re

from qiskit_gpn.files.errors import FileError

_ALIAS = re.compile(r"^let (\w+) = \{(.*)\};$", re.MULTILINE)
_SINGLE_BIT = re.compile(r"^bit (\w+);\n", re.MULTILINE)


def with_valid_aliases(text: str) -> str:
    """The registers that hold each bit once and in order are declared, and the rest are slices."""
    if not _ALIAS.search(text):
        return text
    undeclared = _SINGLE_BIT.findall(text)

    def respelled(alias: re.Match[str]) -> str:
        bits = alias[2].split(", ")
        if bits == undeclared[: len(bits)]:
            del undeclared[: len(bits)]
            return f"bit[{len(bits)}] {alias[1]};"
        if not all(bit.endswith("]") for bit in bits):
            raise _cannot_hold()
        slices = (re.sub(r"\[(\d+)\]", r"[\1:\1]", bit) for bit in bits)
        return f"let {alias[1]} = {' ++ '.join(slices)};"

    text = _ALIAS.sub(respelled, _SINGLE_BIT.sub("", text))
    if undeclared:
        raise _cannot_hold()
    return text


def _cannot_hold() -> FileError:
    return FileError("OpenQASM 3 cannot hold classical registers that overlap so; write QPY (.qpy)")
