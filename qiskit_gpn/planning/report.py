"""What became of each block, for people and for scripts."""

import html
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

from qiskit_gpn.core.signal.result import ExpectedSignal
from qiskit_gpn.core.timeline import ExpectedError

REPORT = "gpn_report"
"""The key of the report in the property set."""

_WEAK_SIGNAL = "This circuit is too noisy to give much of a signal: it keeps under 20% of the cost."
_SELDOM_CLEAN = "This circuit is too noisy for exact results: under 1 run in 100 is free of faults."
_REMEDIES = "Try fewer layers, a smaller problem or another device."
_FIT = "Try fewer layers, or gpn.fit_to_device, which runs only the terms that the chip can carry."

_HEADINGS = ("block", "qubits", "terms", "before", "after", "lower bound", "method")


@dataclass(frozen=True)
class BlockReport:
    """Counts are in the target's two-qubit gates. `reason` says why a block was left alone."""

    qubits: int
    terms: int
    before: int
    after: int
    lower_bound: int
    method: str | None = None
    reason: str | None = None


@dataclass(frozen=True)
class Report:
    """What became of a circuit, as `property_set["gpn_report"]`. Print it, or show it in Jupyter.

    Attributes:
        blocks: A row for each cost layer, or other part that can be rebuilt.
        note: How the result compares with that of Qiskit alone.
        advice: What a user who gained nothing might try. It is logged too.
        failures: A line for each attempt of ours that raised, and was left out.
        expected_error: The result's, on a calibrated target. Otherwise None.
        qiskit_expected_error: The same for Qiskit alone.
        expected_signal: The result's, for QAOA on a calibrated target. Otherwise None, as it also
            is for a circuit that `gpn.expected_signal` cannot read.
        qiskit_expected_signal: The same for Qiskit alone.
    """

    blocks: tuple[BlockReport, ...] = ()
    note: str = ""
    advice: str = ""
    failures: tuple[str, ...] = ()
    expected_error: ExpectedError | None = None
    qiskit_expected_error: ExpectedError | None = None
    expected_signal: ExpectedSignal | None = None
    qiskit_expected_signal: ExpectedSignal | None = None

    def to_dicts(self) -> list[dict[str, Any]]:
        """For each row: qubits, terms, before, after, lower_bound, method and reason."""
        return [asdict(block) for block in self.blocks]

    def __str__(self) -> str:
        lines = self._table() if self.blocks else []
        return "\n".join([*lines, *self._remarks()])

    def _repr_html_(self) -> str:
        head, *body = self._rows()
        rows = "".join(_html_row("td", row) for row in body)
        table = f"<table><thead>{_html_row('th', head)}</thead><tbody>{rows}</tbody></table>"
        remarks = "<br/>".join(map(html.escape, self._remarks()))
        # These classes keep MathJax from reading a dollar sign in a user's name as mathematics.
        content = f"{table * bool(body)}<p>{remarks}</p>"
        return f'<div class="tex2jax_ignore mathjax_ignore">{content}</div>'

    def _remarks(self) -> list[str]:
        lines = [] if self.blocks or self.failures else ["No phase-polynomial block was found."]
        return [*lines, *self.note.splitlines(), *self._errors(), *self.failures]

    def _errors(self) -> list[str]:
        if self.expected_error is None:
            return []
        ours, theirs = self.expected_error, self.qiskit_expected_error
        lines = [f"Expected error: {ours}", f"  Qiskit alone: {theirs}"]
        if (kept := self.expected_signal) is not None:
            alone = self.qiskit_expected_signal or "unknown"
            lines.append(f"Expected signal: {kept} of the noiseless cost. Qiskit alone: {alone}")
        return lines + noise_warnings(ours, kept)

    def _rows(self) -> list[tuple[object, ...]]:
        rows: list[tuple[object, ...]] = [_HEADINGS]
        for i, block in enumerate(self.blocks, 1):
            outcome = block.method or f"left alone: {block.reason}"
            counts = block.qubits, block.terms, block.before, block.after, block.lower_bound
            rows.append((i, *counts, outcome))
        return rows

    def _table(self) -> list[str]:
        rows = self._rows()
        widths = [max(len(str(row[k])) for row in rows) for k in range(len(_HEADINGS) - 1)]
        return ["  ".join([*map(str.rjust, map(str, row), widths), str(row[-1])]) for row in rows]


def _html_row(tag: str, cells: Sequence[object]) -> str:
    """The cells bring their own spacing, as some viewers give a bare table none."""
    style = "padding: 0.2em 0.7em; text-align: right"
    inside = (f'<{tag} style="{style}">{html.escape(str(cell))}</{tag}>' for cell in cells)
    return f"<tr>{''.join(inside)}</tr>"


def noise_warnings(error: ExpectedError, signal: ExpectedSignal | None) -> list[str]:
    """QAOA's mean cost survives many faults, so it is judged by its signal if that is known."""
    if signal is None:
        return [f"{_SELDOM_CLEAN} {_REMEDIES}"] * error.is_too_noisy
    return [f"{_WEAK_SIGNAL} {_FIT}"] * signal.is_weak


class NotApplicable(Exception):
    """An attempt has nothing to offer this circuit. It is no fault, and needs no warning."""


def discarded(report: Report, reason: str) -> Report:
    """The same blocks, after all left alone."""
    blocks = (
        replace(block, after=block.before, method=None, reason=block.reason or reason)
        for block in report.blocks
    )
    return replace(report, blocks=tuple(blocks))
