"""Turn the CSV files into pictures."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from benchmarks.results import Comparison, Record, comparisons, read_csv
from benchmarks.tools import OURS, STOCK

_OURS_COLOUR, _PEER_COLOUR = "#1f6fb2", "#b8c0c9"
_HEADLINE_ROWS = 8
_TITLES = {"layers": "One cost layer, all-to-all", "devices": "Three layers, routed on a device"}


def draw_all(results: Path, images: Path) -> None:
    found = {name: _plottable(read_csv(results / f"{name}.csv")) for name in _TITLES}
    found = {name: cases for name, cases in found.items() if cases}
    for name, cases in found.items():
        figure, panels = _figure(2, len(cases))
        for axes, measure in zip(panels, ("gates", "depth"), strict=True):
            _bars(axes, cases, measure)
        panels[1].set_yticklabels([])
        figure.suptitle(_TITLES[name])
        _save(figure, images / f"{name}.png")
    if found:
        figure, panels = _figure(len(found), _HEADLINE_ROWS)
        for axes, (name, cases) in zip(panels, found.items(), strict=True):
            _bars(axes, _spread(cases), "gates")
            axes.set_title(_TITLES[name])
        _save(figure, images / "headline.png")


def _plottable(runs: list[Record]) -> list[Comparison]:
    cases = comparisons(runs)
    return [case for case in cases if all(case.best(t)["status"] == "ok" for t in (OURS, STOCK))]


def _ratio(run: Record, case: Comparison, measure: str) -> float:
    return int(run[measure]) / int(case.best(STOCK)[measure])


def _spread(cases: Sequence[Comparison]) -> list[Comparison]:
    """Evenly from our best case to our worst, so that the headline flatters nothing."""
    ranked = sorted(cases, key=lambda case: _ratio(case.best(OURS), case, "gates"))
    picks = np.linspace(0, len(ranked) - 1, min(_HEADLINE_ROWS, len(ranked)))
    return [ranked[round(pick)] for pick in picks]


def _figure(panels: int, rows: int) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(5.6 * panels, 1.4 + 0.42 * rows), layout="constrained")
    return figure, list(figure.subplots(1, panels, squeeze=False)[0])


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
    axes.set(xlim=(0, 1.3 * axes.get_xlim()[1]), ylim=(len(cases) - 0.4, -0.6))
    axes.set_xlabel(f"two-qubit {measure} / {STOCK} (lower is better)")
    axes.spines[["top", "right"]].set_visible(False)


def _save(figure: Figure, path: Path) -> None:
    handles, labels = figure.axes[0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside lower center", ncols=3, frameon=False)
    figure.savefig(path, dpi=110)
