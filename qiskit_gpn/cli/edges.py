"""The couplers in a file: a JSON list of pairs, or a table with two numbers a line."""

import json
import re

from qiskit_gpn.files.errors import FileError

Edge = tuple[int, int]

# A spreadsheet's #N/A or #REF! is a broken edge, not a comment. networkx appends {attributes}.
_REMARK = re.compile(r"(#(?!N/A|[A-Z/0]+[!?])|//|```).*|\{.*\}")
_NUMBER = re.compile(r"\+?\d{1,18}(\.\d*)?(e\+?\d{1,2})?", re.IGNORECASE)
_CELL = re.compile(r"""[^\s,;|"'“”‘’=()\[\]]+""")
_DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d)")


def edges_in(text: str) -> list[Edge]:
    text = _REMARK.sub("", text)
    return _json_edges(text) if re.match(r"\s*\[\s*\[", text) else _table_edges(text)


def _table_edges(text: str) -> list[Edge]:
    edges: list[Edge] = []
    has_heading = False
    for number, line in enumerate(text.split("\n"), 1):
        cells = _cells(line)
        if not edges and not _has_number(cells):
            has_heading |= bool(cells)
        elif cells:
            # A third number is refused: it is not known which two of them are the qubits.
            has_remark = has_heading and not _has_number(cells[2:])
            pair = cells[:2] if has_remark else cells
            edges.append(_edge(pair, "two qubit numbers, such as '0 1'", number))
    return edges


def _has_number(cells: list[str]) -> bool:
    return any(re.match(r"[-−+]?\.?\d", cell) for cell in cells)


def _cells(line: str) -> list[str]:
    """Between semicolons or tabs, `1,0` is a number as much of Europe writes it."""
    columns = [column for column in re.split("[;\t]", line) if _CELL.search(column)]
    return _CELL.findall(_DECIMAL_COMMA.sub(".", line) if len(columns) > 1 else line)


def _json_edges(text: str) -> list[Edge]:
    # As Python allows: single quotes, and a comma after the last item.
    text = re.sub(r",(?=\s*\])", "", text.replace("'", '"'))
    try:
        pairs = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise FileError("not valid JSON", getattr(error, "lineno", None)) from error
    # Up to the first fault, the brackets after the outer one open one pair each.
    starts = iter([bracket.start() for bracket in re.finditer(r"\[", text)][1:])
    edges = []
    line, position = 1, 0
    for pair in pairs:
        if isinstance(pair, list):
            start = next(starts)
            line, position = line + text.count("\n", position, start), start
        values = pair if isinstance(pair, list) else [pair]
        cells = [cell for value in values if value is not None and (cell := str(value).strip())]
        if cells:
            edges.append(_edge(cells, "a list of pairs of qubit numbers, such as [[0, 1]]", line))
    return edges


def _edge(cells: list[str], expected: str, line: int) -> Edge:
    values = [float(cell) for cell in cells if _NUMBER.fullmatch(cell)]
    if not (len(cells) == len(values) == 2 and all(value.is_integer() for value in values)):
        raise FileError(f"expected {expected}, but found '{' '.join(cells)[:60]}'", line)
    u, v = map(int, values)
    if u == v:
        raise FileError(f"qubit {u} is coupled to itself", line)
    return u, v
