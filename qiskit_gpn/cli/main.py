"""Run the command and choose its exit status."""

import argparse
import io
import json
import os
import sys
from contextlib import closing

from qiskit_gpn.cli.arguments import parse_arguments, settings_of
from qiskit_gpn.cli.destinations import check_nothing_is_lost, plan_jobs
from qiskit_gpn.cli.display import as_json, as_text, error_line, printable, totals
from qiskit_gpn.cli.job import Failure, Job, Report, UsageError
from qiskit_gpn.cli.pool import run_jobs
from qiskit_gpn.cli.saving import saved


def main(argv: list[str] | None = None) -> int:
    """0 if every file compiled, 1 if any did not, 2 for bad options, 130 after Ctrl-C."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        arguments = parse_arguments(argv)
        return _optimize_all(arguments) if arguments.command == "optimize" else _warm_up()
    except UsageError as error:
        print(printable(f"qiskit-gpn: error: {error}"), file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("qiskit-gpn: interrupted", file=sys.stderr)
        return 130
    except BrokenPipeError:
        # Python flushes once more as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1


def _warm_up() -> int:
    from qiskit_gpn.cli.warm_up import warm_up

    return warm_up()


def _optimize_all(arguments: argparse.Namespace) -> int:
    jobs = plan_jobs(arguments.files, arguments.output, arguments.format)
    check_nothing_is_lost(jobs, arguments.coupling, arguments.plot)
    by_file: dict[Job, list[Report]] = {}
    with closing(run_jobs(jobs, settings_of(arguments), arguments.jobs, _tell)) as finished:
        for job, compiled in finished:
            by_file[job] = saved(job, compiled, jobs, arguments.plot, arguments.coupling)
            _show(by_file[job], arguments, gap=len(jobs) > 1 or len(by_file[job]) > 1)
    reports = [report for job in jobs for report in by_file[job]]
    if arguments.json:
        print(json.dumps([as_json(*report) for report in reports], indent=2), flush=True)
    elif len(reports) > 1:
        print(totals([outcome for _, outcome in reports], len(jobs)), flush=True)
    return int(any(isinstance(outcome, Failure) for _, outcome in reports))


def _show(reports: list[Report], arguments: argparse.Namespace, *, gap: bool) -> None:
    for job, outcome in reports:
        if isinstance(outcome, Failure):
            print(error_line(job, outcome), file=sys.stderr)
        elif not arguments.json:
            print(as_text(job, outcome, blocks=arguments.blocks) + "\n" * gap, flush=True)


def _tell(job: Job, text: str) -> None:
    print(printable(f"{job.source}: {text}"), file=sys.stderr)
