"""The CSV files, and the best result of each tool on each case."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from benchmarks.tools import is_ours

Record = dict[str, str]


def write_whole(path: Path, text: str) -> None:
    """An interrupted run leaves the old file, never half of the new one."""
    partial = path.with_name(f"{path.name}.part")
    partial.write_text(text, encoding="utf-8")
    partial.replace(path)


def write_csv(path: Path, rows: Iterable[Mapping[str, object]]) -> None:
    rows, text = list(rows), io.StringIO()
    writer = csv.DictWriter(text, list(rows[0]), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    write_whole(path, text.getvalue())


def read_csv(path: Path) -> list[Record]:
    """Empty if that section has not been run."""
    if not path.exists():
        return []
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@dataclass(frozen=True)
class Comparison:
    """Every run on one case."""

    case: str
    runs: list[Record]

    @property
    def tools(self) -> list[str]:
        return list(dict.fromkeys(run["tool"] for run in self.runs))

    def best(self, tool: str, figure: str = "gates") -> Record:
        """The tool's setting that is best by this figure, or its first if none finished."""
        runs = [run for run in self.runs if run["tool"] == tool]
        return _best(runs, figure) or runs[0]

    def value(self, tool: str, figure: str) -> float | None:
        """That of its best setting, or None if none has a figure that counts."""
        run = _best([run for run in self.runs if run["tool"] == tool], figure)
        return run and float(run[figure])

    def best_peer(self, figure: str = "gates") -> Record | None:
        return _best([run for run in self.runs if not is_ours(run["tool"])], figure)


def comparisons(runs: list[Record]) -> list[Comparison]:
    cases = dict.fromkeys(run["case"] for run in runs)
    return [Comparison(case, [run for run in runs if run["case"] == case]) for case in cases]


def by_chip(cases: Sequence[Comparison]) -> dict[str, list[Comparison]]:
    """Each case's name begins with its chip."""
    chips = dict.fromkeys(case.case.split(", ")[0] for case in cases)
    return {chip: [case for case in cases if case.case.startswith(f"{chip}, ")] for chip in chips}


def is_usable(run: Record) -> bool:
    """Another tool's wrong output does not count. One of ours does, and fails the whole run."""
    return run["status"] == "ok" and (run["verified"] != "different" or is_ours(run["tool"]))


def _best(runs: list[Record], figure: str) -> Record | None:
    usable = [run for run in runs if is_usable(run) and run[figure]]
    return min(usable, key=lambda run: (cost(run, figure), int(run["depth"])), default=None)


def cost(run: Record, figure: str) -> float:
    """Lower is better."""
    return -float(run[figure]) if figure == "signal" else float(run[figure])
