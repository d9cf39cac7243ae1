"""Measure, then regenerate the CSV files, the tables of docs/benchmarks.md and the plots."""

import argparse
import math
import sys
from pathlib import Path

from benchmarks.plots import draw_all
from benchmarks.results import read_csv, write_csv, write_whole
from benchmarks.sections import SECTIONS, Settings, environment
from benchmarks.tables import COMPARED, fill
from benchmarks.tools import is_ours

ROOT = Path(__file__).parents[1]
PAGE = Path("docs", "benchmarks.md")


def parse_arguments(argv: list[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    add = parser.add_argument
    add("--only", nargs="+", choices=SECTIONS, help="these sections; the others keep their results")
    add("--files", type=Path, metavar="FOLDER", help="also compile each circuit file in it")
    add("--quick", action="store_true", help="tiny cases, to try the machinery; needs --output")
    add("--redraw", action="store_true", help="measure nothing: use the CSV files as they are")
    add("--seconds", type=float, default=20, help="the CPU time allowed for each run (20)")
    add("--output", type=Path, metavar="FOLDER", help="write here, not into the repository")
    arguments = parser.parse_args(argv)
    if arguments.quick and arguments.output is None:
        parser.error("--quick needs --output, so that it cannot overwrite the real results")
    if not 0 < arguments.seconds < math.inf:
        parser.error("--seconds must be a positive number")
    if arguments.files is not None and not arguments.files.is_dir():
        parser.error(f"{arguments.files} is not a folder")
    if arguments.files is None and "files" in (arguments.only or ()):
        parser.error("the section 'files' needs --files")
    return arguments


def run_section(name: str, settings: Settings, results: Path) -> None:
    if rows := list(SECTIONS[name](settings)):
        write_csv(results / f"{name}.csv", rows)
        path = results / "environment.csv"
        others = [row for row in read_csv(path) if row["section"] != name]
        write_csv(path, [*others, {"section": name, **environment(settings)}])


def faults(results: Path) -> list[str]:
    """Runs of ours that failed or came out wrong."""
    return [
        f"{run['case']}: {run['tool']}: {run['verified'] or run['status']}: {run['note']}"
        for name in COMPARED
        for run in read_csv(results / f"{name}.csv")
        if is_ours(run["tool"])
        and (run["status"] not in ("ok", "n/a") or run["verified"] == "different")
    ]


def main(argv: list[str] | None = None) -> None:
    arguments = parse_arguments(argv)
    output = arguments.output or ROOT
    results, images = output / "benchmarks" / "results", output / "docs" / "images"
    for folder in results, images:
        folder.mkdir(parents=True, exist_ok=True)
    settings = Settings(arguments.quick, arguments.seconds, arguments.files, images)
    names = arguments.only or [name for name in SECTIONS if name != "files" or arguments.files]
    for name in [] if arguments.redraw else names:
        run_section(name, settings, results)
    draw_all(results, images)
    write_whole(output / PAGE, fill((ROOT / PAGE).read_text(encoding="utf-8"), results))
    if found := faults(results):
        sys.exit("\n".join(found))


if __name__ == "__main__":
    main()
