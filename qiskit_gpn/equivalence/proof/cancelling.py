"""Ways to cancel one list of gates against another."""

from collections.abc import Iterator, Sequence

from qiskit.synthesis import OneQubitEulerDecomposer

from qiskit_gpn.equivalence.gates import TO_Z, Gate, H, Local, Rotation, inverse
from qiskit_gpn.equivalence.proof.leftover import Leftover
from qiskit_gpn.equivalence.proof.product import LOOSE, TIGHT, Product
from qiskit_gpn.equivalence.proof.stack import TINY, Turn
from qiskit_gpn.equivalence.runs import GateRun, group

_EULER = OneQubitEulerDecomposer("ZYZ")


def as_rotations(
    gates: Sequence[Gate], width: int, slack: float = TIGHT, faint: float = 0.0
) -> Product:
    """The product in which every rotation stays as it was written."""
    product = Product(width, slack, faint)
    for gate in gates:
        if isinstance(gate, Local) and gate.matrix is not H:
            theta, phi, lam, phase = _EULER.angles_and_phase(gate.matrix)
            wires, turn = gate.wires, Local(gate.wires, TO_Z["y"])
            middle: list[Gate] = [turn, Rotation(wires, theta), turn] if theta else []
            product.extend([Rotation(wires, lam), *middle, Rotation(wires, phi)])
            product.phase[()] += phase
        else:
            product.extend([gate])
    return product


def leftovers(first: Sequence[Gate], second: Sequence[Gate], width: int) -> Iterator[Leftover]:
    """Forms of the product `first`, then `second`. The likeliest to be empty comes first."""
    steps = group(second)
    # A wide QFT has ever smaller angles. Rounding them all would add up to more than a compiler
    # has lost, so they are kept, and only those in the way are dropped.
    if any(TIGHT < abs(gate.scale) < TINY for gate in first if isinstance(gate, Rotation)):
        yield as_rotations([*first, *second], width, faint=TINY).leftover()
        product = as_rotations(first, width, faint=TINY)
        product.slack = LOOSE
        product.extend(steps)
        yield product.leftover()
    for start in _starts(first, width):
        for slack in LOOSE, TIGHT:
            product = start.copy(slack)
            product.extend(steps)
            yield product.leftover()
            if product.rounding - start.rounding < 100 * TIGHT:
                break


def _starts(gates: Sequence[Gate], width: int) -> Iterator[Product]:
    exact = as_rotations(gates, width)
    yield exact
    size = len(exact.stack)
    # Tiny angles may be gone from the other circuit.
    rounded = as_rotations(gates, width, LOOSE)
    if len(rounded.stack) < size:
        yield rounded
    # This circuit may itself have been through two-qubit resynthesis.
    regrouped = Product(width, LOOSE)
    regrouped.extend(group(gates))
    regrouped.settle()
    if len(regrouped.stack) < size:
        yield regrouped


def from_both_ends(
    first: Sequence[Gate], second: Sequence[Gate], width: int, slack: float
) -> tuple[Leftover, list[Turn]]:
    """Isolates a fault: returns V and R such that `first`, then `second`, is R†·V†·R.

    Nothing cancels past a fault, so the steps beyond it are cancelled from the other end.
    """
    start, steps = as_rotations(first, width), group(second)
    near, far = _split_at_fault(start.copy(slack), steps)
    head = start.copy(slack)
    head.extend(near)
    turns = list(head.stack)
    tail = Product(width, slack)
    for turn in reversed(turns):
        tail.stack.push(turn._replace(angle=-turn.angle))
    tail.extend(group(inverse(far)))
    tail.extend(Local((wire,), frame.conj().T) for wire, frame in enumerate(head.frames))
    tail.settle()
    tail.clifford.undo(head.clifford)
    tail.rounding += head.rounding
    return tail.leftover(), turns


def _split_at_fault(
    product: Product, steps: Sequence[Gate | GateRun]
) -> tuple[list[Gate | GateRun], list[Gate]]:
    """The steps that cancel, and the gates of those that add a turn for good or follow one."""
    added = []
    for step in steps:
        before = len(product.stack.turns)
        product.extend([step])
        added.append(range(before, len(product.stack.turns)))
    alive = set(product.stack.alive_positions())
    near: list[Gate | GateRun] = []
    far: list[Gate] = []
    spoilt: set[int] = set()
    for step, positions in zip(steps, added, strict=True):
        if alive.isdisjoint(positions) and spoilt.isdisjoint(step.wires):
            near.append(step)
        else:
            spoilt.update(step.wires)
            far += step.gates if isinstance(step, GateRun) else [step]
    return near, far
