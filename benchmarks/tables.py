"""Turn the CSV files into the tables between the marker comments of docs/benchmarks.md."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from statistics import geometric_mean

from benchmarks.results import Comparison, Record, comparisons, read_csv
from benchmarks.simulated import means
from benchmarks.tools import OURS, SHALLOW, STOCK, is_ours

COMPARED = ("layers", "circuits", "devices", "files")
_NOT_RUN = "Not measured yet."
_SECTION = re.compile(r"(<!-- begin (\S+) -->\n).*?(<!-- end \2 -->)", re.DOTALL)
_PICTURES = {"summary": "headline.png", "layers": "layers.png", "devices": "devices.png"}
_TITLES = {
    "gates": "Two-qubit gates",
    "depth": "Two-qubit depth",
    "success": "Estimated success probability",
    "seconds": "CPU seconds",
    "peak MB": "Peak memory added, MB",
}


def fill(page: str, results: Path, images: Path) -> str:
    compared = {name: comparisons(read_csv(results / f"{name}.csv")) for name in COMPARED}
    tables = {name: _figures(cases) for name, cases in compared.items()}
    tables["summary"] = _records(list(_summary(compared)))
    tables["losses"] = _losses([case for cases in compared.values() for case in cases])
    tables["simulation"] = _records(means(read_csv(results / "simulation.csv")))
    for name in ("scaling", "environment"):
        tables[name] = _records(read_csv(results / f"{name}.csv"))
    for name, picture in _PICTURES.items():
        if (images / picture).exists():
            tables[name] = f"![Ratios to {STOCK}](images/{picture})\n\n{tables[name]}"
    return _SECTION.sub(lambda m: f"{m[1]}\n{tables[m[2]] or _NOT_RUN}\n\n{m[3]}", page)


def _markdown(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(cell.replace('|', '/') for cell in line)} |" for line in lines)


def _records(records: Sequence[Record]) -> str:
    return _markdown(list(records[0]), [list(r.values()) for r in records]) if records else ""


def _figures(cases: Sequence[Comparison]) -> str:
    """A table for each figure. All describe the setting with which a tool had fewest gates."""
    tables = []
    for figure, title in _TITLES.items():
        if any(run[figure] for case in cases for run in case.runs):
            first = cases[0].runs[0]
            facts = [f for f in ("qubits", "terms", "floor") if f in first and figure == "gates"]
            rows = [
                [case.case, *(case.runs[0][fact] for fact in facts), *_cells(case, figure)]
                for case in cases
            ]
            tables.append(f"### {title}\n\n{_markdown(['case', *facts, *cases[0].tools], rows)}")
    return "\n\n".join(tables)


def _cells(case: Comparison, figure: str) -> list[str]:
    runs = [case.best(tool) for tool in case.tools]
    cells = [run[figure] if run["status"] == "ok" else run["status"] for run in runs]
    values = [run[figure] for run in runs if run["status"] == "ok"]
    if not values or figure in ("seconds", "peak MB"):
        return cells
    winner = (max if figure == "success" else min)(values, key=float)
    return [f"**{cell}**" if cell == winner else cell for cell in cells]


def _summary(compared: dict[str, list[Comparison]]) -> Iterator[Record]:
    for name, cases in compared.items():
        if cases:
            runs = (run for case in cases for run in case.runs if is_ours(run["tool"]))
            verdicts = Counter(run["verified"] or run["status"] for run in runs)
            del verdicts["n/a"]
            yield {
                "section": name,
                "cases": str(len(cases)),
                "gates / Qiskit level 3": _mean_ratio(cases, "gates", stock=True),
                "gates / best other tool": _mean_ratio(cases, "gates", stock=False),
                "depth / best other tool": _mean_ratio(cases, "depth", stock=False),
                "our outputs": ", ".join(f"{count} {word}" for word, count in verdicts.items()),
            }


def _mean_ratio(cases: Sequence[Comparison], figure: str, *, stock: bool) -> str:
    pairs = [(c.best(OURS), c.best(STOCK) if stock else c.best_peer(figure)) for c in cases]
    ratios = [
        max(int(ours[figure]), 1) / max(int(peer[figure]), 1)
        for ours, peer in pairs
        if peer and ours["status"] == peer["status"] == "ok"
    ]
    return f"{geometric_mean(ratios):.2f}" if ratios else ""


def _losses(cases: Sequence[Comparison]) -> str:
    rows = [loss for case in cases for loss in _losses_on(case)]
    if cases and not rows:
        return "No other tool matched qiskit-gpn on any case of this run."
    return _records(rows)


def _losses_on(case: Comparison) -> Iterator[Record]:
    for figure in ("gates", "depth", "success"):
        tool = SHALLOW if figure == "depth" and SHALLOW in case.tools else OURS
        ours = case.best(tool)
        peer = case.best_peer(figure) if any(run[figure] for run in case.runs) else None
        if peer is None:
            continue
        lead = float(peer[figure]) - float(ours[figure]) if ours["status"] == "ok" else None
        if lead is None or (lead >= 0 if figure == "success" else lead <= 0):
            at_floor = figure == "gates" and ours[figure] == ours.get("floor")
            yield {
                "case": case.case,
                "figure": figure,
                "outcome": "loss" if lead != 0 else "tie at the floor" if at_floor else "tie",
                "ours": ours[figure] or ours["status"],
                "theirs": peer[figure],
                "tool": f"{peer['tool']} {peer['setting']}".strip(),
            }
