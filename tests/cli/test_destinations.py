from pathlib import Path

import pytest

from qiskit_gpn.cli.destinations import format_to_write, plan_jobs
from qiskit_gpn.cli.job import UsageError
from qiskit_gpn.cli.main import main


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def plan(sources, output, format=None):
    jobs = plan_jobs([Path(source) for source in sources.split()], output, format)
    return " ".join(job.destination.as_posix() for job in jobs)


@pytest.mark.parametrize(
    ("sources", "output", "format", "expected"),
    [
        ("a.qasm", "b.qpy", None, "b.qpy"),
        ("a.qasm", "a.qasm", None, "a.qasm"),
        ("x/a.qasm", "out/", None, "out/a.qasm"),
        ("x/a.qasm y/b.qpy.gz", "out", None, "out/a.qasm out/b.qpy"),
        ("a.qasm ./a.qasm", "out", "qpy", "out/a.qpy"),
        ("x/a.qasm y/A.qasm y/b.qasm", "out", None, "out/x/a.qasm out/y/A.qasm out/b.qasm"),
        ("a.qasm a.qpy", "out", "qasm3", "out/a.qasm.qasm3 out/a.qpy.qasm3"),
    ],
)
def test_where_results_go(sources, output, format, expected):
    assert plan(sources, output, format) == expected


@pytest.mark.parametrize(
    ("sources", "output", "words"),
    [
        ("a.qasm b.qasm", "out.qasm", "must be a folder"),
        ("a.qasm b.qasm", ".", "is an input"),
        ("a.qasm b.qasm", "", "is empty"),
        ("a.qasm A.qasm", "out", "would both be written"),
        ("a.qasm", "nowhere/b.qasm", "folder does not exist"),
    ],
)
def test_outputs_that_would_do_harm(sources, output, words):
    with pytest.raises(UsageError, match=words):
        plan(sources, output)


@pytest.mark.parametrize(
    ("source", "input_format", "destination", "expected"),
    [
        ("a.qasm", "qasm2", "b.QPY", "qpy"),
        ("a.qasm3", "qasm3", "b.qasm", "qasm2"),
        ("a.qasm", "qasm3", "b.qasm", "qasm3"),
        ("a.qpy", "qpy", "b.txt", "qpy"),
    ],
)
def test_the_format_follows_the_extension(source, input_format, destination, expected):
    assert format_to_write(Path(source), Path(destination), input_format) == expected


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("-o chip.txt --coupling chip.txt", "is the --coupling file"),
        ("-o link.txt --coupling chip.txt", "is the --coupling file"),
        ("-o kept.qasm", "is read-only"),
        ("-o gates.inc", "includes gates.inc"),
    ],
)
def test_no_file_is_lost(arguments, words, capsys):
    files = {"chip.txt": "0 1\n", "kept.qasm": "precious", "gates.inc": "gate g a { U(1,0,0) a; }"}
    for name, text in files.items():
        Path(name).write_text(text)
    Path("kept.qasm").chmod(0o444)
    Path("link.txt").symlink_to("chip.txt")
    Path("a.qasm").write_text('OPENQASM 2.0; include "gates.inc"; qreg q[2]; g q[0];')
    assert main(["optimize", "a.qasm", *arguments.split()]) in (1, 2)
    assert words in capsys.readouterr().err
    assert {name: Path(name).read_text() for name in files} == files
