"""Pair up the parameters of two circuits, and give them values."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from typing import Any

import numpy as np

from qiskit_gpn.equivalence.gates import Gate, Rotation
from qiskit_gpn.equivalence.verdict import UndecidedError


def shared_names(original: Collection[str], compiled: Collection[str]) -> dict[str, str]:
    """Maps every name in either circuit to the original's name for that parameter.

    OpenQASM spells γ[0] as _γ_0_, so names that differ only in that way are paired too.
    """
    names = {name: name for name in (*original, *compiled)}
    spellings = defaultdict(list)
    for name in sorted(set(original) ^ set(compiled)):
        spellings[re.sub(r"\W", "_", name).strip("_")].append(name)
    for alike in spellings.values():
        ours = [name for name in alike if name in original]
        if len(alike) == 2 and len(ours) == 1:
            names.update(dict.fromkeys(alike, ours[0]))
    return names


def sample(names: Mapping[str, str], rng: np.random.Generator, trial: int) -> dict[str, float]:
    """Random values. Every other trial stays in (0, 1), where log and arcsin are real."""
    low, high = (0.0, 1.0) if trial % 2 else (-np.pi, np.pi)
    values = {name: rng.uniform(low, high) for name in sorted(set(names.values()))}
    return {name: values[shared] for name, shared in names.items()}


def complex_value(symbol: Any, values: Mapping[str, float]) -> complex:
    """The value of an expression, or NaN where it has none."""
    try:
        return complex(symbol.bind({p: values[p.name] for p in symbol.parameters}))
    except (ArithmeticError, RuntimeError, TypeError):
        return complex("nan")


def evaluate(symbol: Any, values: Mapping[str, float]) -> float:
    """The value of an expression. Raises UndecidedError where it has no real one."""
    value = complex_value(symbol, values)
    if not np.isfinite(value) or abs(value.imag) > 1e-12:
        raise UndecidedError(f"the angle {symbol} is not real at the values tried")
    return value.real


def bind(gates: Iterable[Gate], values: Mapping[str, float]) -> list[Gate]:
    """The gates with numbers for their parameters."""
    return [
        Rotation(gate.wires, gate.scale * evaluate(gate.symbol, values))
        if isinstance(gate, Rotation) and gate.symbol is not None
        else gate
        for gate in gates
    ]
