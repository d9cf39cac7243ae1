"""The process is the user's."""

import ctypes
import gc
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from qiskit.circuit import Gate
from qiskit.transpiler import CouplingMap

import qiskit_gpn as gpn
from qiskit_gpn.core.work import workers
from qiskit_gpn.planning import planner
from tests.circuits import CZ, clique, qaoa, run_pass
from tests.oracles import assert_equal
from tests.transpiler.entries import init, preset

LINE = {"basis_gates": CZ, "coupling_map": CouplingMap.from_line(6)}


class DeadlineError(Exception):
    pass


@pytest.fixture
def while_planning(monkeypatch):
    """Call the function in the midst of our attempt, with the fallback switched on."""
    monkeypatch.setenv("QISKIT_GPN_STRICT", "0")
    read = planner.read_program

    def arrange(function):
        def reading(*arguments, **options):
            function()
            return read(*arguments, **options)

        monkeypatch.setattr(planner, "read_program", reading)

    return arrange


@pytest.mark.parametrize("kind", [TimeoutError, DeadlineError, RuntimeError, ValueError])
@pytest.mark.parametrize("entry", [preset, init, lambda circuit, **_: run_pass(circuit)])
def test_what_a_signal_handler_raises_reaches_the_caller(kind, entry, while_planning):
    def expire(*_):
        raise kind("too late")

    while_planning(lambda: signal.raise_signal(signal.SIGTERM))
    previous = signal.signal(signal.SIGTERM, expire)
    try:
        with pytest.raises(kind, match="too late"):
            entry(qaoa(clique(5)), **LINE)
    finally:
        signal.signal(signal.SIGTERM, previous)


@pytest.mark.skipif(sys.implementation.name != "cpython", reason="uses CPython's API")
def test_what_another_thread_raises_in_ours_reaches_the_caller(while_planning):
    arguments = ctypes.c_ulong(threading.get_ident()), ctypes.py_object(DeadlineError)
    sender = threading.Timer(0.05, ctypes.pythonapi.PyThreadState_SetAsyncExc, arguments)
    while_planning(lambda: (sender.start(), sender.join()))
    with pytest.raises(DeadlineError):
        preset(qaoa(clique(5)), **LINE)


def test_a_timeout_in_a_gates_definition_is_not_taken_for_an_opaque_gate(monkeypatch):
    class Slow(Gate):
        def _define(self):
            raise TimeoutError

    monkeypatch.setenv("QISKIT_GPN_STRICT", "0")
    circuit = qaoa(clique(4))
    circuit.append(Slow("slow", 2, []), [0, 1])
    with pytest.raises(TimeoutError):
        run_pass(circuit)


def test_the_garbage_collector_stays_on(while_planning):
    seen = []
    while_planning(lambda: seen.append(gc.isenabled()))
    preset(qaoa(clique(5)), **LINE)
    assert seen == [True]


def test_a_manager_may_be_shared_by_threads():
    manager = gpn.generate_pass_manager(1, effort=0, **LINE)
    circuits = [qaoa(clique(n)) for n in (3, 4, 5)] * 4
    with ThreadPoolExecutor(4) as pool:
        for circuit, result in zip(circuits, pool.map(manager.run, circuits), strict=True):
            assert result.layout is not None
            assert_equal(circuit, result)


@pytest.mark.parametrize(
    ("environment", "settings", "threads"),
    [
        ({}, "", 8),
        ({"RAYON_NUM_THREADS": "3"}, "", 3),
        ({"RAYON_NUM_THREADS": "0"}, "", 8),
        ({"QISKIT_NUM_PROCS": "2"}, "", 2),
        ({"QISKIT_PARALLEL": "false"}, "", 1),
        ({"QISKIT_IN_PARALLEL": "TRUE"}, "", 1),
        ({"QISKIT_IN_PARALLEL": "TRUE", "QISKIT_FORCE_THREADS": "TRUE"}, "", 8),
        ({}, "num_processes = 4", 4),
        ({}, "parallel = false", 1),
    ],
)
def test_our_threads_follow_qiskits_settings(environment, settings, threads, monkeypatch, tmp_path):
    (tmp_path / "settings.conf").write_text(f"[default]\n{settings}\n")
    for name in ("RAYON_NUM_THREADS", "QISKIT_NUM_PROCS", "QISKIT_PARALLEL", "QISKIT_IN_PARALLEL"):
        monkeypatch.delenv(name, raising=False)
    for name, value in (environment | {"QISKIT_SETTINGS": str(tmp_path / "settings.conf")}).items():
        monkeypatch.setenv(name, value)
    counts = set()
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(8), raising=False)
    monkeypatch.setattr(
        workers, "ThreadPoolExecutor", lambda n, _: counts.add(n) or ThreadPoolExecutor(1)
    )
    preset(qaoa(clique(5)), 0, effort=0.01, **LINE)
    assert counts == {threads}
