"""Run one tool on one case, in a process of its own and under a limit on its CPU time."""

import multiprocessing
import os
import signal
import time
from collections.abc import Callable
from multiprocessing.connection import Connection

from numba.core import event
from qiskit import QuantumCircuit

import qiskit_gpn as gpn
from benchmarks.cases import Case, NotApplicableError
from benchmarks.memory import peak_megabytes
from benchmarks.tools import Tool, is_ours
from qiskit_gpn.cli.cost import cost_of
from qiskit_gpn.files.errors import describe
from qiskit_gpn.files.placement import StoredLayout, with_placement

Row = dict[str, object]
FIGURES = ("status", "signal", "error", "gates", "depth", "seconds", "peak MB", "verified", "note")

_VERIFY_SECONDS, _PEER_VERIFY_SECONDS, _COMPILE_SECONDS = 120, 10, 300
_LIBRARIES = ["pytket.extensions.qiskit", "pyzx", "qiskit_ibm_runtime.fake_provider"]
_CONTEXT = multiprocessing.get_context("forkserver")
# Each run then starts at once, and no tool is charged for its imports. Missing ones are skipped.
_CONTEXT.set_forkserver_preload([__name__, "qiskit_gpn.transpiler.preset", *_LIBRARIES])


class _Compilation(event.Listener):
    """Notices that numba missed its cache, and lifts the time limit so that it can fill it."""

    happened = False

    def on_start(self, _: event.Event) -> None:
        self.happened = True
        signal.setitimer(signal.ITIMER_PROF, _COMPILE_SECONDS)

    def on_end(self, _: event.Event) -> None:
        """The start says enough."""


def measure(tool: Tool, make_case: Callable[[], Case], seconds: float) -> Row:
    """`status` is "ok", "timeout", "n/a", "missing" (not installed) or "failed"."""
    row = _measure_once(tool, make_case, seconds)
    if row.pop("compiled", False):  # That happens once an installation, so it is not timed.
        row = _measure_once(tool, make_case, seconds)
        row.pop("compiled", None)
    return row


def _measure_once(tool: Tool, make_case: Callable[[], Case], seconds: float) -> Row:
    receiver, sender = _CONTEXT.Pipe(duplex=False)
    process = _CONTEXT.Process(target=_run, args=(tool, make_case, seconds, sender))
    process.start()
    sender.close()
    row: Row = {}
    try:
        # A tool that hangs uses no CPU time, so there is a generous limit on the clock too.
        while receiver.poll(10 * max(seconds, _VERIFY_SECONDS)):
            row.update(receiver.recv())
    except EOFError:
        process.join()
    finally:
        process.kill()
        process.join()
        receiver.close()
    if row:
        return row
    if process.exitcode == -signal.SIGPROF:
        return {"status": "timeout", "note": f"over {seconds:g} s"}
    return {"status": "failed", "note": f"exit code {process.exitcode}"}


def _run(tool: Tool, make_case: Callable[[], Case], seconds: float, sender: Connection) -> None:
    try:
        case, compilation = make_case(), _Compilation()
        event.register("numba:compile", compilation)
        memory, start = peak_megabytes(), _cpu_seconds()
        signal.setitimer(signal.ITIMER_PROF, seconds)  # Its signal ends the process.
        compiled = tool.compile(case)
        signal.setitimer(signal.ITIMER_PROF, _VERIFY_SECONDS)
        spent = {
            "compiled": compilation.happened,
            "seconds": round(_cpu_seconds() - start, 2),
            "peak MB": round(peak_megabytes() - memory),
        }
        sender.send({"status": "ok", **spent, **_figures(compiled, case)})
        if is_ours(tool.name) or (case.problem and case.target and case.problem.is_graph):
            sender.send({"verified": "undecided", "note": "the check ran out of time"})
            verdict = _verdict(tool, case, compiled)
            sender.send({"verified": verdict.status, "note": "" if verdict else verdict.reason})
    except Exception as error:
        statuses = {NotApplicableError: "n/a", ModuleNotFoundError: "missing"}
        sender.send({"status": statuses.get(type(error), "failed"), "note": describe(error)[:200]})


def _cpu_seconds() -> float:
    times = os.times()
    return time.process_time() + times.children_user + times.children_system


def _verdict(tool: Tool, case: Case, compiled: QuantumCircuit) -> gpn.Equivalence:
    """Another router is held only to the right measured bits from |0...0>, on any qubits."""
    if is_ours(tool.name):
        return gpn.verify_equivalence(case.circuit, compiled)
    ends = {
        compiled.find_bit(s.clbits[0]).index: compiled.find_bit(s.qubits[0]).index
        for s in compiled.data
        if s.name == "measure"
    }
    wires = [ends[bit] for bit in sorted(ends)]
    placed = with_placement(compiled, StoredLayout.padded(wires, wires, compiled.num_qubits))
    signal.setitimer(signal.ITIMER_PROF, _PEER_VERIFY_SECONDS)
    return gpn.verify_equivalence(case.circuit, placed, preserve="state")


def _figures(circuit: QuantumCircuit, case: Case) -> Row:
    cost = cost_of(circuit)
    row: Row = {"gates": cost.two_qubit_gates, "depth": cost.two_qubit_depth}
    if case.target is not None and case.target.qubit_properties:
        row["error"] = f"{gpn.expected_error(circuit, case.target).total:.3f}"
    if (kept := case.signal_of(circuit)) is not None:
        row["signal"] = f"{kept:.3f}"
    return row
