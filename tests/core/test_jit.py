import os
import runpy
import subprocess
import sys

import numba
import pytest

from qiskit_gpn.core.kernels import jit

NOTICE = "compiling its search kernels"
# The notice is for this package's kernels, so these small ones say that they belong to it.
KERNELS = """
from qiskit_gpn.core.kernels.jit import run_kernel

def twice(x):
    return 2 * x

def thrice(x):
    return 3 * x

twice.__module__ = thrice.__module__ = "qiskit_gpn.core"
assert run_kernel(twice, 1, compiled=True) + run_kernel(thrice, 1, compiled=True) == 5
"""


def run(*arguments, **environment):
    inherited = {name: value for name, value in os.environ.items() if "NUMBA" not in name}
    done = subprocess.run(
        [sys.executable, *arguments],
        env=inherited | environment,
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 0, done.stderr
    return done.stderr


@pytest.fixture
def script(tmp_path):
    """A file in place of the folder for the cache makes it unwritable, even for root."""
    (tmp_path / "__pycache__").touch()
    (tmp_path / "kernels.py").write_text(KERNELS)
    return tmp_path / "kernels.py"


@pytest.fixture
def run_afresh(tmp_path, monkeypatch, caplog):
    """Each run defines its kernels anew, so it finds them in the cache on disk or not at all."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(jit, "uncached_kernels", set())
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.syspath_prepend(tmp_path)

    def names_defined_by(script):
        jit._say_compiling.cache_clear()
        caplog.clear()
        sys.modules.pop("helper", None)
        return runpy.run_path(str(script))

    return names_defined_by


@pytest.mark.skipif(sys.platform != "linux", reason="moves the user's cache with XDG_CACHE_HOME")
def test_a_read_only_install_compiles_once_into_the_users_cache(script, tmp_path):
    home = str(tmp_path / "cache")
    assert run(script, XDG_CACHE_HOME=home).count(NOTICE) == 1
    assert NOTICE not in run(script, XDG_CACHE_HOME=home)


def test_kernels_work_with_nowhere_to_cache_them(script):
    assert NOTICE in run(script, XDG_CACHE_HOME=str(script / "cache"))


def test_small_perfect_sparse_and_effortless_jobs_never_import_numba():
    code = """
import sys, rustworkx as rx, qiskit_gpn as gpn
for objective in ("size", "depth"):
    gpn.synthesize(rx.undirected_gnm_random_graph(14, 40, seed=1), objective=objective)
    gpn.synthesize(rx.generators.heavy_hex_graph(9), objective=objective)
    gpn.synthesize(rx.undirected_gnp_random_graph(50, 0.3, seed=1), objective=objective, effort=0)
gpn.synthesize(rx.generators.complete_graph(60))
print("numba" in sys.modules, "qiskit" in sys.modules, file=sys.stderr)
"""
    assert run("-c", code).split() == ["False", "False"]


@pytest.mark.parametrize("edit", [("2 * x", "20 * x"), ("SHIFT = 0", "SHIFT = 18")])
def test_a_cached_kernel_does_not_outlive_a_change_to_its_helper(tmp_path, run_afresh, edit):
    helper, script = tmp_path / "helper.py", tmp_path / "kernel.py"
    helper.write_text("SHIFT = 0\ndef scale(x):\n    return 2 * x + SHIFT\n")
    script.write_text(
        "from helper import scale\nfrom qiskit_gpn.core.kernels.jit import run_kernel\n"
        "def kernel(x):\n    return scale(x)\n"
        "result = run_kernel(kernel, 1, compiled=True)\n"
    )
    assert run_afresh(script)["result"] == 2
    assert list(tmp_path.glob("cache/*/*.nbi"))
    helper.write_text(helper.read_text().replace(*edit))
    assert run_afresh(script)["result"] == 20


@pytest.mark.parametrize(
    ("files", "damage"), [("*.nbi", lambda data: data[:100]), ("*.nbc", lambda data: bytes(99))]
)
def test_a_damaged_cache_mends_itself(script, tmp_path, run_afresh, caplog, damage, files):
    run_afresh(script)
    for path in (tmp_path / "cache").rglob(files):
        path.write_bytes(damage(path.read_bytes()))
    run_afresh(script)
    assert NOTICE in caplog.text
    run_afresh(script)
    assert NOTICE not in caplog.text


def test_the_result_is_the_same_with_numba_switched_off(capsys):
    code = """
import sys, qiskit_gpn as gpn
from itertools import combinations
from qiskit.quantum_info import SparsePauliOp
from qiskit.transpiler import CouplingMap
line = CouplingMap.from_line(10)
for size, step, coupling in ((2, 2, line), (3, 6, line)):
    terms = [("Z" * size, term, 1) for term in list(combinations(range(10), size))[::step]]
    circuit = gpn.qaoa_circuit(SparsePauliOp.from_sparse_list(terms, 10))
    options = {"basis_gates": ["cx", "u"], "coupling_map": coupling, "effort": 0.002}
    print(gpn.generate_pass_manager(0, **options).run(circuit).count_ops()["cx"], file=sys.stderr)
"""
    exec(code, {})
    assert run("-c", code, NUMBA_DISABLE_JIT="1").split() == capsys.readouterr().err.split()[-2:]
