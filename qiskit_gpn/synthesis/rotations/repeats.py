"""Solve a few of the layers that a circuit repeats, and run that network again and again."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from math import gcd

from qiskit_gpn.core.network import Network
from qiskit_gpn.core.problem import End, RotationProblem, Start
from qiskit_gpn.core.rotations import PauliRotation, Playback, RotationList
from qiskit_gpn.synthesis.rotations.layers import layers_of
from qiskit_gpn.synthesis.rotations.networks import finished_network, network_of

Solver = Callable[[RotationProblem], Network | None]

_MOST_TERMS, _MOST_LAYERS = 360, 3
"""On generated costs, a search through more terms or layers was too narrow to gain by them."""

_LEAST_CYCLE = 4
"""Bringing every qubit back costs part of a layer, so at least about this many share the cost."""


def with_repeats_shared(problem: RotationProblem, solve: Solver) -> Network | None:
    """The network is replayed on the whole problem, which is solved as one if that fails."""
    if (unit := _mirrored_unit(problem) or _cyclic_unit(problem)) is None:
        return solve(problem)
    if (found := solve(unit)) is None:
        return None
    placed = replace(problem, placement=tuple(found.placement))
    if layers_of(problem.ordered):
        whole = network_of(found.method, placed, found.repeated(unit.repeats).gates)
    else:
        whole = _in_cycles(placed, found, unit.repeats)
    return whole or solve(problem)


def _mirrored_unit(problem: RotationProblem) -> RotationProblem | None:
    """One or two equal layers of terms that commute, which run forwards and backwards in turn."""
    layers, ordered = layers_of(problem.ordered), problem.ordered
    if len(set(layers)) != 1:
        return None
    if len(layers) <= (most := max(1, min(_MOST_LAYERS, _MOST_TERMS // len(layers[0])))):
        return None
    together = 1 if len(layers) % 2 else min(2, most)
    on_levels = list(zip(ordered.rotations, ordered.levels, strict=True))
    last = sorted({level for one, level in on_levels if one.mask in layers[0]})[together - 1]
    first = [one for one, level in on_levels if level <= last]
    return _unit(problem, first, len(layers) // together)


def _cyclic_unit(problem: RotationProblem) -> RotationProblem | None:
    """A few layers that have an order, such as a cost and an XY mixer, so they cannot be mirrored.

    Each rotation on several variables is taken to come equally often in every layer.
    """
    ordered, counts = problem.ordered, Counter(problem.ordered.rotations)
    wide = [count for one, count in counts.items() if one.mask.bit_count() > 1]
    if not wide or layers_of(ordered) or any(m.bit_count() > 1 for m in ordered.outputs):
        return None
    layers = gcd(*wide)
    if layers <= 2 * (usual := max(_LEAST_CYCLE, _MOST_TERMS * layers // sum(wide))):
        return None
    together = min((usual, usual - 1, usual + 1), key=lambda cycle: -layers % cycle)
    left, first = {one: round(count / layers) * together for one, count in counts.items()}, []
    for one in ordered.rotations:
        left[one] -= 1
        first += [one] * (left[one] >= 0)
    return replace(_unit(problem, first, -(-layers // together)), end=End.RESTORED)


def _unit(
    problem: RotationProblem, rotations: list[PauliRotation], repeats: int
) -> RotationProblem:
    ordered = RotationList(tuple(rotations), tuple(1 << v for v in range(problem.n)))
    return replace(problem, start=Start.INPUTS, ordered=ordered, repeats=repeats)


def _in_cycles(problem: RotationProblem, unit: Network, times: int) -> Network | None:
    """The last run may stop as soon as every rotation is done, if that saves gates."""
    gates, playback = list(unit.gates) * times, Playback.starting(problem.ordered, problem.wires)
    if (whole := network_of(unit.method, problem, gates)) is None:
        return None
    needed = 0
    while not playback.is_done:
        playback.apply([gates[needed]])
        needed += 1
    short = finished_network(unit.method, problem, gates[:needed], playback)
    return short if short.size < whole.size else whole
