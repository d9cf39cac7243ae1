"""From gates to a network for a problem of ordered rotations."""

from collections.abc import Sequence

from qiskit_gpn.core.gf2 import Gate
from qiskit_gpn.core.native import Native
from qiskit_gpn.core.network import Network
from qiskit_gpn.core.problem import End, RotationProblem
from qiskit_gpn.core.rotations import Z_TYPE, Playback
from qiskit_gpn.synthesis.rotations.elimination import eliminate


def network_of(method: str, problem: RotationProblem, gates: Sequence[Gate]) -> Network | None:
    """None unless the gates run every rotation."""
    playback = Playback.starting(problem.ordered, problem.wires)
    playback.apply(gates)
    return finished_network(method, problem, gates, playback) if playback.is_done else None


def finished_network(
    method: str, problem: RotationProblem, gates: Sequence[Gate], playback: Playback
) -> Network:
    """The gates that `playback` has seen, and any that the outputs still need."""
    wires, outputs = problem.wires, [m for axis, m in problem.outputs if axis == Z_TYPE]
    ends = list(map(playback.wire_of, outputs))
    if None in ends or (problem.end is End.RESTORED and ends != wires):
        gates = [*gates, *eliminate(problem, playback)]
        ends = list(map(playback.wire_of, outputs))
    native = problem.device.native if problem.device.native.has_iswap else Native.CX
    moves = {p: q for p, q in zip(wires, ends, strict=False) if q is not None and p != q}
    return Network(gates, frozenset([method]), wires[: problem.n], moves, native=native)
