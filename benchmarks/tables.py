"""Turn the CSV files into the tables between the marker comments of docs/benchmarks.md."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from statistics import geometric_mean

from benchmarks.results import Comparison, Record, comparisons, is_usable, read_csv
from benchmarks.simulated import medians
from benchmarks.tools import OURS, SHALLOW, STOCK, is_ours

COMPARED = ("devices", "rotations", "variants", "circuits", "layers", "files")
_NOT_RUN = "Not measured yet."
_SECTION = re.compile(r"(<!-- begin (\S+) -->\n).*?(<!-- end \2 -->)", re.DOTALL)


def fill(page: str, results: Path) -> str:
    compared = {name: comparisons(read_csv(results / f"{name}.csv")) for name in COMPARED}
    tables = {
        "summary": _records(list(_summary(compared))),
        "rivals": _records(list(_rivals(compared["devices"]))),
    }
    tables["losses"] = _losses([case for cases in compared.values() for case in cases])
    tables["simulation"] = _records(medians(read_csv(results / "simulation.csv")))
    for name in ("lattices", "fitted", "tenfold", "first-use", "scaling", "length"):
        tables[name] = _records(read_csv(results / f"{name}.csv"))
    tables["environment"] = _records(_by_environment(read_csv(results / "environment.csv")))
    return _SECTION.sub(lambda m: f"{m[1]}\n{tables[m[2]] or _NOT_RUN}\n\n{m[3]}", page)


def _markdown(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(cell.replace('|', '/') for cell in line)} |" for line in lines)


def _by_environment(records: Sequence[Record]) -> list[Record]:
    """Sections that ran in the same environment share a row."""
    rows: dict[tuple[str, ...], Record] = {}
    for record in records:
        key = tuple(value for name, value in record.items() if name != "section")
        earlier = f"{rows[key]['section']}, " if key in rows else ""
        rows[key] = {**record, "section": earlier + record["section"]}
    return list(rows.values())


def _records(records: Sequence[Record]) -> str:
    return _markdown(list(records[0]), [list(r.values()) for r in records]) if records else ""


def _summary(compared: dict[str, list[Comparison]]) -> Iterator[Record]:
    for name, cases in compared.items():
        if cases:
            runs = (run for case in cases for run in case.runs if is_ours(run["tool"]))
            verdicts = Counter(run["verified"] or run["status"] for run in runs)
            del verdicts["n/a"]
            yield {
                "section": name,
                "cases": str(len(cases)),
                "error / Qiskit level 3": _mean_ratio(cases, "error", stock=True),
                "error / best other tool": _mean_ratio(cases, "error", stock=False),
                "gates / Qiskit level 3": _mean_ratio(cases, "gates", stock=True),
                "gates / best other tool": _mean_ratio(cases, "gates", stock=False),
                "depth / best other tool": _mean_ratio(cases, "depth", stock=False),
                "CPU time / Qiskit level 3": _mean_ratio(cases, "seconds", stock=True),
                "our outputs": ", ".join(f"{count} {word}" for word, count in verdicts.items()),
            }


def _mean_ratio(cases: Sequence[Comparison], figure: str, *, stock: bool) -> str:
    pairs = [(c.best(OURS), c.best(STOCK) if stock else c.best_peer(figure)) for c in cases]
    ratios = [
        _ratio(ours, peer, figure)
        for ours, peer in pairs
        if peer and ours["status"] == peer["status"] == "ok" and ours[figure]
    ]
    return f"{geometric_mean(ratios):.2f}" if ratios else ""


def _ratio(ours: Record, peer: Record, figure: str) -> float:
    return max(float(ours[figure]), 0.01) / max(float(peer[figure]), 0.01)


def _rivals(cases: Sequence[Comparison]) -> Iterator[Record]:
    """Each tool at its best setting for each case and figure."""
    for tool in filter(lambda tool: not is_ours(tool), cases[0].tools if cases else ()):
        row, runs = (
            {"tool": tool},
            [run for case in cases for run in case.runs if run["tool"] == tool],
        )
        for figure in ("error", "gates", "depth"):
            pairs = [(case.best(OURS), case.best(tool, figure)) for case in cases]
            ratios = [_ratio(*pair, figure) for pair in pairs if all(map(is_usable, pair))]
            row[f"our {figure} / theirs"] = f"{geometric_mean(ratios):.2f}" if ratios else ""
        verdicts = Counter(run["verified"] or run["status"] for run in runs)
        yield row | {"their outputs": ", ".join(f"{n} {word}" for word, n in verdicts.items())}


def _losses(cases: Sequence[Comparison]) -> str:
    rows = [loss for case in cases for loss in _losses_on(case)]
    if cases and not rows:
        return "No other tool matched qiskit-gpn on any case of this run."
    return _records(rows)


def _losses_on(case: Comparison) -> Iterator[Record]:
    for figure in ("error", "gates", "depth"):
        tool = SHALLOW if figure == "depth" and SHALLOW in case.tools else OURS
        ours = case.best(tool)
        peer = case.best_peer(figure) if any(run[figure] for run in case.runs) else None
        if peer is None:
            continue
        lead = float(peer[figure]) - float(ours[figure]) if ours["status"] == "ok" else None
        if lead is None or lead <= 0:
            at_floor = figure == "gates" and ours[figure] == ours.get("floor")
            yield {
                "case": case.case,
                "figure": figure,
                "outcome": "loss" if lead != 0 else "tie at the floor" if at_floor else "tie",
                "ours": ours[figure] or ours["status"],
                "theirs": peer[figure],
                "tool": f"{peer['tool']} {peer['setting']}".strip(),
            }
