"""Write a file's results, and let go of them: a batch may be larger than memory."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from qiskit_gpn.cli.destinations import numbered_paths
from qiskit_gpn.cli.job import Failure, Job, Outcome, Report, Several, Success
from qiskit_gpn.files.disk import write_all
from qiskit_gpn.files.errors import FileError


def saved(
    job: Job,
    outcome: Outcome,
    jobs: Sequence[Job],
    plot: Path | None = None,
    coupling: str | None = None,
) -> list[Report]:
    """A report for each circuit, or one for the file if it failed. `jobs` is the whole batch."""
    if isinstance(outcome, Failure):
        return [(job, outcome)]
    successes = outcome.successes if isinstance(outcome, Several) else [outcome]
    try:
        if job.destination is not None and outcome.content is None:
            return _saved_apart(job, successes, numbered_paths(job, len(successes), jobs, coupling))
        files = (job.destination, outcome.content), (plot, successes[0].picture)
        write_all({path: content for path, content in files if path and content is not None})
    except FileError as error:
        return [(job, Failure(error.reason))]
    return [(job, replace(success, content=None, picture=None)) for success in successes]


def _saved_apart(job: Job, successes: list[Success], paths: list[Path]) -> list[Report]:
    by_path = dict(zip(paths, successes, strict=True))
    write_all({path: success.content for path, success in by_path.items() if success.content})
    return [(Job(job.source, path), replace(s, content=None)) for path, s in by_path.items()]
