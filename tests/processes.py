"""Ways to spare a test the seconds that a new process takes to import Qiskit."""

import multiprocessing
import runpy
import sys
from unittest.mock import patch

_PRELOADED = [
    "benchmarks.measure",
    "qiskit_gpn.cli.optimize",
    "qiskit_ibm_runtime.fake_provider",
]


def quick_start_method():
    """Its processes are forked from one that has done the imports, and write to that one's output.

    A test of what a process writes there must start it in the usual way.
    """
    if "forkserver" not in multiprocessing.get_all_start_methods():
        return "spawn"
    from multiprocessing import forkserver

    forkserver.set_forkserver_preload(_PRELOADED)
    forkserver.ensure_running()  # It finds `benchmarks` only until a test changes the folder.
    return "forkserver"


def run_script(path, *arguments):
    """As `python path arguments` would, but in this process."""
    argv, folders = [str(path), *map(str, arguments)], [str(path.parent), *sys.path]
    with patch.object(sys, "argv", argv), patch.object(sys, "path", folders):
        runpy.run_path(str(path), run_name="__main__")
