"""A picture of a compiled circuit on its chip, and of where its error comes from."""

from collections import defaultdict
from typing import TYPE_CHECKING, Any

import numpy as np
import rustworkx as rx
from qiskit import QuantumCircuit
from qiskit.providers import BackendV2
from qiskit.transpiler import Target

from qiskit_gpn.core.graph import Edge, Graph
from qiskit_gpn.core.signal.exposure import Exposure
from qiskit_gpn.core.timeline import ExpectedError, Timeline
from qiskit_gpn.drawing.figures import INK, MUTED, new_figure
from qiskit_gpn.planning.expected_error import circuit_timeline, target_for
from qiskit_gpn.planning.target.calibration import Calibration
from qiskit_gpn.qaoa_signal import exposure_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_QUBITS = 1200
_UNUSED, _DEAD, _BAR = "#d5dae0", "#c0392b", "#1f6fb2"
_LAYOUT_STEPS = 150
_MOST_VARIABLES = 12


def draw_on_device(
    compiled: QuantumCircuit, backend: BackendV2 | Target, *, cost: Any = None
) -> "Figure":
    """Draw the chip, with the qubits and couplers that a compiled circuit uses.

    On a calibrated device, each is coloured by the expected error that it adds, and bars give the
    four parts of the total. Otherwise the colour is the number of gates.

    Args:
        compiled: A circuit on the device's own qubits and gates, from any compiler.
        backend: The device, or its target.
        cost: A QAOA circuit's cost, as for `expected_signal`. More bars then show the variables
            that lose most of their signal, and the qubit on which each is read.

    Returns:
        The figure. A notebook shows it, and `savefig` writes it to a file.

    Raises:
        ImportError: matplotlib is not installed.
        TypeError: An argument is of another type.
        ValueError: The device cannot run some operation of the circuit, has no fixed qubits, or
            has more than 1,200. Or `expected_signal` refuses the cost.
    """
    target = target_for(compiled, backend)
    if not 0 < (target.num_qubits or 0) <= _MOST_QUBITS:
        raise ValueError(
            f"a picture needs a device of 1 to {_MOST_QUBITS} qubits, got {target.num_qubits}"
        )
    calibration = Calibration(target)
    timeline = circuit_timeline(compiled, calibration)
    loads = _loads(timeline, calibration)
    couplers = [*(target.build_coupling_map() or ()), *(p for p in loads if len(p) == 2)]
    graph = Graph.from_edges(target.num_qubits, couplers)
    exposure = None if cost is None else exposure_of(compiled, target, cost)
    figure, chip = _with_bars(timeline, exposure) if calibration.exists else new_figure(7, 6)
    colours = _draw_chip(chip, graph, loads, calibration.dead_couplers)
    label = "expected error of each qubit and coupler" if calibration.exists else "gates"
    figure.colorbar(colours, ax=chip, label=label, location="bottom", shrink=0.6)
    return figure


def _with_bars(timeline: Timeline, exposure: Exposure | None) -> tuple["Figure", "Axes"]:
    """The figure, and its axes for the chip."""
    widths = (3, 1) if exposure is None else (3, 1, 1)
    figure, axes = new_figure(2.625 * sum(widths), 6, ncols=len(widths), width_ratios=widths)
    _draw_parts(axes[1], timeline.error)
    if exposure is not None:
        _draw_losses(axes[2], exposure)
    return figure, axes[0]


def _loads(timeline: Timeline, calibration: Calibration) -> dict[tuple[int, ...], float]:
    """The error of each qubit and pair or, without a calibration, its gates."""
    loads: dict[tuple[int, ...], float] = defaultdict(float)
    for (name, place), count in timeline.counts.items():
        if len(place) in (1, 2):
            loads[tuple(sorted(place))] += count * (
                calibration.error(name, place) if calibration.exists else 1
            )
    for qubit, seconds in timeline.idle.items():
        loads[qubit,] += seconds * calibration.decay[qubit]
    return loads


