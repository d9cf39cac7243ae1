"""A QAOA cost, as far as its signal depends on it."""

from collections.abc import Sequence

from qiskit_gpn.core.bitsets import mask_of, members

Weights = tuple[tuple[int, float], ...]
"""The variables of each term as bits, and its weight. Only the ratios of the weights matter."""


def renamed(weights: Weights, variables: Sequence[int]) -> Weights:
    """The terms that lie on these variables, with variables[i] called i."""
    number, inside = {v: i for i, v in enumerate(variables)}, mask_of(variables)
    kept = ((term, weight) for term, weight in weights if not term & ~inside)
    return tuple(sorted((mask_of(number[v] for v in members(t)), weight) for t, weight in kept))
