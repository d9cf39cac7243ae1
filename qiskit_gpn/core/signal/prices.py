"""The model of `exposure.py` in a few numbers, for searches that cannot follow every string."""

from collections.abc import Sequence

from qiskit_gpn.core.device import Device
from qiskit_gpn.core.signal.exposure import ON_A_PAIR
from qiskit_gpn.core.signal.strings import strings_of
from qiskit_gpn.core.signal.weights import Weights

_WIRES = 1.5  # A string lies on one wire until its term is rotated, and on two after that.

# `python -m benchmarks.tuning fitting` tunes this.
_WAITS = 2.5  # The steps for which qubits wait, for each gate.


def loss_of_a_gate(device: Device, n: int) -> float:
    """The share of the signal of n variables that a gate takes, between two of mean load."""
    gate, idle = device.typical_step
    return ON_A_PAIR * (gate + _WAITS * idle) * 2 * _WIRES / n


def variable_loads(weights: Weights, n: int) -> Sequence[float]:
    """How much a fault on each variable takes, beside the mean. Empty if there is no cost."""
    return strings_of(weights).loads(n) if weights else ()
