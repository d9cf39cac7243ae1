"""Angles to start from: those of the best single layer, unless a ramp over all does better."""

from collections.abc import Callable
from itertools import product
from typing import NamedTuple

import numpy as np
from qiskit import QuantumCircuit
from qiskit.quantum_info import Statevector

from qiskit_gpn.core.signal.noiseless import Optimum
from qiskit_gpn.fitting.one_layer import best_layer
from qiskit_gpn.fitting.request import Request
from qiskit_gpn.mixers import initial_circuit, mixer_circuit

Angles = np.ndarray
"""A row for each layer, with its γ and its β."""

_MOST_SIMULATED = 16  # Variables, for a state vector.

_GAMMAS, _BETAS = (0.5, 1, 2), np.linspace(-1.5, 1.5, 13)
"""Another mixer tries these multiples of the usual γ, and these β."""

_RAMPS = (1, 1), (0.8, 0.8), (0.6, 1), (1, 0.6), (0.6, 0.6)
"""The middle of a ramp, on which γ rises and β falls, is one layer's angles times these."""


class StartingPoint(NamedTuple):
    """Each parameter's value by its name, and the best of one layer with the usual mixer."""

    values: dict[str, float]
    one_layer: Optimum


def starting_point(request: Request, kept: np.ndarray) -> StartingPoint:
    usual = best_layer(request.problem.cost, kept) if kept.any() else Optimum(0, 0, 0)
    angles = _layers(request, kept, np.array([[usual.gamma, usual.beta]])) / (request.scale, 1)
    parameters = request.ansatz(kept).parameters
    values = {parameter.name: 0.0 for parameter in parameters}
    for parameter in parameters:
        if (vector := getattr(parameter, "vector", None)) is not None and vector.name in ("γ", "β"):
            layer = parameter.index * request.reps // len(vector)
            values[parameter.name] = angles[layer, "γβ".index(vector.name)]
    return StartingPoint(values, usual)


def _layers(request: Request, kept: np.ndarray, one: Angles) -> Angles:
    """A ramp sometimes does worse than one layer, so it is taken only where a simulation tells."""
    reps = request.reps
    if request.is_one_usual_layer or not request.terms or request.n > _MOST_SIMULATED:
        return _spread(one, reps)
    simulated = _simulation(request, kept)
    if not request.has_usual_mixer:
        grid = (np.array([[factor * one[0, 0], beta]]) for factor, beta in product(_GAMMAS, _BETAS))
        one = min(grid, key=simulated)
        one = min((one * factors for factors in product((1, 0.8, 1.2), repeat=2)), key=simulated)
    return min([_spread(one, reps), *_ramps(one, reps)], key=simulated)


def _spread(one: Angles, reps: int) -> Angles:
    """The very state of one layer. Layers of zeros would give it too, but no slope to follow."""
    angles = np.tile(one / (reps, 1), (reps, 1))
    angles[:-1, 1] = 0
    return angles


def _ramps(one: Angles, reps: int) -> list[Angles]:
    slope = (np.arange(reps)[:, None] + 0.5) / reps - 0.5
    return [one * factors * (1 + slope * (1, -1)) for factors in _RAMPS]


def _simulation(request: Request, kept: np.ndarray) -> Callable[[Angles], float]:
    """The mean of the whole cost, by a state vector."""
    n, cost = request.n, request.problem.cost
    signs, phases, costs = 1 - 2 * (np.arange(2**n) >> np.arange(n)[:, None] & 1), 0.0, 0.0
    for term, weight, is_kept in zip(cost.terms, cost.weights, kept, strict=True):
        values = weight * signs[list(term)].prod(axis=0)
        phases, costs = phases + is_kept * values, costs + values
    start = Statevector(_at(initial_circuit(request.layers["initial_state"], n), 0.0))
    mixer = mixer_circuit(request.layers["mixer"], n)

    def mean(angles: Angles) -> float:
        state = start
        for gamma, beta in angles:
            state = Statevector(state.data * np.exp(-1j * gamma * phases)).evolve(_at(mixer, beta))
        return float(state.probabilities() @ costs)

    return mean


def _at(circuit: QuantumCircuit, value: float) -> QuantumCircuit:
    return circuit.assign_parameters([value] * circuit.num_parameters)
