"""Cut a compiled circuit into runs on a pair, and find what each run is without its rotations.

Optimization rewrites a run in any frames, but keeps its Weyl coordinates. By those, a run of CX
and Rz gates is a swap or none, together with an entangler, a rotation or neither.
"""

import copy
import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache, lru_cache
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import CircuitInstruction
from qiskit.quantum_info import Operator

from qiskit_gpn.circuit import frames
from qiskit_gpn.circuit.angles import is_symbolic
from qiskit_gpn.circuit.cost import trips
from qiskit_gpn.circuit.frames import IDENTITY, Frame, H, then
from qiskit_gpn.circuit.pairs.weyl import SWAP, Weyl
from qiskit_gpn.circuit.wrappers import standard_gates
from qiskit_gpn.core.gf2 import Gate

ROUNDING = 2e-4
"""Qiskit's optimization may move an angle by up to half of this."""

_MOST_OPERATIONS = (
    1_000_000  # Loops are unrolled up to this, far past any circuit that keeps a signal.
)
_QUARTER = math.pi / 4

Spelling = tuple[Any, ...]
"""A standard gate's name and angles, or None and the entries of another gate's matrix."""

Step = tuple[Spelling, tuple[int, ...], bool]
"""A gate, its wires, and whether a rotation has been taken out of it."""


class UnreadableError(ValueError):
    """The circuit is not QAOA of the given cost, as far as can be seen."""


class Skeleton(NamedTuple):
    """A run as `before`, a gate along Z on both wires, perhaps a swap, and `after`.

    Attributes:
        entangles, rotates: Whether that gate is CZ, or a rotation by another angle.
        has_axes: If not, the run rotates about several axes, and the frames mean nothing.
        is_certain: If not, large rotations could make another skeleton look like this one.
    """

    before: tuple[Frame, Frame]
    after: tuple[Frame, Frame]
    swaps: bool
    entangles: bool
    rotates: bool
    has_axes: bool
    is_certain: bool


@dataclass(eq=False)
class NativeRun:
    """The gates from the first on a pair to the last, and each wire's own gates before them."""

    pair: Gate
    earlier: tuple[list[Step], list[Step]]
    steps: list[Step] = field(default_factory=list)

    def skeleton(self) -> Skeleton:
        sides = {self.pair: 2, self.pair[::-1]: 3, self.pair[:1]: 0, self.pair[1:]: 1}
        return _skeleton(tuple([(sides[on], gate) for gate, on, _ in self.steps]))

    @property
    def hides_rotation(self) -> bool:
        return any(is_out for _, _, is_out in self.steps)


class NativeRuns:
    """A circuit's runs in time order.

    Attributes:
        last: Each wire's one-qubit gates after its last run.
        readouts: For each qubit that is measured, the instruction's name and the clbit's index.
    """

    def __init__(self, circuit: QuantumCircuit) -> None:
        self.runs: list[NativeRun] = []
        self.last: dict[int, list[Step]] = defaultdict(list)
        self.readouts: dict[int, tuple[str, int]] = {}
        self._open: dict[int, NativeRun] = {}
        for step, place, clbits in _unrolled(circuit, range(circuit.num_qubits)):
            if step.is_standard_gate() or not self._is_no_gate(step, place, clbits):
                self._add(step, place)

    def at_zero(self) -> "NativeRuns":
        """Without the rotations by other angles than quarter turns. It is `self` if it has none."""
        steps = chain(*self.last.values(), *(chain(r.steps, *r.earlier) for r in self.runs))
        if all(_quarter_turns(gate) == gate for gate, _, _ in steps):
            return self
        twin = copy.copy(self)
        twin.last = defaultdict(list, {wire: _zeroed(own) for wire, own in self.last.items()})
        twin.runs = [
            NativeRun(
                run.pair, (_zeroed(run.earlier[0]), _zeroed(run.earlier[1])), _zeroed(run.steps)
            )
            for run in self.runs
        ]
        return twin

    def _is_no_gate(self, step: CircuitInstruction, place: Sequence[int], clbits: Any) -> bool:
        if step.name.startswith("measure"):
            self.readouts[place[0]] = step.name, clbits[0]
        elif step.name.startswith("reset") and place[0] in self._open:
            raise UnreadableError(f"it resets qubit {place[0]} midway")
        return step.is_directive() or step.name.startswith(("measure", "reset", "delay"))

    def _add(self, step: CircuitInstruction, place: tuple[int, ...]) -> None:
        if self.readouts and not self.readouts.keys().isdisjoint(place):
            raise UnreadableError(f"it has {step.name} on qubits {place} after a measurement")
        if len(place) > 2:
            raise UnreadableError(f"it has {step.name} on {len(place)} qubits")
        if len(place) == 1:
            self.last[place[0]].append(_step(step, place))
        elif place:
            self._add_to_run(_step(step, place))

    def _add_to_run(self, step: Step) -> None:
        a, b = sorted(step[1])
        earlier, run = (self.last.pop(a, []), self.last.pop(b, [])), self._open.get(a)
        if run is not None and run is self._open.get(b):
            run.steps += earlier[0] + earlier[1]
        else:
            self.runs.append(run := NativeRun((a, b), earlier))
            self._open[a] = self._open[b] = run
        run.steps.append(step)


