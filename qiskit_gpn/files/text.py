"""Decode a text file, however an editor or a shell saved it."""

import json
import re

from qiskit_gpn.files.errors import FileError

UNREADABLE = "\N{REPLACEMENT CHARACTER}"

# Pasted from a web page or left by joining files: odd spaces, stray marks, DOS's end of file.
_BLANKS = re.compile("[\f\v\x1a\xa0\u2000-\u200b\u202f\u3000\ufeff]")


def decode(data: bytes) -> str:
    """The text with `\\n` line ends. Bytes of a legacy code page become `UNREADABLE`.

    Like JSON, our formats are Unicode and begin in ASCII, so the same rule finds their encoding.
    A statistical detector sometimes takes UTF-8 for a code page, and would rename the parameters.
    """
    text = data.decode(json.detect_encoding(data), errors="replace")
    if "\0" in text:
        raise FileError("is not a text file", line_at(text, text.index("\0")))
    return _BLANKS.sub(" ", re.sub("\r\n?", "\n", text))


def line_at(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1
