"""Compile every kernel, by running a small problem that needs it."""

import logging
import multiprocessing
import signal
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from itertools import combinations
from random import Random
from typing import Any

from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import SparsePauliOp
from qiskit.transpiler import CouplingMap

from qiskit_gpn.cli.pool import START_METHOD
from qiskit_gpn.cli.worker import end_with_parent
from qiskit_gpn.core.kernels.jit import uncached_kernels
from qiskit_gpn.core.work.workers import thread_count
from qiskit_gpn.fitting.fit import fit_to_device
from qiskit_gpn.qaoa import qaoa_circuit
from qiskit_gpn.transpiler.preset import generate_pass_manager

_N = 20
_PAIRS = Random(0).sample(list(combinations(range(_N), 2)), 80)
_TRIPLES = Random(0).sample(list(combinations(range(_N), 3)), 100)


def warm_up() -> int:
    """The exit status, which is 1 if the kernels could not be kept."""
    if (workers := min(thread_count(), len(JOBS))) == 1:
        are_kept = list(map(_run_job, JOBS))
    else:
        # numba compiles one kernel at a time in a process.
        context = multiprocessing.get_context(START_METHOD)
        with ProcessPoolExecutor(workers, context, _start) as pool:
            are_kept = list(pool.map(_run_job, JOBS))
    if not all(are_kept):
        print(
            "qiskit-gpn: error: no folder is writable; set NUMBA_CACHE_DIR to one", file=sys.stderr
        )
        return 1
    print("The kernels are in numba's cache.")
    return 0


def _start() -> None:
    """A worker ends in silence, both on Ctrl-C and when the command is killed."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    end_with_parent()


def _run_job(name: str) -> bool:
    """Whether its kernels are now in the cache."""
    logging.getLogger("qiskit_gpn").setLevel(logging.ERROR)
    # The line goes out in one piece, as another worker may be writing too.
    print(f"Compiling the kernels for {name}\n", end="", flush=True)
    JOBS[name]()
    return not uncached_kernels


def _compile(terms: Sequence[Sequence[int]], **options: Any) -> None:
    cost = SparsePauliOp.from_sparse_list([("Z" * len(term), term, 1) for term in terms], _N)
    for objective in ("size", "depth"):
        manager = generate_pass_manager(1, basis_gates=["cx", "u"], objective=objective, **options)
        manager.run(qaoa_circuit(cost))


def _on_chips() -> None:
    line = CouplingMap.from_line(_N)
    _compile(_PAIRS, effort=0.05, coupling_map=line)
    weighted = [(u, v, u + v) for u, v in combinations(range(_N // 2), 2)]
    chip = GenericBackendV2(_N, coupling_map=line, seed=0)
    generate_pass_manager(1, chip, effort=0.05).run(qaoa_circuit(weighted))
    fit_to_device(weighted, chip, optimization_level=1, effort=0.05)


def _rotations() -> None:
    """With a layout given, this needs none of the kernels that another process is compiling."""
    line, layout = CouplingMap.from_line(_N), list(range(_N))
    _compile(_TRIPLES, effort=0.02, coupling_map=line, initial_layout=layout)


JOBS: dict[str, Callable[[], None]] = {
    "routing and fitting": _on_chips,
    "rotations": _rotations,
    "higher-order terms": lambda: _compile(_TRIPLES, effort=0.2),
    "graphs": lambda: _compile(_PAIRS, effort=0.2),
}
"""In an order that lets two workers end together."""
