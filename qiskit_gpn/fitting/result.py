"""What `fit_to_device` returns, and its account for people."""

import html
from collections import Counter
from dataclasses import dataclass

import numpy as np
from qiskit import QuantumCircuit
from qiskit.quantum_info import SparsePauliOp

from qiskit_gpn.planning.report import Report

_KINDS = "one-body", "two-body", "longer"
_FEW = 1.0  # With fewer couplings than this for each variable, they form little more than a forest.


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """A circuit for part of a cost. Print it, or show it in Jupyter, for a short account.

    Every share is one of the mean cost that QAOA for the whole problem reaches without noise,
    counted from a random guess. All are estimates for `angles`, and a share may be above 1. They
    are None except for one layer with the usual mixer and initial state.

    Attributes:
        circuit: Compiled for the device, with its angles unbound. Clbit i is variable i.
        ansatz: The same before compilation.
        kept: The terms that the circuit runs, and the problem's constant.
        dropped: The others. `kept + dropped` is the problem.
        angles: Values to start from, in the order of `circuit.parameters`. They minimize the cost.
        signal: The share that this circuit keeps on the device. None without a calibration.
        whole_signal: The same for a circuit with every term. None if it is not known.
        noiseless_share: The share that the kept terms reach without noise.
        gates: The circuit's two-qubit gates.
        depth: Their depth.
        max_gates: The cap on the gates, or None.
        max_depth: The cap on their depth, or None.
        report: The report of its compilation, which knows only the kept terms.
    """

    circuit: QuantumCircuit
    ansatz: QuantumCircuit
    kept: SparsePauliOp
    dropped: SparsePauliOp
    angles: np.ndarray
    signal: float | None
    whole_signal: float | None
    noiseless_share: float | None
    gates: int
    depth: int
    max_gates: int | None
    max_depth: int | None
    report: Report

    @property
    def is_whole(self) -> bool:
        """Whether no term was left out."""
        return not self.dropped.coeffs.any()

    def __repr__(self) -> str:
        return "\n".join(self._account())

    def _repr_html_(self) -> str:
        return f"<p>{'<br/>'.join(map(html.escape, self._account()))}</p>"

    def _account(self) -> list[str]:
        caps = [f" (at most {cap})" * (cap is not None) for cap in (self.max_gates, self.max_depth)]
        size = f"The circuit has {self.gates} two-qubit gates{caps[0]}"
        lines = [self._what(), f"{size} at depth {self.depth}{caps[1]}.", *self._signals()]
        return lines if self.is_whole else [*lines, *self._price()]

    def _what(self) -> str:
        kept, dropped = _counts(self.kept), _counts(self.dropped)
        if self.is_whole:
            return f"Kept all {kept.total()} terms: leaving some out would gain too little."
        rows = (f"{kept[k]} of {kept[k] + dropped[k]} {k}" for k in _KINDS if kept[k] + dropped[k])
        has_cap = (self.max_gates, self.max_depth) != (None, None)
        why = "gain most within the cap" if has_cap else "gain more than their noise takes"
        return f"Kept {', '.join(rows)} terms: those that {why}."

    def _signals(self) -> list[str]:
        if self.noiseless_share is None:
            return ["No signal is given, as only one layer with the usual mixer has a model."]
        if self.signal is None:
            return []
        line = f"Expected signal: {self.signal:.2f} of the whole problem's noiseless cost."
        if self.is_whole or self.whole_signal is None:
            return [line]
        return [f"{line} With every term: {self.whole_signal:.2f}."]

    def _price(self) -> list[str]:
        lines = ["This is no longer QAOA for the whole problem. Score samples by all its terms."]
        if (share := self.noiseless_share) is not None:
            lines.insert(0, f"Without noise, the kept terms reach {share:.2f} of what all would.")
        kept = _counts(self.kept)
        if kept.total() - kept[_KINDS[0]] < _FEW * self.kept.num_qubits:
            lines.append("With so few couplings, the circuit may be easy to simulate classically.")
        return lines


def _counts(operator: SparsePauliOp) -> Counter[str]:
    lengths = operator.paulis.z.sum(axis=1)[operator.coeffs != 0]
    return Counter(_KINDS[min(length, len(_KINDS)) - 1] for length in lengths if length)
