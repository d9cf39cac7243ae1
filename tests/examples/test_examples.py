import re
from pathlib import Path

import pytest

from tests.processes import quick_start_method, run_script

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")

    def output_of(script, *arguments):
        run_script(EXAMPLES / script, *arguments)
        return capsys.readouterr().out

    return output_of


def test_maxcut_finds_the_maximum(run):
    output = run("maxcut.py", "--vertices", 6, "--reps", 2)
    assert "the maximum was found" in output
    tuned, guessed = map(float, re.findall(r"cut / maximum: (\S+)", output))
    assert tuned > guessed + 0.15


def test_noisy_maxcut_compares_three_runs(run, tmp_path):
    pytest.importorskip("qiskit_ibm_runtime")
    pytest.importorskip("matplotlib")
    small = ["--vertices", 4, "--reps", 1, "--shots", 500, "--backend", "FakeManilaV2"]
    output = run("noisy_maxcut.py", *small)
    ideal, *noisy = map(float, re.findall(r"ratio (\S+)", output))
    assert noisy == pytest.approx([ideal, ideal], abs=0.08)
    assert (tmp_path / "noisy-maxcut.png").exists()


def test_a_dask_cluster_matches_a_serial_run(run):
    pytest.importorskip("dask.distributed")
    import dask

    with dask.config.set({"distributed.worker.multiprocessing-method": quick_start_method()}):
        output = run("dask_sweep.py", "--instances", 2, "--vertices", 7)
    assert "identical to the serial run" in output


def test_draw_network_writes_its_picture(run, tmp_path):
    pytest.importorskip("matplotlib")
    assert run("draw_network.py") == "network.png: 12 CX for 8 edges\n"
    assert (tmp_path / "network.png").exists()


def test_a_constrained_portfolio_keeps_its_size(run):
    output = run("constrained_portfolio.py", "--assets", 5)
    assert "Assets in the sampled portfolios: [2]" in output
    ours, theirs = map(int, re.search(r"line: (\d+); Qiskit alone: (\d+)", output).groups())
    assert ours < 0.75 * theirs
