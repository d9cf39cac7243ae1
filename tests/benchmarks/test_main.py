import csv
from functools import partial

import pytest
from qiskit import QuantumCircuit

from benchmarks.cases import layer_case
from benchmarks.measure import FIGURES, measure
from benchmarks.problems import labs
from benchmarks.results import write_csv
from benchmarks.tools import OURS, STOCK, Tool
from tests.processes import quick_start_method

TRIANGLE = """OPENQASM 2.0; include "qelib1.inc"; qreg q[3];
rzz(0.1) q[0],q[1]; rzz(0.2) q[1],q[2]; rzz(0.3) q[0],q[2];"""


@pytest.fixture(autouse=True)
def quick_processes():
    quick_start_method()


def run(*arguments):
    pytest.importorskip("matplotlib")
    from benchmarks.__main__ import main

    main(list(map(str, arguments)))


def test_quick_mode_writes_results_tables_and_plots(tmp_path, capsys):
    pytest.importorskip("qiskit_ibm_runtime")
    (circuits := tmp_path / "circuits").mkdir()
    (circuits / "triangle.qasm").write_text(TRIANGLE)
    (circuits / "broken.qasm").write_text("qreg")
    run("--quick", "--output", tmp_path, "--files", circuits)
    assert "skipped broken.qasm" in capsys.readouterr().err
    for section in "layers", "circuits", "devices", "rotations", "variants", "files":
        with (tmp_path / "benchmarks/results" / f"{section}.csv").open(encoding="utf-8") as file:
            assert {r["verified"] for r in csv.DictReader(file) if r["tool"] == OURS} == {"equal"}
    page = (tmp_path / "docs/benchmarks.md").read_text(encoding="utf-8")
    assert "| files | 1 | 0.83 | " in page
    assert "Not measured" not in page
    pictures = {path.stem for path in (tmp_path / "docs/images").iterdir()}
    assert pictures == {
        "headline",
        "fitting",
        "layers",
        "devices",
        "rotations",
        "variants",
        "randomized-growth",
    }


def test_losses_and_wrong_outputs_are_reported(tmp_path):
    def row(case, tool, gates, verified=""):
        figures = {"status": "ok", "gates": gates, "depth": gates // 2, "verified": verified}
        return {"case": case, "floor": 8, "tool": tool, "setting": ""} | (
            dict.fromkeys(FIGURES) | figures
        )

    rows = [row("won", OURS, 10, "different"), row("won", STOCK, 20)]
    rows += [row("lost", OURS, 12, "equal"), row("lost", STOCK, 10)]
    rows += [row("tied", OURS, 8, "equal"), row("tied", STOCK, 8)]
    (results := tmp_path / "benchmarks/results").mkdir(parents=True)
    write_csv(results / "layers.csv", rows)
    with pytest.raises(SystemExit, match="won: qiskit-gpn: different"):
        run("--redraw", "--output", tmp_path)
    page = (tmp_path / "docs/benchmarks.md").read_text(encoding="utf-8")
    assert "| lost | gates | loss | 12 | 10 | Qiskit level 3 |" in page
    assert "| tied | gates | tie at the floor | 8 | 8 | Qiskit level 3 |" in page
    assert "| won | gates |" not in page
    assert "| layers | 3 | 1.00 | 1.00 | 1.00 |  | 1 different, 2 equal |" in page


def test_more_signal_is_better_and_a_missing_figure_is_owned_up_to(tmp_path):
    def row(problem, tool, signal):
        figures = {"status": "ok", "signal": signal, "gates": 9 + (tool == STOCK), "depth": 5}
        names = {"case": f"Chip, {problem}", "tool": tool, "setting": ""}
        return names | dict.fromkeys(FIGURES) | figures

    ours, stock = (0.9, 0.5, 0.2), (0.8, 0.6, "")
    rows = [row(i, tool, x[i]) for i in range(3) for tool, x in ((OURS, ours), (STOCK, stock))]
    (results := tmp_path / "benchmarks/results").mkdir(parents=True)
    write_csv(results / "devices.csv", rows)
    run("--redraw", "--output", tmp_path)
    page = (tmp_path / "docs/benchmarks.md").read_text(encoding="utf-8")
    assert "| Chip | 0.50 | 0.70 (2 of 3) |" in page
    assert "| Chip, 1 | signal | loss | 0.5 | 0.6 | Qiskit level 3 |" in page
    assert "| Chip, 0 | signal |" not in page


def spin(_):
    while True:
        pass


def drop_everything(case):
    return QuantumCircuit(case.circuit.num_qubits)


def test_a_run_is_limited_and_ours_is_verified():
    case = partial(layer_case, labs(4))
    assert measure(Tool("slow", spin), case, 0.1)["status"] == "timeout"
    assert measure(Tool(OURS, drop_everything), case, 30)["verified"] == "different"