def _positions(graph: Graph) -> np.ndarray:
    """Points about as far apart as their qubits are on the chip, by stress majorization."""
    distances = rx.distance_matrix(graph.to_rustworkx(), null_value=np.inf)
    distances[np.isinf(distances)] = distances[np.isfinite(distances)].max() + 1
    centred = np.eye(graph.n) - 1 / graph.n
    values, vectors = np.linalg.eigh(-centred @ distances**2 @ centred / 2)
    points = np.pad(vectors * np.sqrt(values.clip(0)), ((0, 0), (2, 0)))[:, :-3:-1]
    points = points + np.random.default_rng(0).normal(0, 1e-3, points.shape)
    weights = 1 / np.where(distances > 0, distances, np.inf) ** 2
    inverse = np.linalg.pinv(np.diag(weights.sum(axis=1)) - weights)
    for _ in range(_LAYOUT_STEPS):
        gaps = np.linalg.norm(points[:, None] - points, axis=2) + np.eye(graph.n)
        pulls = weights * distances / gaps
        points = inverse @ (np.diag(pulls.sum(axis=1)) - pulls) @ points
    return points


def _draw_chip(
    axes: "Axes", graph: Graph, loads: dict[tuple[int, ...], float], dead: set[Edge]
) -> Any:
    """Returns the scale of the colours."""
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import Normalize

    points, size = _positions(graph), min(420, 24_000 / graph.n)
    scale = ScalarMappable(Normalize(0, max(loads.values(), default=0) or 1), "viridis_r")
    for edge in graph.edges:
        style: dict[str, Any] = {"color": _UNUSED, "linewidth": 1.5}
        if edge in loads:
            style = {"color": scale.to_rgba(np.array(loads[edge])), "linewidth": 4.5}
        elif edge in dead:
            style = {"color": _DEAD, "linewidth": 1.5, "linestyle": ":"}
        axes.plot(*points[list(edge)].T, zorder=1, **style)
    used = [qubit for qubit in range(graph.n) if (qubit,) in loads]
    axes.scatter(points[:, 0], points[:, 1], s=size / 3, color=_UNUSED, zorder=2)
    fills = scale.to_rgba(np.array([loads[qubit,] for qubit in used]))
    axes.scatter(
        points[used, 0],
        points[used, 1],
        s=1.3 * size,
        color=fills,
        edgecolor=INK,
        linewidth=0.6,
        zorder=3,
    )
    for qubit in used if graph.n <= 300 else ():
        ink = "white" if loads[qubit,] > 0.45 * max(loads.values()) else INK
        axes.annotate(
            str(qubit), points[qubit], ha="center", va="center", size=0.5 * size**0.5, color=ink
        )
    note = "; dotted couplers are dead" if dead else ""
    axes.set_title(f"{len(used)} of {graph.n} qubits in use{note}")
    axes.set_aspect("equal", adjustable="datalim")
    axes.axis("off")
    return scale


def _draw_parts(axes: "Axes", error: ExpectedError) -> None:
    parts = {
        "two-qubit\ngates": error.two_qubit_gates,
        "one-qubit\ngates": error.one_qubit_gates,
        "readout": error.readout,
        "idling": error.idling,
    }
    title = (
        f"Expected error {error.total:.3g}\n{error.success_probability:.1%} of runs have no fault"
    )
    _draw_bars(axes, parts, "{:.2g}", title)


def _draw_losses(axes: "Axes", exposure: Exposure) -> None:
    signal = exposure.result()
    worst = np.argsort(signal.by_variable, kind="stable")[:_MOST_VARIABLES].tolist()
    losses = {f"{v} (qubit {exposure.ends[v]})": 1 - signal.by_variable[v] for v in worst}
    _draw_bars(axes, losses, "{:.0%}", f"Expected signal {signal}\nVariables that lose most")


def _draw_bars(axes: "Axes", values: dict[str, float], form: str, title: str) -> None:
    bars = axes.barh(list(values), list(values.values()), 0.6, color=_BAR)
    axes.bar_label(bars, fmt=form, padding=3, color=MUTED)
    axes.invert_yaxis()
    axes.set_xmargin(0.25)
    axes.set_title(title)
    axes.spines[["top", "right"]].set_visible(False)
