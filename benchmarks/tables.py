"""Turn the CSV files into the tables between the marker comments of docs/benchmarks.md."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from statistics import median

from benchmarks.results import Comparison, Record, by_chip, comparisons, cost, read_csv
from benchmarks.simulated import medians
from benchmarks.tools import FIDELITY, OURS, SHALLOW, STOCK, is_ours

COMPARED = ("devices", "rotations", "variants", "circuits", "layers", "files")
_NOT_RUN = "Not measured yet."
_SECTION = re.compile(r"(<!-- begin (\S+) -->\n).*?(<!-- end \2 -->)", re.DOTALL)


def fill(page: str, results: Path) -> str:
    compared = {name: comparisons(read_csv(results / f"{name}.csv")) for name in COMPARED}
    on_chips = compared["devices"]
    tables = {
        "kept": _records(list(_kept(by_chip(on_chips), "chip"))),
        "kept-by-case": _records(list(_kept({case.case: [case] for case in on_chips}, "case"))),
        "price": _records(list(_price(on_chips))),
        "summary": _records(list(_summary(compared))),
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


def _median(cases: Sequence[Comparison], tool: str, figure: str, form: str = ".2f") -> str:
    """It says so if the tool has this figure for only some of the cases."""
    values = [value for case in cases if (value := case.value(tool, figure)) is not None]
    part = f" ({len(values)} of {len(cases)})" * (len(values) < len(cases))
    return f"{median(values):{form}}{part}" if values else "none"


def _kept(groups: dict[str, list[Comparison]], heading: str) -> Iterator[Record]:
    for name, cases in groups.items():
        tools = (tool for tool in cases[0].tools if tool != FIDELITY)
        yield {heading: name} | {tool: _median(cases, tool, "signal") for tool in tools}


def _price(cases: Sequence[Comparison]) -> Iterator[Record]:
    """Each tool at its best setting for each case and figure."""
    for tool in cases[0].tools if cases else ():
        yield {
            "tool": tool,
            "expected error": _median(cases, tool, "error"),
            "gates": _median(cases, tool, "gates", ".0f"),
            "depth": _median(cases, tool, "depth", ".0f"),
            "CPU seconds": _median(cases, tool, "seconds", ".1f"),
            "outputs": _verdicts(run for case in cases for run in case.runs if run["tool"] == tool),
        }


def _verdicts(runs: Iterable[Record]) -> str:
    counts = Counter(run["verified"] or run["status"] for run in runs)
    return ", ".join(f"{count} {word}" for word, count in counts.items() if word != "n/a")


def _summary(compared: dict[str, list[Comparison]]) -> Iterator[Record]:
    for name, cases in compared.items():
        if cases:
            runs = (run for case in cases for run in case.runs if is_ours(run["tool"]))
            yield {
                "section": name,
                "cases": str(len(cases)),
                "gates / Qiskit level 3": _median_ratio(cases, "gates", stock=True),
                "gates / best other tool": _median_ratio(cases, "gates", stock=False),
                "depth / best other tool": _median_ratio(cases, "depth", stock=False),
                "CPU time / Qiskit level 3": _median_ratio(cases, "seconds", stock=True),
                "our outputs": _verdicts(runs),
            }


def _median_ratio(cases: Sequence[Comparison], figure: str, *, stock: bool) -> str:
    pairs = [(c.best(OURS), c.best(STOCK) if stock else c.best_peer(figure)) for c in cases]
    ratios = [
        max(float(ours[figure]), 0.01) / max(float(peer[figure]), 0.01)
        for ours, peer in pairs
        if peer and ours["status"] == peer["status"] == "ok" and ours[figure]
    ]
    return f"{median(ratios):.2f}" if ratios else ""


def _losses(cases: Sequence[Comparison]) -> str:
    rows = [loss for case in cases for loss in _losses_on(case)]
    if cases and not rows:
        return "No other tool matched qiskit-gpn on any case of this run."
    return _records(rows)


def _losses_on(case: Comparison) -> Iterator[Record]:
    """Each figure is that of our objective for it, where that was run."""
    for figure, tool in {
        "signal": OURS,
        "error": FIDELITY,
        "gates": FIDELITY,
        "depth": SHALLOW,
    }.items():
        ours = case.best(tool if tool in case.tools else OURS)
        peer = case.best_peer(figure) if any(run[figure] for run in case.runs) else None
        if peer is None:
            continue
        lead = cost(peer, figure) - cost(ours, figure) if ours[figure] else None
        if lead is None or lead <= 0:
            at_floor = figure == "gates" and ours[figure] == ours.get("floor")
            yield {
                "case": case.case,
                "figure": figure,
                "outcome": "loss" if lead != 0 else "tie at the floor" if at_floor else "tie",
                "ours": ours[figure] or ours["status"].replace("ok", "unknown"),
                "theirs": peer[figure],
                "tool": f"{peer['tool']} {peer['setting']}".strip(),
            }
