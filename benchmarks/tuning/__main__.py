"""Run `python -m benchmarks.tuning SEARCH`. It prints its findings, and changes no file."""

import argparse
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

from benchmarks.tuning.constants import TUNED, tune
from benchmarks.tuning.pace import print_paces


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.tuning", description=__doc__)
    parser.add_argument("search", choices=[*TUNED, "pace"])
    parser.add_argument("--instances", type=int, default=12, help="to tune on, and to report on")
    parser.add_argument("--effort", type=float, default=1.0)
    arguments = parser.parse_args()
    if arguments.search == "pace":
        print_paces(arguments.effort)
        return
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        tune(arguments.search, arguments.instances, arguments.effort, pool.map)


if __name__ == "__main__":
    main()
