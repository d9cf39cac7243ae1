"""What the target offers: its gates, their costs, and which qubits are coupled."""

from collections.abc import Collection, Sequence
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

from qiskit.transpiler import CouplingMap, PassManagerConfig, Target

from qiskit_gpn.circuit.angles import numeric_value
from qiskit_gpn.circuit.blocks.finder import Block
from qiskit_gpn.circuit.wrappers import standard_gates
from qiskit_gpn.core.device import Device

_ROTATIONS = ("rzz", "rxx", "ryy", "rzx")


class Hardware:
    """`gates` names the native gates. With none named, Qiskit translates nothing.

    `sealed` names the gates that must not be opened: those, and the user's own to synthesize.
    """

    def __init__(
        self,
        gates: Collection[str] | None = ("cx",),
        coupling: CouplingMap | None = None,
        target: Target | None = None,
        sealed: Collection[str] = (),
    ) -> None:
        self.gates = frozenset(gates or standard_gates())
        self.sealed = self.gates.union(sealed)
        self.coupling = coupling
        self.target = target

    @classmethod
    def of_target(cls, target: Target | None) -> "Hardware":
        if target is None:
            return cls()
        return cls(target.operation_names, target.build_coupling_map(), target)

    @classmethod
    def of_config(cls, config: PassManagerConfig) -> "Hardware":
        names = None if config.target is None else config.target.operation_names
        return cls(config.basis_gates or names, config.coupling_map, config.target)

    def fully_coupled(self) -> "Hardware":
        return Hardware(self.gates, None, self.target, self.sealed)

    def sealing(self, names: Collection[str]) -> "Hardware":
        return Hardware(self.gates, self.coupling, self.target, names)

    @cached_property
    def native_rotation(self) -> str | None:
        """The gate, if any, that makes a two-body term cost one gate."""
        return next((name for name in _ROTATIONS if name in self.gates), None)

    def cost(self, name: str, cx_count: int) -> int:
        """The native gates that one gate of the circuit will become."""
        is_native = name in self.gates or (cx_count == 2 and self.native_rotation)
        return min(cx_count, 1) if is_native else cx_count

    def takes_rzz(self, block: Block) -> bool:
        """Whether the block may be rebuilt with Rzz gates.

        Qiskit folds a number into a device's angle limits but cannot fold a symbol, so a block
        that had no Rzz must not gain a symbolic one there.
        """
        if self.native_rotation is None or block.polynomial is None:
            return False
        if not self._limits_rzz or any(name == "rzz" for name, _ in block.gates):
            return True
        return all(numeric_value(angle) is not None for angle in block.polynomial.angles.values())

    @cached_property
    def _limits_rzz(self) -> bool:
        has_bounds = getattr(self.target, "gate_has_angle_bounds", None)  # Since Qiskit 2.2.
        return has_bounds is not None and "rzz" in self.gates and has_bounds("rzz")

    @cached_property
    def pairs(self) -> set[tuple[int, int]]:
        """The coupled pairs (u, v) with u < v."""
        edges = () if self.coupling is None else self.coupling.get_edges()
        return {(min(edge), max(edge)) for edge in edges}

    @cached_property
    def density(self) -> float:
        """The share of all pairs of qubits that are coupled."""
        n = 0 if self.coupling is None else self.coupling.size()
        return len(self.pairs) / (n * (n - 1) / 2) if n > 1 else 1.0

    @property
    def is_sparse(self) -> bool:
        return self.density < 1

    def couples_all(self, qubits: Sequence[int]) -> bool:
        return not self.is_sparse or all(p in self.pairs for p in combinations(sorted(qubits), 2))

    @cached_property
    def device(self) -> Device:
        """The coupling graph without what the target reports as dead (an error rate of 1)."""
        assert self.coupling is not None
        qubits = [self._qubit_error(qubit) for qubit in range(self.coupling.size())]
        errors = {(u, v): min(self._errors((u, v), (v, u)), default=0.0) for u, v in self.pairs}
        live = [(u, v) for u, v in sorted(errors) if max(errors[u, v], qubits[u], qubits[v]) < 1]
        return Device(
            len(qubits),
            tuple(live),
            tuple(errors[pair] for pair in live),
            tuple(qubits),
            self.native_rotation is not None,
        )

    def _qubit_error(self, qubit: int) -> float:
        return max(self._errors((qubit,)), default=0.0)

    def _errors(self, *places: tuple[int, ...]) -> list[float]:
        return [error for place in places for error in self._known_errors.get(place, ())]

    @cached_property
    def _known_errors(self) -> dict[tuple[int, ...], list[float]]:
        errors: dict[tuple[int, ...], list[float]] = {}
        for places in () if self.target is None else self.target.values():
            for place, properties in places.items():
                if properties is not None and properties.error is not None:
                    errors.setdefault(place, []).append(properties.error)
        return errors


class BlockCost(NamedTuple):
    """A block as it came, in the target's gates."""

    block: Block
    hardware: Hardware

    @property
    def size(self) -> int:
        return sum(self.hardware.cost(*gate) * count for gate, count in self.block.gates.items())

    @property
    def depth(self) -> int:
        cost = {gate[0]: self.hardware.cost(*gate) for gate in self.block.gates}
        level = dict.fromkeys(self.block.qubits, 0)
        for op in self.block.ops:
            end = max(level[qubit] for qubit in op.qubits) + cost.get(op.source.name, 0)
            level.update(dict.fromkeys(op.qubits, end))
        return max(level.values())
