"""Read a compiled circuit exactly, if it is a Clifford circuit once its symbols are zero.

A network for an XY mixer has quarter turns on wires that hold several variables, so its axes are
not just Z and X. Going backwards, each wire keeps the frame that takes its Paulis, as they are
named after its last run, to those of the qubit.
"""

import cmath
import math
from collections import defaultdict
from collections.abc import Sequence

from qiskit_gpn.circuit.compiled.runs import ROUNDING, NativeRun, NativeRuns, Skeleton, frame_of
from qiskit_gpn.circuit.frames import IDENTITY, Z_TO_Y, Frame, H, inverse, rz, then
from qiskit_gpn.core.signal.runs import X_AXIS, Y_AXIS, Z_AXIS, PairRun

_FRAMES = {Z_AXIS: IDENTITY, X_AXIS: H, Y_AXIS: Z_TO_Y}
"""Each takes Z to its axis."""

_QUARTER_TURN = rz(math.pi / 2)


def clifford_runs(read: NativeRuns, skeletons: Sequence[Skeleton]) -> list[PairRun] | None:
    """Each run as CX gates and changes of axes, or None if a bound rotation is in the way."""
    if not all(skeleton.has_axes and not skeleton.rotates for skeleton in skeletons):
        return None
    wires = defaultdict(_Wire, {w: _Wire(inverse(frame_of(own))) for w, own in read.last.items()})
    found = []
    for run, skeleton in zip(read.runs[::-1], skeletons[::-1], strict=True):
        if (one := _through(run, skeleton, wires)) is None:
            return None
        found.append(one)
    return found[::-1]


class _Wire:
    """A measurement fixes only one axis, so the frame may turn about it to meet the next."""

    def __init__(self, frame: Frame = IDENTITY) -> None:
        self.frame = frame
        self._only_axis: int | None = Z_AXIS

    def undo(self, gate: Frame) -> None:
        self.frame = then(self.frame, inverse(gate))

    def axis(self) -> int | None:
        """The Pauli that lies along the qubit's Z."""
        if self._only_axis is not None:
            self._turn_about(_FRAMES[self._only_axis])
        overlaps = ((axis, abs(then(frame, self.frame)[0])) for axis, frame in _FRAMES.items())
        return next((axis for axis, x in overlaps if x * (1 - x * x) < ROUNDING), None)

    def _turn_about(self, axis: Frame) -> None:
        a, b, _, _ = along = then(axis, self.frame)
        if min(abs(a), abs(b)) > ROUNDING:
            turned = then(rz(cmath.phase(a * b.conjugate())), along)
            self.frame, self._only_axis = then(inverse(axis), turned), None

    def rename(self, axis: int, name: int) -> None:
        """Exchange the names of two axes, and keep the third."""
        if self._only_axis == axis:
            self._only_axis = name
        if axis != name:
            (x, z), size = _direction(axis, name), math.sqrt(0.5)
            mirror = (z * size, x.conjugate() * size, x * size, -z * size)
            self.frame = then(mirror, self.frame)


def _direction(*axes: int) -> tuple[complex, float]:
    """The sum of these axes, as x + iy and z."""
    return complex(X_AXIS in axes, Y_AXIS in axes), float(Z_AXIS in axes)


def _through(run: NativeRun, skeleton: Skeleton, wires: dict[int, _Wire]) -> PairRun | None:
    """Take the run's two wires back to the runs before it."""
    a, b = run.pair
    for wire, frame in zip(run.pair, skeleton.after, strict=True):
        wires[wire].undo(frame)
    gates, turns = [(a, b), (b, a), (a, b)] * skeleton.swaps, []
    if skeleton.entangles:
        axes = {wire: wires[wire].axis() for wire in run.pair}
        control, target = (b, a) if axes[b] == Z_AXIS or axes[a] == X_AXIS else (a, b)
        for wire, name in ((control, Z_AXIS), (target, X_AXIS)):
            if (axis := axes[wire]) is None:
                return None
            wires[wire].rename(axis, name)
            # The entangler is a CX together with a quarter turn about each of its axes.
            wires[wire].undo(_QUARTER_TURN)
            turns += [(wire, axis, name)] * (axis != name)
        gates.append((control, target))
    if skeleton.swaps:
        wires[a], wires[b] = wires[b], wires[a]
    for wire, frame, earlier in zip(run.pair, skeleton.before, run.earlier, strict=True):
        wires[wire].undo(then(frame_of(earlier), frame))
    return PairRun(run.pair, gates, skeleton.entangles or run.hides_rotation, turns)
