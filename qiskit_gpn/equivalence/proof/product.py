"""A product of gates, kept short by cancelling each new gate against the rotations before it."""

import cmath
from collections import defaultdict
from collections.abc import Iterable, Sequence
from math import pi, remainder
from typing import NamedTuple

import numpy as np

from qiskit_gpn.equivalence.expressions import Monomial
from qiskit_gpn.equivalence.gates import CZ, IDENTITY, Gate, Local, Rotation
from qiskit_gpn.equivalence.proof import frames
from qiskit_gpn.equivalence.proof.clifford import Clifford, Step
from qiskit_gpn.equivalence.proof.leftover import Leftover
from qiskit_gpn.equivalence.proof.paulis import set_bits
from qiskit_gpn.equivalence.proof.stack import NOISE, TINY, Stack, Turn
from qiskit_gpn.equivalence.runs import GateRun

MAX_CHOICES = 256

TIGHT, LOOSE = 1e-9, TINY
"""How far angles are rounded: for arithmetic alone, and as Qiskit's synthesis does."""

_ALL_Z = (0, 0b10, 0b1010)


class Choice(NamedTuple):
    """Turns that can leave the stack together, and their product on the wires.

    Tiny turns in their way are `dropped`, as a compiler may have dropped them.
    """

    taken: int
    dropped: int
    matrix: np.ndarray


