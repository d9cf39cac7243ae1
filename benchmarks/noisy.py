"""The outcomes of a compiled circuit on Aer, with a target's noise. It uses nothing of ours.

Every gate, wait and readout gets Aer's own error for it. Waits relax at T1 and T2, with gates as
late as possible. In a wide circuit each error is twirled into Pauli faults, to draw it faster.
"""

from functools import cache
from itertools import product

import numpy as np
from qiskit import QuantumCircuit
from qiskit.quantum_info import Chi
from qiskit.transpiler import Target
from qiskit_aer import AerSimulator
from qiskit_aer.noise import QuantumError, pauli_error, thermal_relaxation_error
from qiskit_aer.noise.device import basic_device_gate_errors

MOST_EXACT_QUBITS = 9
"""Up to here a density matrix gives the outcomes exactly. Wider circuits average random runs."""

MOST_QUBITS = 20
_MOST_UNFUSED_QUBITS = 12  # At this width, fusing the gates anew for each run doubled the time.


class NoisyDevice:
    def __init__(self, target: Target) -> None:
        self._target = target
        errors = basic_device_gate_errors(target=target)
        self._errors = {(name, tuple(qubits)): error for name, qubits, error in errors}
        self._error = cache(self._error_of)

    def outcomes(self, circuit: QuantumCircuit, runs: int = 300) -> np.ndarray:
        """The chance of each value of the clbits, for a measured circuit with bound angles."""
        noisy, read = self._with_noise(circuit)
        if noisy.num_qubits > MOST_QUBITS:
            raise ValueError(f"the circuit uses {noisy.num_qubits} qubits")
        is_exact = noisy.num_qubits <= MOST_EXACT_QUBITS
        drawn = {
            "method": "statevector",
            "precision": "single",
            "fusion_threshold": _MOST_UNFUSED_QUBITS,
            "fusion_max_qubit": 3,
        }
        simulator = AerSimulator(**{"method": "density_matrix"} if is_exact else drawn)
        result = simulator.run(noisy, shots=1 if is_exact else runs, seed_simulator=1).result()
        table = np.reshape(result.data()["probabilities"], [2] * len(read))
        for axis, qubit in enumerate(reversed(read)):
            error = self._target["measure"][qubit,].error
            table = (1 - error) * table + error * np.flip(table, axis)
        return table.ravel()

    def _with_noise(self, circuit: QuantumCircuit) -> tuple[QuantumCircuit, list[int]]:
        """The circuit on the qubits that it uses, and the qubit that each clbit reads."""
        steps = [(s, tuple(circuit.find_bit(q).index for q in s.qubits)) for s in circuit.data]
        read = {circuit.find_bit(s.clbits[0]).index: on[0] for s, on in steps if s.clbits}
        gates = [(s, on) for s, on in steps if s.name not in ("measure", "barrier", "delay")]
        used = sorted({qubit for _, on in gates for qubit in on} | set(read.values()))
        noisy, is_wide = QuantumCircuit(len(used)), len(used) > MOST_EXACT_QUBITS
        for (step, on), waits in zip(gates, self._waits(gates), strict=True):
            noisy.append(step.operation, wires := list(map(used.index, on)))
            if (step.name, on) in self._errors:
                noisy.append(self._error(step.name, on, 0.0, is_wide), wires)
            for qubit, wire, seconds in zip(on, wires, waits, strict=True):
                if seconds > 1e-12:
                    noisy.append(self._error("delay", (qubit,), seconds, is_wide), [wire])
        order = [read[clbit] for clbit in sorted(read)]
        noisy.save_probabilities(list(map(used.index, order)))
        return noisy, order

    def _waits(self, gates: list) -> list[list[float]]:
        """How long each qubit of each gate waits after it. All are read at the same time."""
        begins: dict[int, float] = {}
        waits = []
        for step, on in reversed(gates):
            end = max(begins.get(qubit, 0.0) for qubit in on)
            waits.append([round(end - begins.get(qubit, 0.0), 12) for qubit in on])
            begins |= dict.fromkeys(on, end + (self._target[step.name][on].duration or 0.0))
        return waits[::-1]

    def _error_of(
        self, name: str, on: tuple[int, ...], seconds: float, twirled: bool
    ) -> QuantumError:
        lives = self._target.qubit_properties[on[0]]
        if name == "delay":
            error = thermal_relaxation_error(lives.t1, min(lives.t2, 2 * lives.t1), seconds)
        else:
            error = self._errors[name, on]
        if not twirled:
            return error
        chances = Chi(error.to_quantumchannel()).data.diagonal().real.clip(0)
        labels = map("".join, product("IXYZ", repeat=len(on)))
        return pauli_error(list(zip(labels, chances / chances.sum(), strict=True)))
