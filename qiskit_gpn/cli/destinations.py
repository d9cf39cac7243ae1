"""Where each result goes, and in which format."""

import os
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from qiskit_gpn.cli.job import Job, UsageError
from qiskit_gpn.files.disk import is_read_only
from qiskit_gpn.files.errors import FileError

EXTENSIONS = {"qasm2": ".qasm", "qasm3": ".qasm3", "qpy": ".qpy"}
_FORMATS = {".qasm": "qasm2", ".qasm2": "qasm2", ".qasm3": "qasm3", ".qpy": "qpy"}


def plan_jobs(sources: Sequence[Path], output: str | None, format: str | None) -> list[Job]:
    """A job for each file, however often it is named. No two jobs share a destination."""
    several = len(sources) > 1
    sources = list({os.path.abspath(source): source for source in sources}.values())
    if output is None:
        return [Job(source, None) for source in sources]
    if not output:
        raise UsageError("--output is empty")
    path = Path(output)
    if not (several or output.endswith(("/", os.sep)) or os.path.isdir(path)):
        if not os.path.isdir(path.parent):
            raise UsageError(f"cannot write {output!r}: its folder does not exist")
        return [Job(sources[0], path)]
    if not os.path.isdir(path) and (os.path.exists(path) or path.suffix.lower() in _FORMATS):
        raise UsageError(f"for several files --output must be a folder, and {output} is not one")
    jobs = [Job(s, path / name) for s, name in zip(sources, _names(sources, format), strict=True)]
    _check_apart(jobs)
    return jobs


def check_nothing_is_lost(jobs: Sequence[Job], coupling: str | None, plot: Path | None) -> None:
    """Refuse, before the long work, to replace a file that is read-only or has another use."""
    for path in filter(None, [plot, *(job.destination for job in jobs)]):
        _check_free(path, coupling)


def _check_free(path: Path, coupling: str | None) -> None:
    with suppress(OSError):  # There is no such file yet, or writing will say what is wrong.
        if is_read_only(path):
            raise UsageError(f"{path} is read-only; choose another name, or make it writable")
        if coupling is not None and path.is_file() and path.samefile(coupling):
            raise UsageError(f"{path} is the --coupling file; choose another name")


def format_to_write(source: Path, destination: Path, input_format: str) -> str:
    """By the extension. `.qasm` serves both versions, so it stays what it was in the input."""
    extension = destination.suffix.lower()
    if extension == source.suffix.lower() == ".qasm" and input_format == "qasm3":
        return input_format
    return _FORMATS.get(extension, input_format)


def numbered_paths(job: Job, count: int, jobs: Sequence[Job], coupling: str | None) -> list[Path]:
    """`out-1.qasm`, `out-2.qasm`, ... for a format that holds one circuit a file."""
    path = job.destination
    assert path is not None
    if path.exists() and not path.is_file():
        raise FileError(f"{path} cannot take {count} OpenQASM files; write QPY, or to a folder")
    digits = len(str(count))
    paths = [path.with_name(f"{path.stem}-{n + 1:0{digits}}{path.suffix}") for n in range(count)]
    others = [coupling, *(file for other in jobs for file in (other.source, other.destination))]
    taken = {_key(os.path.realpath(file)) for file in others if file}
    for numbered in paths:
        if _key(os.path.realpath(numbered)) in taken:
            raise FileError(f"{numbered} is needed for one of its circuits, but is another file's")
    return paths


def _names(sources: Sequence[Path], format: str | None) -> list[Path]:
    """The inputs' own names. Those that clash keep their folders, then their extensions too."""
    paths = [Path(os.path.abspath(source)) for source in sources]
    root = os.path.commonpath([path.parent for path in paths])

    def choices(path: Path) -> list[Path]:
        stem = Path(path.name.removesuffix(".gz") or "circuit")
        short = stem.with_suffix(EXTENSIONS[format]) if format else stem
        long = Path(path.name + (EXTENSIONS[format] if format else ""))
        folder = path.parent.relative_to(root)
        return [short, folder / short, folder / long]

    options = [choices(path) for path in paths]
    names = [option[0] for option in options]
    for rank in (1, 2):
        uses = Counter(map(_key, names))
        names = [o[rank] if uses[_key(n)] > 1 else n for o, n in zip(options, names, strict=True)]
    return names


def _key(path: Path | str) -> str:
    """Some file systems take names that differ only in case for one."""
    return str(path).casefold()


def _check_apart(jobs: Sequence[Job]) -> None:
    inputs = {os.path.realpath(job.source) for job in jobs}
    writers: dict[str, Path] = {}
    for job in jobs:
        target = os.path.realpath(str(job.destination))
        if target in inputs:
            raise UsageError(f"{job.destination} is an input; choose another folder for --output")
        if (other := writers.setdefault(_key(target), job.source)) != job.source:
            raise UsageError(f"{other} and {job.source} would both be written to {job.destination}")