class Product:
    """An operator in the form: Pauli rotations, then a Clifford, then a frame on each wire.

    A frame is any one-qubit gate. Every method keeps the operator the same, apart from the gates
    it is given and from rounding angles by up to `slack`.

    Attributes:
        phase: The global phase, as a polynomial.
        faint: A turn up to this angle is kept, but dropped if it is in the way.
        rounding: A bound on the operator-norm distance that all rounding has added.
    """

    def __init__(self, width: int, slack: float, faint: float = 0.0) -> None:
        self.stack = Stack()
        self.clifford = Clifford(width)
        self.frames = [IDENTITY] * width
        self.phase: dict[Monomial, float] = defaultdict(float)
        self.slack, self.faint = slack, faint
        self.rounding = 0.0

    def copy(self, slack: float) -> "Product":
        """The same operator, to be extended with another slack."""
        other = Product(len(self.frames), slack)
        for turn in self.stack:
            other.stack.push(turn)
        other.clifford.rows[:], other.clifford.steps[:] = self.clifford.rows, self.clifford.steps
        other.frames[:] = self.frames
        other.phase.update(self.phase)
        other.rounding = self.rounding
        return other

    def leftover(self) -> Leftover:
        """The operator, once no more gates will come."""
        self.settle()
        return Leftover(list(self.stack), self.clifford, self.phase, self.rounding)

    def extend(self, steps: Iterable[Gate | GateRun]) -> None:
        """Puts gates after the operator."""
        for step in steps:
            if isinstance(step, Local):
                wire = step.wires[0]
                self.frames[wire] = step.matrix @ self.frames[wire]
            elif isinstance(step, GateRun):
                if not self._absorb(step):
                    self.extend(step.gates)
            else:
                self._diagonal(step)

    def settle(self) -> None:
        """Moves every frame into the rotations and the Clifford."""
        for wire in range(len(self.frames)):
            self._align(wire)
            low, high = map(cmath.phase, self.frames[wire].diagonal())
            self.frames[wire] = IDENTITY
            self.phase[()] += (low + high) / 2
            self._rotate((wire,), high - low)

    def _diagonal(self, gate: CZ | Rotation) -> None:
        for wire in gate.wires:
            self._align(wire)
        if isinstance(gate, CZ):
            self.clifford.apply("cz", *gate.wires)
        elif not gate.wires:
            self.phase[gate.symbol or ()] -= gate.scale / 2
        else:
            self._rotate(gate.wires, gate.scale, gate.symbol or ())

    def _rotate(self, wires: Sequence[int], angle: float, monomial: Monomial = ()) -> None:
        """Puts a rotation about Z…Z between the Clifford and the frames."""
        bits, power = self.clifford.image(_ALL_Z[len(wires)], wires)
        sign = 1 - power
        total = angle
        # A Clifford angle would only disguise the turn that it joined.
        if monomial or abs(remainder(angle, pi / 2)) > NOISE:
            self._drop_faint_blockers(bits, monomial)
            total += sign * self.stack.take(bits, monomial)
        if monomial:
            if abs(total) > NOISE * abs(angle):
                self.stack.push(Turn(bits, sign * total, monomial))
            return
        quarters = round(total / (pi / 2))
        excess = abs(total - quarters * pi / 2)
        if excess > max(self.slack, self.faint):
            self.stack.push(Turn(bits, sign * total))
            return
        if excess > (TIGHT if self.faint else self.slack):
            self.stack.push(Turn(bits, sign * (total - quarters * pi / 2)))
        else:
            self.rounding += excess / 2
        self.phase[()] -= quarters * pi / 4
        steps: list[Step] = [("s", place, place) for place in range(len(wires))] * (quarters % 4)
        if len(wires) == 2 and quarters % 2:
            steps.append(("cz", 0, 1))
        self._apply(steps, wires)

    def _drop_faint_blockers(self, bits: int, monomial: Monomial) -> None:
        """If only faint turns keep the last one about this Pauli from the end, they go."""
        if not self.faint or not (positions := self.stack.positions(bits, monomial)):
            return
        later = list(set_bits(self.stack.anticommuting(bits) >> positions[-1] << positions[-1]))
        turns = [self.stack.turns[position] for position in later]
        if all(abs(turn.angle) <= self.faint and not turn.monomial for turn in turns):
            self.rounding += sum(abs(turn.angle) / 2 for turn in turns)
            for position in later:
                self.stack.remove(position)

    def _apply(self, steps: Iterable[Step], wires: Sequence[int]) -> None:
        for name, a, b in steps:
            self.clifford.apply(name, wires[a], wires[b])

    def _absorb(self, run: GateRun) -> bool:
        """Finds turns that leave nothing of a run but a Clifford and new frames."""
        a, b = wires = run.wires
        before = self.frames[b][:, None, :, None] * self.frames[a][None, :, None, :]
        matrix = run.matrix() @ before.reshape(4, 4)
        choices = [Choice(0, 0, frames.PAULIS[2][0])]
        leaks = frames.leaks(matrix[None])
        if leaks.min() > NOISE:
            choices = self._choices(wires)
            leaks = frames.leaks(matrix @ np.array([choice.matrix for choice in choices]))
        least = leaks.min()
        if least > self.slack:
            return False
        # The fewest turns that fit about as well as any.
        chosen, kind = divmod(int((leaks <= 2 * least + NOISE).argmax()), leaks.shape[1])
        word = frames.PAIR_WORDS[kind]
        rest = matrix @ self._pull(choices[chosen]) @ word.inverse
        self._apply(word.steps, wires)
        self.frames[a], self.frames[b], distance = frames.factor(rest)
        self.rounding += distance
        return True

    def _align(self, wire: int) -> None:
        """Makes a wire's frame diagonal, adding as few turns to the stack as it can."""
        if self.frames[wire][0, 1] == 0:
            return
        if frames.turns_needed(frames.axis_of(self.frames[wire]), NOISE):
            self._shed_turns(wire)
        axis = frames.axis_of(self.frames[wire])
        label = 1 + max(range(3), key=lambda part: abs(axis[part]))
        self._rebase(wire, frames.TO_AXIS[label, axis[label - 1] > 0])
        low, across, _, high = self.frames[wire].ravel().tolist()
        self.frames[wire] = np.array([[low / abs(low), 0], [0, high / abs(high)]])
        self.rounding += abs(across) * (1 + abs(across))

    def _shed_turns(self, wire: int) -> None:
        """Trades turns with the stack until the frame takes Z to a Pauli."""
        frame = self.frames[wire]

        def cost(choice: Choice) -> tuple[int, int]:
            axis = frames.axis_of(frame @ choice.matrix)
            return frames.turns_needed(axis, self.slack), frames.turns_needed(axis, NOISE)

        best = min(self._choices((wire,)), key=cost)
        self.frames[wire] = frame @ self._pull(best)
        for needed in range(cost(best)[0], 0, -1):
            axis = frames.axis_of(self.frames[wire])
            # Of two turns, the first is about Z: that commutes with the wire's last gate.
            label = 2 if needed == 2 else 1 + min(range(3), key=lambda part: abs(axis[part]))
            self._rebase(wire, frames.TO_AXIS[label, True])
            angle = frames.angle_to_plane(frames.axis_of(self.frames[wire]), 2)
            self.frames[wire] = self.frames[wire] @ frames.turn_matrix(1, 2, -angle)
            self._rotate((wire,), angle)

    def _rebase(self, wire: int, word: frames.Word) -> None:
        """Moves a Clifford from the start of a frame into the common one."""
        self._apply(word.steps, (wire,))
        self.frames[wire] = self.frames[wire] @ word.inverse

    def _pull(self, choice: Choice) -> np.ndarray:
        for position in set_bits(choice.taken | choice.dropped):
            self.stack.remove(position)
        for position in set_bits(choice.dropped):
            self.rounding += abs(self.stack.turns[position].angle) / 2
        return choice.matrix

    def _choices(self, wires: Sequence[int]) -> list[Choice]:
        """The sets of turns on these wires alone that commute to the end, smallest first."""
        candidates = []
        for label, bits in enumerate(self.clifford.images(wires)):
            if positions := self.stack.positions(bits):
                blockers = self.stack.anticommuting(bits)
                candidates += [(position, label, blockers) for position in positions[-8:]]
        found = [Choice(0, 0, frames.PAULIS[len(wires)][0])]
        reached, tiny = 0, self.stack.tiny if self.slack >= TINY else 0
        for position, label, blockers in sorted(candidates, reverse=True):
            later = blockers >> position << position
            if later & ~(reached | tiny) or len(found) > MAX_CHOICES:
                continue
            reached |= 1 << position
            sign = 1 - self.clifford.image(label, wires)[1]
            turn = frames.turn_matrix(len(wires), label, sign * self.stack.turns[position].angle)
            found += [
                Choice(taken | 1 << position, dropped | later & ~taken, matrix @ turn)
                for taken, dropped, matrix in found
                if not later & ~(taken | tiny)
            ]
        return sorted(found, key=lambda choice: (choice.dropped, choice.taken.bit_count()))
