"""The public check: is a compiled circuit equal to its original?"""

from collections.abc import Mapping
from dataclasses import replace

from qiskit.circuit import QuantumCircuit

from qiskit_gpn.equivalence.comparison import (
    Comparison,
    Placement,
    as_laid_out,
    as_written,
    compare,
)
from qiskit_gpn.equivalence.lost_layouts import may_be_laid_out
from qiskit_gpn.equivalence.parameters import shared_names
from qiskit_gpn.equivalence.proof.prove import prove
from qiskit_gpn.equivalence.reading import Reading, read
from qiskit_gpn.equivalence.simulation import is_quick, simulate
from qiskit_gpn.equivalence.verdict import Equivalence, MismatchError, UndecidedError

_METHODS = {"aer": simulate, "proof": prove}
_CHOICES = {"preserve": ("unitary", "state"), "method": ("auto", *_METHODS)}
_BORROWED = (
    "they agree from |0…0⟩, so a wide gate may have borrowed an idle qubit, as Qiskit's default "
    'qubits_initially_zero=True allows: compile with False, or compare with preserve="state"'
)
_NO_LAYOUT = (
    "the compiled circuit has no layout, and may have lost one that explains this, as it does "
    "in twirling: check it before that step"
)


def verify_equivalence(
    original: QuantumCircuit,
    compiled: QuantumCircuit,
    *,
    preserve: str = "unitary",
    method: str = "auto",
) -> Equivalence:
    """Check that `compiled` does what `original` does, once its layout is applied.

    Ancillas start in `|0⟩` and must end there. Parameters are paired by name. The global phase
    counts unless something is measured; then the circuits must give the same outcomes and leave
    the other qubits in the same state. Outputs less than 2e-4 apart count as equal.

    Args:
        original: The circuit before compilation.
        compiled: The circuit after it.
        preserve: "unitary" compares on every input, "state" only on `|0…0⟩`.
        method: "aer" simulates up to 24 qubits in use. "proof" cancels the circuits against each
            other, at any width. "auto" simulates where that is quick, and otherwise tries both.

    Returns:
        A verdict with `status` ("equal", "different" or "undecided"), `reason` and `method`.
        It is truthy only if the circuits were shown equal.

    Raises:
        TypeError: An argument is not a `QuantumCircuit`.
        ValueError: `preserve` or `method` is none of the above.
    """
    _check_arguments(original, compiled, preserve, method)
    try:
        readings = read(original), read(compiled)
        placements = _placements(original, compiled)
    except UndecidedError as error:
        return Equivalence("undecided", str(error), "inspection")
    ours, theirs = ([p.name for p in circuit.parameters] for circuit in (original, compiled))
    names = shared_names(set(ours), set(theirs))
    verdicts = []
    for placement in placements:
        verdict = _judge(readings, placement, names, preserve, method)
        if compiled.layout is None and not verdict:
            verdict = _unless_laid_out(verdict, readings, placement, names, preserve)
        if placement[0] != as_written(original, original.num_qubits):
            verdict = _noting(verdict, "the original's own layout is applied")
        verdicts.append(verdict)
        if verdict:
            break
    verdict = min(verdicts, key=lambda v: ("equal", "undecided", "different").index(v.status))
    may_be_borrowed = verdict.status == "different" and _may_borrow(original)
    if may_be_borrowed and any(_judge(readings, p, names, "state", method) for p in placements):
        verdict = _noting(verdict, _BORROWED)
    if lone := sorted({names[name] for name in ours} ^ {names[name] for name in theirs}):
        listed = ", ".join(lone[:5]) + (", …" if len(lone) > 5 else "")
        return _noting(verdict, f"only one of the circuits has the parameters {listed}")
    return verdict


def _check_arguments(original: object, compiled: object, preserve: str, method: str) -> None:
    for role, circuit in ("original", original), ("compiled", compiled):
        if not isinstance(circuit, QuantumCircuit):
            raise TypeError(f"{role} must be a QuantumCircuit, not {type(circuit).__name__}")
    for option, value in ("preserve", preserve), ("method", method):
        if value not in _CHOICES[option]:
            raise ValueError(f"{option} must be one of {_CHOICES[option]}, not {value!r}")


def _may_borrow(circuit: QuantumCircuit) -> bool:
    """Whether it has a gate that Qiskit may build with the help of other qubits."""
    return any(
        any(map(_may_borrow, item.operation.blocks))
        if item.is_control_flow()
        else len(item.qubits) > 2 and not (item.is_standard_gate() or item.is_directive())
        for item in circuit.data
    )


def _placements(
    original: QuantumCircuit, compiled: QuantumCircuit
) -> list[tuple[Placement, Placement]]:
    """The ways to read the layouts.

    An original with a layout of its own was either compiled again as it stands, or comes from the
    same source as the other circuit. Nothing in the circuits says which.
    """
    firsts = [as_written(original, original.num_qubits)]
    if original.layout is not None and (laid_out := as_laid_out(original)) not in firsts:
        firsts.append(laid_out)
    pairs = [
        (
            first,
            as_written(compiled, first.inputs)
            if compiled.layout is None
            else as_laid_out(compiled),
        )
        for first in firsts
    ]
    return [pair for pair in pairs if pair[0].inputs == pair[1].inputs] or pairs[:1]


def _judge(
    readings: tuple[Reading, Reading],
    placements: tuple[Placement, Placement],
    names: Mapping[str, str],
    preserve: str,
    method: str,
) -> Equivalence:
    try:
        comparison = compare(readings, placements, preserve)
    except MismatchError as error:
        return Equivalence("different", str(error), "inspection")
    except UndecidedError as error:
        return Equivalence("undecided", str(error), "inspection")
    verdict = _decide(comparison, names, method)
    if verdict.status == "different" and comparison.forgets:
        doubt = "but a reset or an overwritten clbit may hide that"
        return Equivalence("undecided", f"{verdict.reason}, {doubt}", verdict.method)
    if verdict and not comparison.has_phase:
        verdict = _noting(verdict, "phases that the measurements hide are not compared")
    if verdict and preserve == "state":
        verdict = _noting(verdict, "only the input |0…0⟩ is compared")
    return verdict


def _unless_laid_out(
    verdict: Equivalence,
    readings: tuple[Reading, Reading],
    placements: tuple[Placement, Placement],
    names: Mapping[str, str],
    preserve: str,
) -> Equivalence:
    if verdict.method == "inspection":
        return verdict
    is_wider = readings[1].qubits > placements[0].inputs
    # Nothing says which wires of a wider circuit are ancillas, so all start in |0⟩.
    comparison = compare(readings, placements, "state" if is_wider else preserve)
    if not may_be_laid_out(comparison, names, is_wider=is_wider):
        return verdict
    return Equivalence("undecided", f"as written, {verdict.reason}; {_NO_LAYOUT}", verdict.method)


def _decide(comparison: Comparison, names: Mapping[str, str], method: str) -> Equivalence:
    methods = [method]
    if method == "auto":
        methods = ["aer", "proof"] if is_quick(comparison) else ["proof", "aer"]
    obstacles = []
    for name in methods:
        try:
            return _METHODS[name](comparison, names)
        except UndecidedError as error:
            obstacles.append(str(error))
    return Equivalence("undecided", "; ".join(obstacles), methods[0])


def _noting(verdict: Equivalence, note: str) -> Equivalence:
    return replace(verdict, reason=f"{verdict.reason}; {note}")
