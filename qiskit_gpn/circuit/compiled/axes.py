"""Decide which way each entangler of a compiled circuit points.

An entangler has an axis on each of its wires. In a circuit of CX and Rz gates, one of the two is
the wire's Z, and the other is its X. Two axes in a row on a wire are of one kind if they are
parallel, and of opposite kinds if they are perpendicular. At any other angle a rotation lies
between them, and they are usually of one kind. The axis of a measurement is Z.
"""

from collections import Counter
from collections.abc import Sequence

from qiskit_gpn.circuit.compiled.runs import ROUNDING, NativeRuns, Skeleton, frame_of
from qiskit_gpn.circuit.frames import IDENTITY, Frame, then
from qiskit_gpn.core.signal.runs import PairRun

_Z = -1
"""The number of the axis that is Z by definition. Run i has the axes 2i and 2i + 1."""

_Link = tuple[int, int]


def pair_runs(read: NativeRuns, skeletons: Sequence[Skeleton]) -> list[PairRun]:
    """Each run as CX gates. `skeletons` has those of the runs."""
    kinds = _kinds(read, skeletons) if any(s.entangles for s in skeletons) else _Kinds()
    found = []
    for index, (run, skeleton) in enumerate(zip(read.runs, skeletons, strict=True)):
        (a, b), gates = run.pair, []
        if skeleton.entangles and kinds.is_x(2 * index) != kinds.is_x(2 * index + 1):
            gates.append((b, a) if kinds.is_x(2 * index) else (a, b))
        gates += [(a, b), (b, a), (a, b)] * skeleton.swaps
        rotates = skeleton.entangles or skeleton.rotates or run.hides_rotation
        found.append(PairRun(run.pair, gates, rotates))
    return found


class _Kinds:
    """Groups of axes, within which it is known which ones are of the same kind."""

    def __init__(self) -> None:
        self._parents: dict[int, tuple[int, bool]] = {}

    def root(self, axis: int) -> tuple[int, bool]:
        """The first axis of its group, and whether that is of the other kind."""
        path, differs = [], False
        while axis in self._parents:
            path.append((axis, differs))
            axis, step = self._parents[axis]
            differs ^= step
        self._parents.update((passed, (axis, differs ^ so_far)) for passed, so_far in path)
        return axis, differs

    def join(self, first: int, second: int, *, differ: bool) -> None:
        """What is known already stays, even if this contradicts it."""
        (low, low_differs), (high, high_differs) = sorted([self.root(first), self.root(second)])
        if low != high:
            self._parents[high] = low, differ ^ low_differs ^ high_differs

    def join_by_majority(self, links: Sequence[_Link]) -> None:
        """Each link is a vote that its two axes are of one kind."""
        votes: Counter[_Link] = Counter()
        for link in links:
            (low, low_differs), (high, high_differs) = sorted(map(self.root, link))
            votes[low, high] += 1 if low_differs == high_differs else -1
        for link in sorted(votes, key=lambda link: -abs(votes[link])):
            self.join(*link, differ=votes[link] < 0)

    def is_x(self, axis: int) -> bool:
        return self.root(axis)[1]


def _kinds(read: NativeRuns, skeletons: Sequence[Skeleton]) -> _Kinds:
    """The surest evidence goes first."""
    kinds, overlaps = _Kinds(), _overlaps(read, skeletons)
    for link, overlap in overlaps:
        if min(overlap, 1 - overlap) < ROUNDING**2:
            kinds.join(*link, differ=False)
    for index, skeleton in enumerate(skeletons):
        kinds.join(2 * index, 2 * index + 1, differ=skeleton.entangles)
    for link, overlap in overlaps:
        if abs(overlap - 0.5) < ROUNDING:
            kinds.join(*link, differ=True)
    rotated = [(_Z, 2 * i) for i, s in enumerate(skeletons) if s.rotates and s.has_axes]
    kinds.join_by_majority([*rotated, *(link for link, _ in overlaps)])
    return kinds


def _overlaps(read: NativeRuns, skeletons: Sequence[Skeleton]) -> list[tuple[_Link, float]]:
    """For each two axes in a row: 0 or 1 if they are parallel, and 1/2 if perpendicular."""
    since: dict[int, tuple[int, Frame]] = {}
    found = []
    for index, (run, skeleton) in enumerate(zip(read.runs, skeletons, strict=True)):
        arrived = [since.pop(wire, None) for wire in run.pair]
        for side, last in enumerate(arrived if skeleton.has_axes else ()):
            axis, frame = last or (None, IDENTITY)
            if axis is not None:
                frame = then(then(frame, frame_of(run.earlier[side])), skeleton.before[side])
            if skeleton.entangles or skeleton.rotates:
                found += [] if axis is None else [((axis, 2 * index + side), abs(frame[0]) ** 2)]
                axis, frame = 2 * index + side, IDENTITY
            if axis is not None:
                out = side ^ skeleton.swaps
                since[run.pair[out]] = axis, then(frame, skeleton.after[out])
    for wire, (axis, frame) in since.items():
        found.append(((axis, _Z), abs(then(frame, frame_of(read.last[wire]))[0]) ** 2))
    return found
