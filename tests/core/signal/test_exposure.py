"""The estimate against a plain count, which moves one Pauli at a time with Qiskit's `Pauli`."""

import math
import random
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from qiskit.circuit.library import CXGate
from qiskit.quantum_info import Pauli

from qiskit_gpn.core.device import Device, QubitNoise
from qiskit_gpn.core.native import runs_on_pairs
from qiskit_gpn.core.signal import strings as strings_module
from qiskit_gpn.core.signal.exposure import Exposure
from qiskit_gpn.core.signal.runs import PairRun
from qiskit_gpn.core.signal.strings import Strings, string_shares, strings_of
from qiskit_gpn.core.signal.weights import renamed
from qiskit_gpn.core.timeline import WAIT

N = 4
PAIRS = tuple(combinations(range(N), 2))
STRINGS = [(1 << u | 1 << v, 1 << pivot) for u, v in PAIRS for pivot in (u, v)]


def device(rng):
    qubits = [QubitNoise(*(rng.uniform(0, 0.03) for _ in range(3))) for _ in range(N)]
    return Device(N, PAIRS, tuple(rng.uniform(0, 0.03) for _ in PAIRS), tuple(qubits))


def exposure(noise, gates, strings=STRINGS):
    """Each gate has a pulse on its control before it, and a wait on its target after it."""
    events = []
    for control, target in reversed(gates):
        pair = (min(control, target), max(control, target))
        events += [(WAIT, (target,), 0.5), ("gate", pair, 1), ("pulse", (control,), 1)]
    runs = [PairRun(tuple(sorted(run[0])), run) for run in runs_on_pairs(gates)]
    readouts = [("measure", (q,)) for q in range(N)]
    followed = Strings(strings, np.ones(len(strings)))
    return Exposure(followed, noise, events, runs, range(N), readouts, is_one_layer=True)


def counted(noise, gates, term, pivot):
    """For gates of which no two in a row are on one pair."""
    z, x = ([bool(mask >> v & 1) for v in range(N)] for mask in (term, pivot))
    string, rotation, early = Pauli((z, x)), Pauli((z, [False] * N)), Pauli(([False] * N, x))
    flips = [1 - np.exp(-qubit.readout) for qubit in noise.qubit_noise]
    total, steps = -sum(np.log(1 - 2 * flips[v]) * z[v] for v in range(N)), []
    for gate in reversed(gates):
        steps.append((gate, string, early, set(np.flatnonzero(rotation.z)) <= set(gate)))
        string, rotation, early = (p.evolve(CXGate(), gate) for p in (string, rotation, early))
    first = max((i for i, step in enumerate(steps) if step[3]), default=len(steps))
    for i, ((control, target), late, early, _) in enumerate(steps):
        after, before = late if i <= first else early, late if i < first else early
        before = before.evolve(CXGate(), [control, target])
        on_after, on_before = after.x | after.z, before.x | before.z
        total += 4 / 3 * 0.5 * noise.qubit_noise[target].decay * on_after[target]
        total += 16 / 15 * noise.errors[control, target] * on_after[[control, target]].any()
        total += 4 / 3 * noise.qubit_noise[control].pulse * on_before[control]
    return math.exp(-total)


@given(st.integers(0, 10**6))
def test_each_string_survives_as_a_plain_count_says(seed):
    rng, gates = random.Random(seed), []
    while len(gates) < 8:
        gate = tuple(rng.sample(range(N), 2))
        gates += [gate] * (len(runs_on_pairs([*gates, gate])) > len(gates))
    noise = device(rng)
    expected = [counted(noise, gates, *string) for string in STRINGS]
    assert exposure(noise, gates).survival == pytest.approx(expected, rel=1e-5)


def test_harm_is_the_slope_of_the_signal():
    noise, gates = device(random.Random(1)), [(0, 1), (0, 1), (1, 2), (2, 1), (1, 2), (2, 3)]
    errors = tuple(
        e + 1e-3 * (pair == (1, 2)) for pair, e in zip(PAIRS, noise.coupler_errors, strict=True)
    )
    worse, before = Device(N, PAIRS, errors, noise.qubit_noise), exposure(noise, gates)
    slope = (before.signal - exposure(worse, gates).signal) / 1e-3
    assert before.harm()["gate", (1, 2)] == pytest.approx(slope, rel=0.01)


def test_shares_grow_with_the_weights_whatever_their_scale():
    weights = (0b011, 1.0), (0b110, -3.0)
    strings, shares = string_shares(weights)
    by_term = {
        term: sum(s for (t, _), s in zip(strings, shares, strict=True) if t == term)
        for term in (3, 6)
    }
    assert by_term[6] > 3 * by_term[3] > 0
    assert string_shares(tuple((t, 1e-6 * w) for t, w in weights))[1] == pytest.approx(shares)


def test_triangles_work_against_a_cut():
    _, shares = string_shares(tuple((1 << u | 1 << v, 1.0) for u, v in PAIRS))
    assert (shares[: 2 * len(PAIRS)] > 0).all()
    assert (shares[2 * len(PAIRS) :] < 0).all()


def test_a_large_cost_is_sampled_with_little_change(monkeypatch):
    rng = random.Random(0)
    weights = tuple((1 << u | 1 << v, rng.gauss(0, 1)) for u, v in combinations(range(70), 2))
    sampled = strings_of.__wrapped__(weights)
    monkeypatch.setattr(strings_module, "_MOST_STRINGS", 10**6)
    whole = strings_of.__wrapped__(weights)
    assert len(sampled.shares) <= 4096 < len(whole.shares)
    assert np.abs(np.subtract(sampled.loads(70), whole.loads(70))).mean() < 0.1


def test_renaming_keeps_only_the_terms_inside():
    assert renamed(((0b0011, 1.0), (0b1010, 2.0), (0b1000, 3.0)), [3, 1]) == ((1, 3.0), (3, 2.0))
