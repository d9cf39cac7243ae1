"""Run the command and choose its exit status."""

import argparse
import io
import json
import os
import sys
from contextlib import closing

from qiskit_gpn.cli.arguments import parse_arguments, settings_of
from qiskit_gpn.cli.destinations import plan_jobs
from qiskit_gpn.cli.display import as_json, as_text, error_line, printable, totals
from qiskit_gpn.cli.job import Failure, Job, Outcome, Success, UsageError
from qiskit_gpn.cli.pool import run_jobs
from qiskit_gpn.files.disk import write_bytes
from qiskit_gpn.files.errors import FileError


def main(argv: list[str] | None = None) -> int:
    """0 if every file compiled, 1 if any did not, 2 for bad options, 130 after Ctrl-C."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        return _optimize_all(parse_arguments(argv))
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


def _optimize_all(arguments: argparse.Namespace) -> int:
    jobs = plan_jobs(arguments.files, arguments.output, arguments.format)
    outcomes: dict[Job, Outcome] = {}
    with closing(run_jobs(jobs, settings_of(arguments), arguments.jobs, _tell)) as finished:
        for job, compiled in finished:
            outcome = outcomes[job] = _saved(job, compiled)
            if isinstance(outcome, Failure):
                print(error_line(job, outcome), file=sys.stderr)
            elif not arguments.json:
                gap = "\n" * (len(jobs) > 1)
                print(as_text(job, outcome, blocks=arguments.blocks) + gap, flush=True)
    if arguments.json:
        print(json.dumps([as_json(job, outcomes[job]) for job in jobs], indent=2), flush=True)
    elif len(jobs) > 1:
        print(totals(list(outcomes.values())), flush=True)
    return int(any(isinstance(outcome, Failure) for outcome in outcomes.values()))


def _saved(job: Job, outcome: Outcome) -> Outcome:
    """Write the result, and let go of it: a batch may be larger than memory."""
    if isinstance(outcome, Failure) or job.destination is None or outcome.content is None:
        return outcome
    try:
        write_bytes(job.destination, outcome.content)
    except FileError as error:
        return Failure(error.reason)
    return Success(outcome.summary, outcome.block_table, None)


def _tell(job: Job, text: str) -> None:
    print(printable(f"{job.source}: {text}"), file=sys.stderr)
