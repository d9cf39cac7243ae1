"""Turn the CSV files into pictures."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from benchmarks.results import Comparison, Record, by_chip, comparisons, read_csv
from benchmarks.tools import OURS, STOCK, SWAP_STRATEGY

_OURS_COLOUR, _PEER_COLOUR = "#1f6fb2", "#b8c0c9"
_TITLES = {
    "rotations": "Higher-order costs, the QFT and arithmetic",
    "variants": "Mixers, bodies and other native gates",
    "layers": "One cost layer, all-to-all",
}
_MARKS = {
    OURS: (_OURS_COLOUR, "o"),
    STOCK: ("#d9822b", "s"),
    SWAP_STRATEGY: ("#2f8f5b", "D"),
    "iqm-qaoa": ("#8a63b8", "^"),
    "PHOENIX": ("#616e7c", "v"),
    "TKET": ("#9aa5b1", "P"),
}
_KEPT = "Estimated share of the noiseless cost that is kept (higher is better)"
_LABELS = {"gates": "two-qubit gates", "depth": "two-qubit depth"}


def draw_all(results: Path, images: Path) -> None:
    for name, title in _TITLES.items():
        if not (cases := _plottable(read_csv(results / f"{name}.csv"))):
            continue
        figure, panels = _figure(2, len(cases))
        for axes, measure in zip(panels, _LABELS, strict=True):
            _bars(axes, cases, measure)
        panels[1].set_yticklabels([])
        panels[0].set_xlim(0, 1.3 * panels[0].get_xlim()[1])  # This leaves room for the labels.
        figure.suptitle(title)
        _save(figure, images / f"{name}.png")
    if chips := by_chip(comparisons(read_csv(results / "devices.csv"))):
        _save(_headline(chips), images / "headline.png")
        _save(_by_problem(chips), images / "devices.png")
    if caps := read_csv(results / "caps.csv"):
        _save(_cost_against_gates(caps), images / "fitting.png")


def _cost_against_gates(records: Sequence[Record]) -> Figure:
    """The last two records are the fit without a cap, and the whole cost."""
    figure = Figure(figsize=(7.5, 4.2), layout="constrained")
    axes, rows = figure.subplots(), sorted(records, key=lambda record: int(record["gates"]))
    gates = [int(row["gates"]) for row in rows]
    series = (
        ("noiseless share", "without noise", "#616e7c"),
        ("signal", "on the chip", _OURS_COLOUR),
    )
    for column, label, colour in series:
        shares = [float(row[column]) for row in rows]
        axes.plot(gates[:-1], shares[:-1], "o-", color=colour, label=label)
        axes.plot(gates[-2:], shares[-2:], "o:", color=colour)
    for label, row in zip(("no cap", "every term"), records[-2:], strict=True):
        point, how = (int(row["gates"]), float(row["signal"])), {"arrowstyle": "->"}
        axes.annotate(label, point, (-36, -34), textcoords="offset points", arrowprops=how)
    title = f"One layer of {records[0]['case']}, under caps on its gates (estimated)"
    axes.set(xlabel="two-qubit gates", ylabel="share of the whole cost", title=title)
    axes.set(xscale="log", ylim=(0, None))
    axes.spines[["top", "right"]].set_visible(False)
    return figure


def _headline(chips: dict[str, list[Comparison]]) -> Figure:
    """A bar for each tool's median, and a dot for each problem, on one scale."""
    figure = Figure(figsize=(10.5, 3.1), layout="constrained")
    panels = figure.subplots(1, len(chips), sharex=True, sharey=True, squeeze=False)[0]
    for axes, (chip, cases) in zip(panels, chips.items(), strict=True):
        for row, (tool, (colour, _)) in enumerate(_MARKS.items()):
            if kept := _signals(cases, tool):
                axes.barh(row, np.median(kept), 0.7, color=colour, alpha=0.55)
                axes.plot(kept, [row] * len(kept), ".", color=colour)
                axes.text(1.01, row, f"{np.median(kept):.2f}", va="center")
        axes.set(xlim=(0, 1), title=chip, ylim=(len(_MARKS) - 0.4, -0.6))
        axes.set_yticks(range(len(_MARKS)), list(_MARKS))
        axes.spines[["top", "right"]].set_visible(False)
    figure.suptitle(f"{_KEPT}: medians, with a dot for each problem")
    return figure


def _by_problem(chips: dict[str, list[Comparison]]) -> Figure:
    figure = Figure(figsize=(11, 4), layout="constrained")
    panels = figure.subplots(1, len(chips), sharex=True, sharey=True, squeeze=False)[0]
    for axes, (chip, cases) in zip(panels, chips.items(), strict=True):
        for order, (tool, (colour, marker)) in enumerate(_MARKS.items()):
            kept = [(_signals([case], tool) or [np.nan])[0] for case in cases]
            rows = np.arange(len(cases)) + 0.1 * (order - 2.5)
            axes.plot(kept, rows, marker, color=colour, label=tool, clip_on=False)
        axes.set_yticks(range(len(cases)), [case.case.split(", ", 1)[1] for case in cases])
        axes.set(xlim=(0, 1), title=chip, ylim=(len(cases) - 0.5, -0.5))
        axes.hlines(np.arange(1, len(cases)) - 0.5, 0, 1, color="#e4e7eb", linewidth=1)
        axes.spines[["top", "right"]].set_visible(False)
    figure.suptitle(_KEPT)
    return figure


def _signals(cases: Sequence[Comparison], tool: str) -> list[float]:
    return [kept for case in cases if (kept := case.value(tool, "signal")) is not None]


def _plottable(runs: list[Record]) -> list[Comparison]:
    cases = comparisons(runs)
    return [case for case in cases if all(case.best(t)["status"] == "ok" for t in (OURS, STOCK))]


def _ratio(run: Record, case: Comparison, measure: str) -> float:
    return float(run[measure]) / float(case.best(STOCK)[measure])


def _figure(panels: int, rows: int) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(5.6 * panels, 1.4 + 0.42 * rows), layout="constrained")
    return figure, list(figure.subplots(1, panels, sharex=True, squeeze=False)[0])


def _bars(axes: Axes, cases: Sequence[Comparison], measure: str) -> None:
    rows = np.arange(len(cases))
    series = (
        (OURS, _OURS_COLOUR, -0.2, [case.best(OURS) for case in cases]),
        ("best other tool", _PEER_COLOUR, 0.2, [case.best_peer(measure) for case in cases]),
    )
    for label, colour, offset, runs in series:
        ratios = [_ratio(run, case, measure) for run, case in zip(runs, cases, strict=True)]
        bars = axes.barh(rows + offset, ratios, 0.38, color=colour, label=label)
        notes = [run[measure] + ("" if label == OURS else f"  {run['tool']}") for run in runs]
        backing = {"facecolor": "white", "linewidth": 0, "pad": 0.5}
        axes.bar_label(bars, notes, padding=3, size=7.5, bbox=backing)
    axes.axvline(1, color="black", linestyle=":", linewidth=1, label=STOCK)
    axes.set_yticks(rows, [case.case for case in cases])
    axes.set_ylim(len(cases) - 0.4, -0.6)
    axes.set_xlabel(f"{_LABELS[measure]} / {STOCK} (lower is better)")
    axes.spines[["top", "right"]].set_visible(False)


def _save(figure: Figure, path: Path) -> None:
    handles, labels = figure.axes[0].get_legend_handles_labels()
    if handles:
        figure.legend(handles, labels, loc="outside lower center", ncols=6, frameon=False)
    figure.savefig(path, dpi=110)
