"""Decode a text file, however an editor or a shell saved it."""

import codecs
import re

from qiskit_gpn.files.errors import FileError

UNREADABLE = "\N{REPLACEMENT CHARACTER}"

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Pasted from a web page or left by joining files: odd spaces, stray marks, DOS's end of file.
_BLANKS = re.compile("[\f\v\x1a\xa0\u2000-\u200b\u202f\u3000\ufeff]")


def decode(data: bytes) -> str:
    """The text with `\\n` line ends. Bytes of a legacy code page become `UNREADABLE`."""
    text = data.decode(_encoding(data), errors="replace")
    if "\0" in text:
        raise FileError("is not a text file", line_at(text, text.index("\0")))
    return _BLANKS.sub(" ", re.sub("\r\n?", "\n", text))


def line_at(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    zeros = "".join("x" if byte else "0" for byte in data[:4])
    return {"x0x0": "utf-16-le", "0x0x": "utf-16-be"}.get(zeros, "utf-8")