def _unrolled(
    circuit: QuantumCircuit, qubits: Sequence[int], clbits: Sequence[int] = ()
) -> list[tuple[CircuitInstruction, tuple[int, ...], Sequence[int]]]:
    """Each operation in turn, with the outermost numbers of its qubits and clbits."""
    number = dict(zip(circuit.qubits, qubits, strict=True))
    number |= dict(zip(circuit.clbits, clbits or range(circuit.num_clbits), strict=True))
    numbers_of = cache(lambda bits: tuple([number[bit] for bit in bits]))
    steps: list[tuple[CircuitInstruction, tuple[int, ...], Sequence[int]]] = []
    for step in list(circuit.data):
        if step.is_standard_gate():
            steps.append((step, numbers_of(step.qubits), ()))
        elif not step.is_control_flow():
            steps.append((step, numbers_of(step.qubits), numbers_of(step.clbits)))
        elif step.name in ("box", "for_loop"):
            body = _unrolled(step.operation.blocks[0], *map(numbers_of, (step.qubits, step.clbits)))
            if len(steps) + len(body) * trips(step.operation) > _MOST_OPERATIONS:
                raise UnreadableError(f"its loops run over {_MOST_OPERATIONS:,} operations")
            steps += body * trips(step.operation)
        else:
            raise UnreadableError(f"what its {step.name} does depends on the run")
    return steps


def frame_of(steps: Sequence[Step]) -> Frame:
    """The product of one-qubit gates."""
    frame = IDENTITY
    for gate, _, _ in steps:
        frame = then(frame, _frame(gate))
    return frame


def _zeroed(steps: list[Step]) -> list[Step]:
    return [(new := _quarter_turns(gate), on, out or new != gate) for gate, on, out in steps]


@lru_cache(maxsize=4096)
def _quarter_turns(gate: Spelling) -> Spelling:
    name, *angles = gate
    return (name, *(x * frames.is_multiple(x, math.pi / 2) for x in angles)) if name else gate


def _step(step: CircuitInstruction, place: tuple[int, ...]) -> Step:
    """Symbols count as zero, which takes their rotations out exactly."""
    angles = list(map(_at_zero, step.params)) if (out := step.is_parameterized()) else step.params
    if step.is_standard_gate():
        return (step.name, *map(float, angles)), place, out
    gate = step.operation.to_mutable()
    gate.params = angles
    try:
        return (None, *Operator(gate).data.ravel().tolist()), place, out
    except Exception as error:  # A vendor's gate may raise anything.
        raise UnreadableError(f"its gate {step.name} has no matrix") from error


def _at_zero(angle: Any) -> Any:
    if not is_symbolic(angle):
        return angle
    try:
        return float(angle.bind(dict.fromkeys(angle.parameters, 0)))
    except (TypeError, RuntimeError, ZeroDivisionError) as error:
        raise UnreadableError(f"the angle {angle} has no value at zero; bind it first") from error


def _matrix(spelling: Spelling) -> np.ndarray:
    name, *numbers = spelling
    if name is None:
        return np.reshape(numbers, (math.isqrt(len(numbers)), -1))
    return standard_gates()[name].base_class(*numbers).to_matrix()


@lru_cache(maxsize=4096)
def _frame(spelling: Spelling) -> Frame:
    return frames.rz(spelling[1]) if spelling[0] == "rz" else frames.from_array(_matrix(spelling))


@lru_cache(maxsize=256)
def _pair_matrix(spelling: Spelling, is_turned: bool) -> np.ndarray:
    return SWAP @ _matrix(spelling) @ SWAP if is_turned else _matrix(spelling)


@lru_cache(maxsize=4096)
def _skeleton(gates: tuple[tuple[int, Spelling], ...]) -> Skeleton:
    """Each gate is on the first wire (0), the second (1), both (2) or both in reverse (3)."""
    product, waiting = np.eye(4), [IDENTITY, IDENTITY]
    for side, spelling in gates:
        if side < 2:
            waiting[side] = then(waiting[side], _frame(spelling))
        else:
            product = _pair_matrix(spelling, side == 3) @ frames.on_pair(*waiting) @ product
            waiting = [IDENTITY, IDENTITY]
    return _skeleton_of(Weyl.of(product))


def _skeleton_of(weyl: Weyl) -> Skeleton:
    """Each coordinate is 0 or π/4 in the skeleton, and anything between comes from a rotation."""
    a, b, c = coordinates = weyl.a, weyl.b, abs(weyl.c)
    whole = sum(x > _QUARTER - ROUNDING for x in coordinates)
    loose = 3 - whole - sum(x < ROUNDING for x in coordinates)
    entangles = whole > 0 and c < ROUNDING
    is_certain = loose < 3 and not (entangles and loose)
    if entangles:
        swaps = b > _QUARTER / 2
    else:
        swaps = whole > 0 or (loose == 3 and a + b + c > 3 * _QUARTER / 2)
    # The gate lies along the last coordinate, Z, beside a swap, and otherwise along the first.
    axis = IDENTITY if swaps else H
    before = then(weyl.before[0], axis), then(weyl.before[1], axis)
    after = then(axis, weyl.after[0]), then(axis, weyl.after[1])
    return Skeleton(before, after, swaps, entangles, loose > 0, loose < 2, is_certain)
