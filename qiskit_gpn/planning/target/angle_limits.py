"""The angles that the target's gates take, and how to bring a rotation within them."""

import math
from collections.abc import Sequence
from itertools import product
from typing import Any

from qiskit.circuit import Gate
from qiskit.circuit.library import RZZGate

from qiskit_gpn.circuit.angles import CONSTANT, is_symbolic
from qiskit_gpn.circuit.fragment import Fragment
from qiskit_gpn.circuit.wrappers import standard_gates

ROTATION_AXES = {"rzz": "zz", "rxx": "xx", "ryy": "yy", "rzx": "zx"}


class AngleLimits:
    """`fixed` names the gates that have one angle only, and `bounded` those with a range."""

    def __init__(self, target: Any) -> None:
        self._target = target
        self.fixed: set[str] = set()
        self.bounded: set[str] = set()
        has_bounds = getattr(target, "gate_has_angle_bounds", lambda _: False)  # Since Qiskit 2.2.
        for name in () if target is None else standard_gates().keys() & target.operation_names:
            operation = self._target.operation_from_name(name)
            if isinstance(operation, Gate) and not all(map(is_symbolic, operation.params)):
                self.fixed.add(name)
            elif has_bounds(name):
                self.bounded.add(name)
        self.limited = self.fixed | self.bounded

    def allows(self, name: str, angles: Sequence[Any]) -> bool:
        """A symbol passes within bounds, as only its values can tell."""
        if name not in self.limited:
            return True
        if any(map(is_symbolic, angles)):
            return name in self.bounded
        return self._target.instruction_supported(name, parameters=list(map(float, angles)))

    def can_fold(self, name: str, angle: float) -> bool:
        return self._folding(name, angle) is not None

    def _folding(self, name: str, angle: float) -> tuple[float, int, int] | None:
        """An allowed angle, a sign and a number of half turns that together make this angle."""
        nearest = round(angle / math.pi)
        for turns, sign in product((0, nearest, nearest - 1, nearest + 1), (1, -1)):
            rest = sign * (angle - turns * math.pi)
            if name in self.fixed:
                (only,) = self._target.operation_from_name(name).params
                rest = only if abs(rest - only) < 1e-10 else rest
            if self.allows(name, [rest]):
                return rest, sign, turns
        return None

    def rotation(
        self,
        name: str,
        angle: Any,
        qubits: tuple[int, ...],
        native: str,
        value: float | None = None,
    ) -> Fragment | None:
        """The rotation `name` between Paulis, at an angle that `native` takes, if there is one.

        A symbolic angle needs the `value` that it will have.
        """
        value = value if is_symbolic(angle) else float(angle)
        if value is None or (folding := self._folding(native, value)) is None:
            return None
        rest, sign, turns = folding
        if is_symbolic(angle):
            rest = sign * (angle - turns * math.pi if turns else angle)
        gates, axes = standard_gates(), ROTATION_AXES[name]
        flip = [(gates["x" if axes[0] == "z" else "z"], qubits[:1])] * (sign < 0)
        paulis = [(gates[axis], (qubit,)) for axis, qubit in zip(axes, qubits, strict=True)]
        turned = [*flip, (gates[name].base_class(rest), qubits), *flip, *paulis * (turns % 2)]
        return Fragment(turned, {CONSTANT: -turns * math.pi / 2})

    def folded(self, fragment: Fragment, native: str) -> Fragment:
        result = Fragment(phase=dict(fragment.phase))
        for gate, qubits in fragment.gates:
            is_rzz = isinstance(gate, RZZGate)
            folded = self.rotation("rzz", gate.params[0], qubits, native) if is_rzz else None
            result.extend(folded or Fragment([(gate, qubits)]))
        return result
