"""A user's list of edges, told apart from the other tables that iterate like one."""

from collections.abc import ItemsView, Iterable, Mapping, Sequence, Set
from numbers import Number
from typing import Any

import numpy as np

FORMS = "a rustworkx graph, a networkx graph or a list of edges"
_AN_EDGE = "an edge is a tuple (u, v) or (u, v, weight)"
_FOR_A_MATRIX = (
    "for an adjacency matrix pass networkx.from_numpy_array(numpy.array(matrix)), and for a QUBO "
    "matrix a SparsePauliOp"
)
_FOR_A_DICTIONARY = "for {(u, v): weight} pass [(u, v, w) for (u, v), w in weights.items()]"


def edge_rows(edges: Any, expected: str = FORMS) -> list[tuple[Any, ...]]:
    """Each edge as (u, v) or (u, v, weight). `expected` names what the caller takes."""
    _check_table(edges, expected)
    rows = list(edges)
    for row in rows:
        _check_row(row)
    if rows and all(map(_is_pauli_term, rows)):
        raise TypeError("got Pauli terms, not edges: see SparsePauliOp.from_list and qaoa_circuit")
    if rows and all(_is_matrix_row(row, len(rows)) for row in rows):
        raise TypeError(
            "a square table of lists could be edges or a matrix: for edges pass "
            f"[tuple(row) for row in rows]; {_FOR_A_MATRIX}"
        )
    return list(map(tuple, rows))


def _check_table(edges: Any, expected: str) -> None:
    """The edges of a networkx graph are a mapping too, but also a set."""
    refusal = f"expected {expected}, got {type(edges).__name__}"
    if hasattr(edges, "shape"):
        raise TypeError(f"{refusal}: for edges pass [tuple(row) for row in array]; {_FOR_A_MATRIX}")
    if isinstance(edges, ItemsView) or (isinstance(edges, Mapping) and not isinstance(edges, Set)):
        raise TypeError(f"{refusal}: {_FOR_A_DICTIONARY}")
    if isinstance(edges, str | bytes) or not isinstance(edges, Iterable):
        raise TypeError(refusal)


def _check_row(row: Any) -> None:
    if isinstance(row, Mapping):
        example = '[(r["source"], r["target"], r["weight"]) for r in records]'
        raise TypeError(f"{_AN_EDGE}, got the record {row!r}: pass a list such as {example}")
    if not isinstance(row, tuple | list | np.ndarray):
        raise ValueError(f"{_AN_EDGE}, got {row!r}")
    if len(row) not in (2, 3):
        raise ValueError(f"{_AN_EDGE}, got one of {len(row)} entries; {_FOR_A_MATRIX}")
    if len(row) == 2 and isinstance(row[0], tuple | frozenset) and isinstance(row[1], Number):
        raise TypeError(f"{row!r} looks like an item of a dictionary: {_FOR_A_DICTIONARY}")


def _is_pauli_term(row: Sequence[Any]) -> bool:
    """As `SparsePauliOp.to_list` and `to_sparse_list` give them."""
    is_label = isinstance(row[0], str) and not row[0].strip("IXYZ")
    return is_label and isinstance(row[1], Number | list)


def _is_matrix_row(row: Sequence[Any], rows: int) -> bool:
    is_numeric = all(isinstance(entry, Number | np.bool_) for entry in row)
    return not isinstance(row, tuple) and len(row) == rows and is_numeric
