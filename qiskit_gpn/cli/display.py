"""Outcomes as text for people and as JSON for scripts."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from qiskit_gpn.cli.job import Failure, Job, Success, Summary

_FORMAT_NAMES = {"qasm2": "OpenQASM 2", "qasm3": "OpenQASM 3", "qpy": "QPY"}
_METHOD_NAMES = {"aer": "Aer"}
_ERROR_HEADINGS = {
    "total": "expected error",
    "two_qubit_gates": "from 2q gates",
    "one_qubit_gates": "1q gates",
    "readout": "readout",
    "idling": " idling",
}
_LONGEST_REASON, _BAR_LENGTH = 400, 40


def printable(text: object) -> str:
    """One line that a terminal shows as it is, whatever a file or its name contains."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(text))


def error_line(job: Job, failure: Failure) -> str:
    where = job.source if failure.line is None else f"{job.source}:{failure.line}"
    reason = failure.reason
    if len(reason) > _LONGEST_REASON:
        reason = f"{reason[: _LONGEST_REASON // 2]} ... {reason[-_LONGEST_REASON // 2 :]}"
    return printable(f"{where}: error: {reason}")


def as_text(job: Job, success: Success, *, blocks: bool) -> str:
    summary = success.summary
    qubits = f"{summary.qubits} qubit{'s' * (summary.qubits != 1)}"
    details = [
        *_signals(summary),
        *_costs(summary),
        _saving(summary, blocks),
        *_errors(summary),
        _verification(summary),
    ]
    if summary.layout is not None:
        details += [f"{key.capitalize()} layout: {wires}" for key, wires in summary.layout.items()]
    details += [f"Note: {note}" for note in summary.notes]
    if summary.output_format is not None:
        details.append(f"Wrote {job.destination} ({_FORMAT_NAMES[summary.output_format]})")
    if blocks:
        details += ["", *success.block_table.split("\n")]
    source = str(job.source)
    if (position := summary.circuit) is not None:
        source += f", circuit {position.number} of {position.count} ({position.name})"
    title = f"{source}: {_FORMAT_NAMES[summary.input_format]}, {qubits}, for {summary.target}"
    return "\n".join(map(printable, [title, *(f"  {line}".rstrip() for line in details)]))


def as_json(job: Job, outcome: Success | Failure) -> dict[str, Any]:
    if isinstance(outcome, Failure):
        return {"file": str(job.source), "output": None, "error": asdict(outcome)}
    output = None if job.destination is None else str(job.destination)
    return {"file": str(job.source), "output": output, "error": None, **asdict(outcome.summary)}


def totals(outcomes: Sequence[Success | Failure], files: int) -> str:
    """There is an outcome for each circuit that compiled, and for each file that did not."""
    done = [outcome.summary for outcome in outcomes if isinstance(outcome, Success)]
    before, stock, ours = (
        sum(getattr(summary, row).two_qubit_gates for summary in done)
        for row in ("input", "qiskit", "gpn")
    )
    compiled = files - (len(outcomes) - len(done))
    circuits = "" if len(done) == compiled else f" ({len(done)} circuits)"
    return (
        f"{compiled} of {files} files compiled{circuits}. Two-qubit gates: input {before},"
        f" Qiskit alone {stock}, qiskit-gpn {ours}"
    )


def _costs(summary: Summary) -> list[str]:
    rows = {"input": summary.input, "Qiskit alone": summary.qiskit, "qiskit-gpn": summary.gpn}
    return [
        f"{'':12}  two-qubit gates  two-qubit depth",
        *(f"{n:12}  {c.two_qubit_gates:15}  {c.two_qubit_depth:15}" for n, c in rows.items()),
    ]


def _errors(summary: Summary) -> list[str]:
    if summary.expected_error is None:
        return []
    rows = {
        "Qiskit alone": summary.expected_error["qiskit"],
        "qiskit-gpn": summary.expected_error["gpn"],
    }
    lines = ["", f"{'':12}  " + "  ".join(_ERROR_HEADINGS.values())]
    for name, parts in rows.items():
        cells = (f"{parts[key]:{len(title)}.3f}" for key, title in _ERROR_HEADINGS.items())
        lines.append(f"{name:12}  " + "  ".join(cells))
    return [*lines, ""]


def _signals(summary: Summary) -> list[str]:
    if summary.expected_signal is None:
        return []
    lines = ["Expected signal, the share of the noiseless cost that the samples keep:"]
    for title, name in (("Qiskit alone", "qiskit"), ("qiskit-gpn", "gpn")):
        share = summary.expected_signal[name]
        lines.append(f"{title:12}  {'unknown' if share is None else _bar(share)}")
    return [*lines, ""]


def _bar(share: float) -> str:
    return f"{share:.3f}  [{'#' * round(share * _BAR_LENGTH):.<{_BAR_LENGTH}}]"


def _saving(summary: Summary, blocks: bool) -> str:
    stock, ours = summary.qiskit.two_qubit_gates, summary.gpn.two_qubit_gates
    if ours < stock:
        return f"Saved {stock - ours} of Qiskit's {stock} two-qubit gates ({1 - ours / stock:.0%})"
    return "Saved no two-qubit gates over Qiskit alone" + ("" if blocks else "; --blocks says why")


def _verification(summary: Summary) -> str:
    verdict = summary.verification
    if verdict is None:
        return "Not verified: --no-verify was given"
    if verdict["status"] != "equal":
        return f"Not verified ({verdict['status']}): {verdict['reason']}"
    method = _METHOD_NAMES.get(verdict["method"], verdict["method"])
    return f"Verified equivalent by {method}: {verdict['reason']}"
