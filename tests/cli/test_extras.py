"""The picture, and the command that compiles the kernels."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest
from qiskit import qasm2, qpy

import qiskit_gpn as gpn
from qiskit_gpn.cli import warm_up
from qiskit_gpn.cli.main import main
from qiskit_gpn.core.kernels import jit
from tests.cli.circuits import clique


@pytest.fixture
def source(tmp_path):
    pytest.importorskip("matplotlib")
    (path := tmp_path / "in.qasm").write_text(qasm2.dumps(clique(4)))
    return path


def test_a_plot_is_written_beside_the_result(source):
    plot, result = source.with_name("chip.PNG"), source.with_name("out.qasm")
    assert (
        main(
            [
                "optimize",
                str(source),
                "--coupling",
                "grid:2x3",
                "--plot",
                str(plot),
                "-o",
                str(result),
            ]
        )
        == 0
    )
    assert plot.read_bytes().startswith(b"\x89PNG")
    assert result.exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--plot x.png", "needs --backend or --coupling"),
        ("--coupling line:4 --plot x.gif", ".png, .svg or .pdf"),
        ("--coupling line:4 --plot nowhere/x.png", "folder does not exist"),
        ("--coupling line:4 --plot x.svg -o x.svg", "a file of its own"),
        ("other.qasm --coupling line:4 --plot x.png", "takes one file"),
    ],
)
def test_a_plot_that_cannot_be_made_is_refused_at_once(source, capsys, arguments, message):
    assert main(["optimize", str(source), *arguments.split()]) == 2
    assert message in capsys.readouterr().err


def test_a_file_of_several_circuits_gets_no_plot(source, capsys):
    with source.open("wb") as file:
        qpy.dump([clique(3), clique(4)], file)
    plot = source.with_name("x.png")
    assert main(["optimize", str(source), "--coupling", "line:4", "--plot", str(plot)]) == 1
    assert "--plot draws one" in capsys.readouterr().err
    assert not plot.exists()


def test_warming_up_runs_every_kernel(monkeypatch, caplog):
    caplog.set_level("WARNING", "qiskit_gpn")  # The command changes it, and this puts it back.
    package = Path(gpn.__file__).parent
    trees = (ast.parse(path.read_text(encoding="utf-8")) for path in package.rglob("*.py"))
    calls = (node for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Call))
    kernels = sum(getattr(call.func, "id", "") == "run_kernel" for call in calls)
    used, dispatcher = set(), jit._dispatcher
    monkeypatch.setattr(jit, "_dispatcher", lambda kernel: used.add(kernel) or dispatcher(kernel))
    monkeypatch.setenv("QISKIT_NUM_PROCS", "1")
    assert main(["warm-up"]) == 0
    assert len(used) == kernels


def test_warming_up_shares_its_work_among_processes(monkeypatch, capsys):
    monkeypatch.setattr(warm_up, "thread_count", lambda: 2)
    monkeypatch.setattr(warm_up, "JOBS", dict.fromkeys(["graphs", "higher-order terms"]))
    assert main(["warm-up"]) == 0  # This process has no jobs to run under those names.
    assert capsys.readouterr().out == "The kernels are in numba's cache.\n"


def test_warming_up_tells_its_progress_and_a_kill_leaves_no_worker_behind():
    code = "from qiskit_gpn.cli import warm_up as w; w.thread_count = lambda: 2; w.warm_up()"
    process = subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE)
    lines = {process.stdout.readline().decode().strip() for _ in range(2)}
    process.kill()
    process.communicate(timeout=60)  # The pipe stays open for as long as a worker lives.
    assert lines == {f"Compiling the kernels for {name}" for name in list(warm_up.JOBS)[:2]}
