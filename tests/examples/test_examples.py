import re
import subprocess
import sys
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[2] / "examples"


def run(folder, script, *arguments):
    command = [sys.executable, EXAMPLES / script, *map(str, arguments)]
    done = subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_maxcut_finds_the_maximum(tmp_path):
    output = run(tmp_path, "maxcut.py", "--vertices", 6, "--reps", 2)
    assert "the maximum was found" in output
    tuned, guessed = map(float, re.findall(r"cut / maximum: (\S+)", output))
    assert tuned > guessed + 0.15


def test_noisy_maxcut_compares_three_runs(tmp_path):
    pytest.importorskip("qiskit_ibm_runtime")
    pytest.importorskip("matplotlib")
    small = ["--vertices", 4, "--reps", 1, "--shots", 500, "--backend", "FakeManilaV2"]
    output = run(tmp_path, "noisy_maxcut.py", *small)
    ideal, *noisy = map(float, re.findall(r"ratio (\S+)", output))
    assert noisy == pytest.approx([ideal, ideal], abs=0.08)
    assert (tmp_path / "noisy-maxcut.png").exists()


def test_a_dask_cluster_matches_a_serial_run(tmp_path):
    pytest.importorskip("dask.distributed")
    output = run(tmp_path, "dask_sweep.py", "--instances", 3, "--vertices", 7)
    assert "identical to the serial run" in output


def test_draw_network_writes_its_picture(tmp_path):
    pytest.importorskip("matplotlib")
    assert run(tmp_path, "draw_network.py") == "network.png: 12 CX for 8 edges\n"
    assert (tmp_path / "network.png").exists()


def test_a_constrained_portfolio_keeps_its_size(tmp_path):
    output = run(tmp_path, "constrained_portfolio.py", "--assets", 6)
    assert "Assets in the sampled portfolios: [3]" in output
    ours, theirs = map(int, re.search(r"line: (\d+); Qiskit alone: (\d+)", output).groups())
    assert ours < 0.75 * theirs
