"""A picture of a parity network, with the term that each gate makes."""

from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, Any

from qiskit_gpn.core.gf2 import Gate, Term, made_terms
from qiskit_gpn.core.graph import read_graph
from qiskit_gpn.core.network import ParityNetwork
from qiskit_gpn.drawing.figures import INK, MUTED, new_figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_GATES, _MOST_WIRES = 500, 100
_HIGHLIGHT = "#ffe08a"
_ROW_INCHES, _LETTER_INCHES = 0.6, 0.095


def draw_network(
    network: ParityNetwork, *, graph: Any = None, axes: "Axes | None" = None
) -> "Figure":
    """Draw a wire for each vertex, the CX gates, and after each gate its target's new term.

    Args:
        network: What `synthesize` returned.
        graph: The graph that it was built for. Each edge's term is then highlighted where it
            first appears, which is where its Rz goes.
        axes: Matplotlib axes to draw on, in place of a new figure.

    Returns:
        The figure. A notebook shows it, and `savefig` writes it to a file.

    Raises:
        ImportError: matplotlib is not installed.
        ValueError: There are more than 500 gates or 100 wires, or the network is not for `graph`.
    """
    if not isinstance(network, ParityNetwork):
        raise TypeError(f"expected a ParityNetwork, got {type(network).__name__}")
    labels, edges = _wires_and_edges(network, graph)
    if network.size > _MOST_GATES or len(labels) > _MOST_WIRES:
        raise ValueError(
            f"a picture holds at most {_MOST_GATES} gates and {_MOST_WIRES} wires, "
            f"got {network.size} and {len(labels)}"
        )
    row = {label: index for index, label in enumerate(labels)}
    gates = [(row[control], row[target]) for control, target in network.gates]
    terms = made_terms(len(labels), gates)[0]
    missing = {frozenset(row[end] for end in edge) for edge in edges}
    if absent := missing.difference(terms):
        edge = tuple(labels[wire] for wire in min(map(sorted, absent)))
        raise ValueError(f"the network is not for this graph: it never makes the edge {edge!r}")
    texts = [_text(term, labels) for term in terms]
    pitch = 0.45 + _LETTER_INCHES * max(map(len, texts), default=0)
    places = [pitch * column for column in _columns(gates, len(labels))]
    length = max(places, default=0) + pitch
    if axes is None:
        axes = new_figure(length + 1, _ROW_INCHES * (len(labels) + 0.5))[1]
    _draw_wires(axes, labels, length)
    for gate, term, text, place in zip(gates, terms, texts, places, strict=True):
        _draw_gate(axes, gate, place, text, is_new_edge=term in missing)
        missing.discard(term)
    figure: Any = axes.figure
    return figure


def _wires_and_edges(network: ParityNetwork, graph: Any) -> tuple[list[Any], list[tuple[Any, Any]]]:
    simple, vertices = read_graph([] if graph is None else graph)
    labels = list(dict.fromkeys([*vertices, *(wire for gate in network.gates for wire in gate)]))
    if {type(label) for label in labels} in ({int}, {str}):
        labels.sort()
    return labels, [(vertices[u], vertices[v]) for u, v in simple.edges]


def _text(term: Term, labels: Sequence[Hashable]) -> str:
    return "⊕".join(str(labels[wire]) for wire in sorted(term))


def _columns(gates: Sequence[Gate], n: int) -> list[int]:
    """The first column in which each gate's vertical line crosses no earlier gate."""
    free, columns = [0] * n, []
    for gate in gates:
        span = slice(min(gate), max(gate) + 1)
        columns.append(max(free[span]))
        free[span] = [columns[-1] + 1] * (span.stop - span.start)
    return columns


def _draw_wires(axes: "Axes", labels: Sequence[Hashable], length: float) -> None:
    axes.hlines(range(len(labels)), -0.3, length, color=MUTED, linewidth=0.8, zorder=1)
    for row, label in enumerate(labels):
        axes.text(-0.4, row, str(label), ha="right", va="center", size=11, parse_math=False)
    axes.set(xlim=(-0.6, length), ylim=(len(labels) - 0.6, -0.7))
    axes.set_axis_off()


def _draw_gate(axes: "Axes", gate: Gate, x: float, text: str, *, is_new_edge: bool) -> None:
    control, target = gate
    axes.plot([x, x], gate, color=INK, linewidth=1.3)
    axes.plot(x, control, "o", color=INK, markersize=6)
    axes.plot(x, target, "o", color=INK, markersize=13, markerfacecolor="white")
    axes.plot(x, target, "+", color=INK, markersize=13)
    box = {"boxstyle": "round,pad=0.2", "facecolor": _HIGHLIGHT, "linewidth": 0}
    axes.annotate(
        text,
        (x, target),
        xytext=(10, 6),
        textcoords="offset points",
        size=9,
        color=INK if is_new_edge else MUTED,
        bbox=box if is_new_edge else None,
        parse_math=False,
    )
