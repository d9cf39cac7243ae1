"""What the target offers: its gates, their costs, and which qubits are coupled."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import combinations
from typing import Any, NamedTuple

from qiskit import user_config
from qiskit.transpiler import CouplingMap, PassManagerConfig, Target

from qiskit_gpn.circuit.angles import angle_key, numeric_value, read_angle
from qiskit_gpn.circuit.blocks.finder import Block, Span
from qiskit_gpn.circuit.fragment import Fragment
from qiskit_gpn.circuit.pulses import PULSE_GATES
from qiskit_gpn.circuit.wrappers import standard_gates
from qiskit_gpn.core.device import Device
from qiskit_gpn.core.graph import Edge
from qiskit_gpn.core.native import Native
from qiskit_gpn.planning.options import Options, read_options
from qiskit_gpn.planning.target.angle_limits import ROTATION_AXES, AngleLimits
from qiskit_gpn.planning.target.calibration import Calibration


class Hardware:
    """`gates` names the native gates. With none named, Qiskit translates nothing."""

    def __init__(
        self,
        gates: Collection[str] | None = ("cx",),
        coupling: CouplingMap | None = None,
        target: Target | None = None,
    ) -> None:
        self.gates = frozenset(gates or standard_gates())
        self.coupling = coupling
        self.target = target

    @classmethod
    def of_target(cls, target: Target | None) -> "Hardware":
        if target is None:
            return cls()
        return cls(target.operation_names, target.build_coupling_map(), target)

    @classmethod
    def of_config(cls, config: PassManagerConfig) -> "Hardware":
        """As in Qiskit's passes, what the target says overrides the loose options."""
        if (target := config.target) is None or not target.operation_names:
            return cls(config.basis_gates, config.coupling_map, target)
        coupling = target.build_coupling_map() or config.coupling_map
        return cls(target.operation_names, coupling, target)

    def fully_coupled(self) -> "Hardware":
        twin = Hardware(self.gates, None, self.target)
        twin.calibration = self.calibration
        return twin

    @cached_property
    def angles(self) -> AngleLimits:
        return AngleLimits(self.target)

    @cached_property
    def calibration(self) -> Calibration:
        return Calibration(self.target)

    @cached_property
    def native_rotation(self) -> str | None:
        """The gate, if any, that makes a two-body term cost one gate."""
        return next((name for name in ROTATION_AXES if self._runs_any(name)), None)

    @cached_property
    def native(self) -> Native:
        if self.native_rotation is not None:
            return Native.RZZ
        if not self._runs_any("iswap"):
            return Native.CX
        return Native.ISWAP if self.gates.isdisjoint({"cx", "cz", "ecr"}) else Native.CX_AND_ISWAP

    def _runs_any(self, name: str) -> bool:
        """Whether the target's gate of this name is the standard one, at more than one angle."""
        if self.target is None or name not in self.target:
            return name in self.gates
        base_class = getattr(self.target.operation_from_name(name), "base_class", None)
        standard = standard_gates().get(name)
        is_standard = standard is None or base_class is standard.base_class
        return is_standard and name in self._common_gates - self.angles.fixed

    @cached_property
    def _common_gates(self) -> frozenset[str]:
        """Without the two-qubit gates that work on under half of the live couplers."""
        counts = Counter(name for gates in self._coupler_gates for name in gates)
        named = {*counts, *(name for name, place in self.calibration.dead_gates if len(place) == 2)}
        return self.gates - {name for name in named if 2 * counts[name] < len(self._coupler_gates)}

    @cached_property
    def _coupler_gates(self) -> list[frozenset[str]]:
        """What works on each live coupler, unless all are alike."""
        pairs = () if self.calibration.is_even else self.pairs
        return [frozenset(self.calibration.gates_on(pair)) for pair in pairs]

    @property
    def is_clifford_t(self) -> bool:
        known = (standard_gates().get(name) for name in self.gates - {"delay"})
        return bool(self.gates & {"t", "tdg"}) and not any(gate and gate.params for gate in known)

    @cached_property
    def has_pulses(self) -> bool:
        """Whether every live qubit takes `sx`, `x` and `rz` at any angle."""
        live = set(range(len(self.calibration.decay))) - self.calibration.dead_qubits
        everywhere = all(self.calibration.works(name, (q,)) for q in live for name in PULSE_GATES)
        is_free = all(map(self._runs_any, PULSE_GATES)) and "rz" not in self.angles.limited
        return everywhere and is_free

    @cached_property
    def is_patchy(self) -> bool:
        """Whether the live couplers differ in their gates, or a gate is dead or nowhere."""
        places = (place for _, place in self.calibration.dead_gates)
        is_nowhere = self.target is not None and not all(self.target.values())
        return (
            is_nowhere
            or len(set(self._coupler_gates)) > 1
            or any(map(self.calibration.gates_on, places))
        )

    def cost(self, name: str, cx_count: int) -> int:
        """The native gates that one gate of the circuit will become."""
        is_native = self._runs_any(name) or (cx_count == 2 and self.native_rotation)
        return min(cx_count, 1) if is_native else cx_count

    def takes_rzz(self, block: Block) -> bool:
        """Whether the block may be rebuilt with Rzz gates.

        A number can be folded into a gate's bounds. A symbol cannot, so under bounds it must be
        the very angle of one of the user's own gates.
        """
        name = self.native_rotation
        if name is None or block.polynomial is None:
            return False
        if name not in self.angles.bounded:
            return True
        own = (op.source.params[0] for op in block.ops if op.source.name == name)
        given = {angle_key(read_angle(angle)) for angle in own}
        return all(
            angle_key(angle) in given
            if (value := numeric_value(angle)) is None
            else self.angles.can_fold(name, value)
            for term, angle in block.polynomial.angles.items()
            if len(term) > 1
        )

    def folded(self, fragment: Fragment) -> Fragment:
        """With each Rzz at an angle that the native rotation takes."""
        name = self.native_rotation
        return self.angles.folded(fragment, name) if name in self.angles.bounded else fragment

    @cached_property
    def pairs(self) -> set[Edge]:
        """The live couplers (u, v), with u < v."""
        edges = () if self.coupling is None else self.coupling.get_edges()
        return {(min(edge), max(edge)) for edge in edges} - self.calibration.dead_couplers

    @cached_property
    def density(self) -> float:
        """The share of all pairs of qubits that have a live coupler."""
        n = 0 if self.coupling is None else self.coupling.size()
        return len(self.pairs) / (n * (n - 1) / 2) if n > 1 else 1.0

    @property
    def is_sparse(self) -> bool:
        return self.density < 1

    def couples_all(self, qubits: Sequence[int]) -> bool:
        return not self.is_sparse or all(p in self.pairs for p in combinations(sorted(qubits), 2))

    @cached_property
    def device(self) -> Device:
        """The live coupling graph."""
        assert self.coupling is not None
        return self.calibration.device(self.coupling.size(), sorted(self.pairs), native=self.native)

    @cached_property
    def calibrated(self) -> Device | None:
        """The device if it has a calibration. Without a coupling map, one pair stands for all."""
        if not self.calibration.exists:
            return None
        if self.coupling is not None:
            return self.device
        return self.calibration.device(2, [(0, 1)], native=Native.CX)

    def read_options(self, **options: Any) -> Options:
        """The user's options, with the objective that their name stands for on this target."""
        settings = user_config.get_config()
        most = settings.get("num_processes") if settings.get("parallel_enabled", True) else 1
        read = read_options(**options, calibrated=self.calibrated, is_sparse=self.is_sparse)
        return replace(read, budget=replace(read.budget, most_threads=most))


class BlockCost(NamedTuple):
    """A block or a stretch as it came, in the target's gates."""

    block: Span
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

    @property
    def width(self) -> int:
        return len(self.block.qubits)
