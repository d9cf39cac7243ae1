import json
import multiprocessing
import os
import re
import signal
import struct
import subprocess
import sys
from pathlib import Path

import pytest
from qiskit import QuantumCircuit, qasm2

from qiskit_gpn.cli import pool
from qiskit_gpn.cli.arguments import make_parser
from qiskit_gpn.cli.display import as_json, as_text, error_line
from qiskit_gpn.cli.job import Failure, Job, Settings, Success
from qiskit_gpn.cli.main import main
from qiskit_gpn.files import limits
from tests.cli.circuits import clique, run
from tests.files.reading import HEAD2, HEAD3, as_qpy, read

ROOT = Path(__file__).parents[2]
MANUAL = (ROOT / "docs/command-line.md").read_text(encoding="utf-8")
COMMAND = [sys.executable, "-m", "qiskit_gpn"]
ENVIRONMENT = {**os.environ, "PYTHONPATH": str(ROOT)}


@pytest.fixture(autouse=True)
def beside_a_good_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("good.qasm").write_text(qasm2.dumps(clique()))


def test_a_notice_of_the_package_goes_to_standard_error(capfd):
    assert main(["optimize", "good.qasm", "--basis-gates", "rzz,rx,rz", "--json"]) == 0
    out, err = capfd.readouterr()
    assert json.loads(out)[0]["gpn"]["two_qubit_gates"] == 10
    assert re.search("^good.qasm: .*rzz is native", err, re.MULTILINE)
    assert os.listdir() == ["good.qasm"]


def test_one_file(capfd):
    assert main(["optimize", "good.qasm", "-o", "out.qpy", "--blocks", "--effort", "0"]) == 0
    text = capfd.readouterr().out
    rows = re.findall(r"(input|Qiskit alone|qiskit-gpn) +(\d+) +\d+", text)
    assert rows == [("input", "20"), ("Qiskit alone", "20"), ("qiskit-gpn", "14")]
    assert "Verified equivalent by Aer" in text
    assert "lower bound" in text
    assert read(Path("out.qpy").read_bytes()).count_ops()["cx"] == 14


def test_in_a_batch_each_bad_file_gets_one_line_and_the_rest_are_written(capfd, monkeypatch):
    monkeypatch.setattr(pool, "START_METHOD", "spawn")  # What a worker writes must reach `capfd`.
    wide_branch = QuantumCircuit(77, 1)
    wide_branch.if_test((0, 1), QuantumCircuit(76), range(76), [])
    before, _, after = as_qpy(wide_branch).rpartition(struct.pack("!II", 76, 0) + bytes(7))
    bad = {
        "typo.qasm": (HEAD2 + "qreg q[1];\nhh q[0];").encode(),
        "panics.qasm": b"OPENQASM 2.99999999999999999999999;\nqreg q[1];",
        "noisy.qasm3": (HEAD3 + "qubit q;\n?").encode(),
        "nested.qpy": before + struct.pack("!II", 10**9, 0) + bytes(7) + after,
    }
    for name, content in bad.items():
        Path(name).write_bytes(content)
    Path("out").mkdir()
    Path("out/typo.qasm").write_text("precious")
    names = [*bad, "missing.qasm", "good.qasm"]
    assert main(["optimize", *names, "-o", "out", "--json", "-j", "2", "--effort", "0"]) == 1
    out, err = capfd.readouterr()
    results = json.loads(out)
    assert [result["file"] for result in results] == names
    assert [result["error"] is None for result in results] == [False] * 5 + [True]
    lines = [line for line in err.splitlines() if not line.endswith("so far)")]
    assert sorted(line.split(": error: ")[0] for line in lines) == [
        "missing.qasm",
        "nested.qpy",
        "noisy.qasm3:4",
        "panics.qasm:1",
        "typo.qasm:4",
    ]
    assert sorted(os.listdir("out")) == ["good.qasm", "typo.qasm"]
    assert Path("out/typo.qasm").read_text() == "precious"


def test_a_worker_that_dies_fails_one_file_and_progress_is_told(monkeypatch):
    told = []
    others = set(multiprocessing.active_children())

    def kill_the_first(job, text):
        if not told:
            [worker] = set(multiprocessing.active_children()) - others
            worker.kill()
        told.append(text)

    monkeypatch.setattr(pool, "_QUIET_SECONDS", 0)
    jobs = [Job(Path("good.qasm"), None)] * 2
    outcomes = pool.run_jobs(jobs, Settings(effort=0, verify=False), 1, kill_the_first)
    first, second = (outcome for _, outcome in outcomes)
    assert "the worker process died" in first.reason
    assert isinstance(second, Success)
    assert any(text.startswith("compiling") for text in told)
    assert set(multiprocessing.active_children()) == others


@pytest.mark.skipif(sys.platform == "win32", reason="needs process groups and named pipes")
def test_ctrl_c_ends_the_command_and_its_worker():
    os.mkfifo("never.qasm")
    arguments = ["optimize", "good.qasm", "never.qasm", "-o", "out", "-j", "2"]
    process = subprocess.Popen(
        [*COMMAND, *arguments],
        stderr=subprocess.PIPE,
        start_new_session=True,
        env=ENVIRONMENT,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    )
    with open("never.qasm", "wb"):  # Opens once the first file is with its worker.
        os.killpg(process.pid, signal.SIGINT)
        err = process.communicate(timeout=60)[1]
    assert (process.returncode, err) == (130, b"qiskit-gpn: interrupted\n")
    assert not Path("out").exists()


def test_help_does_not_wait_for_qiskit():
    command = [sys.executable, "-X", "importtime", *COMMAND[1:], "optimize", "--help"]
    result = subprocess.run(command, capture_output=True, text=True, check=True, env=ENVIRONMENT)
    imported = set(re.findall(r"\| +([\w.]+)$", result.stderr, re.MULTILINE))
    assert "argparse" in imported
    assert not imported & {"qiskit", "numpy", "numba"}


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("--effort nan", "--effort: must be a number, 0 or more"),
        ("--seed -1", "--seed: must be a whole number"),
        ("--jobs 0", "--jobs: must be a whole number, 1 or more"),
        ("--backend fez --coupling line:5", "has its own gates"),
        ("--format qpy", "needs --output"),
        ("--eff 2", "unrecognized arguments"),
        ("other.qasm --coupling star:5", "--coupling star:5: not one of"),
    ],
)
def test_bad_options_get_one_line(arguments, words, capfd):
    assert main(["optimize", "good.qasm", *arguments.split()]) == 2
    out, err = capfd.readouterr()
    assert (out, err.count("error:"), words in err) == ("", 1, True)


def test_names_cannot_steer_the_terminal():
    job = Job(Path("é\x1b[2J\n.qasm"), None)
    assert error_line(job, Failure("no\rway", 3)) == r"é\x1b[2J\n.qasm:3: error: no\rway"
    assert as_text(job, run(as_qpy(clique(2))), blocks=False).startswith(r"é\x1b[2J\n.qasm: ")


def test_the_manual_has_every_option_key_and_limit(capsys):
    with pytest.raises(SystemExit):
        make_parser().parse_args(["optimize", "--help"])
    options = set(re.findall(r"--[a-z-]+", capsys.readouterr().out)) - {"--help"}
    keys = as_json(Job(Path("a"), None), run(as_qpy(clique(2))))
    sizes = [f"{size:,}" for size in (limits.MAX_BITS, limits.MAX_OPERATIONS, limits.MAX_NESTING)]
    wanted = [*(f"`{option}" for option in options), *(f"`{key}`" for key in keys), *sizes]
    assert [words for words in wanted if words not in MANUAL] == []
