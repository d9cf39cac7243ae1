"""A parity network: CX gates in which every wanted term appears on some wire."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import Flag, auto
from functools import cached_property
from typing import Any

from qiskit_gpn.core.gf2 import Gate, replayed
from qiskit_gpn.core.native import Native, runs_on_pairs
from qiskit_gpn.core.scheduling import depth, reschedule


class Build(Flag):
    """How a routed network is built. One of several parts has the forms of them all."""

    UNKNOWN = 0
    EMBEDDED = auto()
    """Every term lies on a coupler."""
    LINE = auto()
    """The variables move along one line."""
    SPREAD = auto()
    """They move over any couplers."""
    ENCODED = auto()
    """The wires hold several variables throughout."""


@dataclass(frozen=True)
class Network:
    """What every method returns. Without a placement, variable v is on wire v.

    Attributes:
        methods: The names of the methods that built it, which are only for the report.
        placement: The qubit of each variable before the gates.
        permutation: Where the state of each qubit that moves ends, spare ones included.
        lower_bound: No network for its problem is smaller.
        native: What its gates cost on the target.
    """

    gates: Sequence[Gate]
    methods: frozenset[str]
    placement: Sequence[int] = ()
    permutation: Mapping[int, int] = field(default_factory=dict)
    lower_bound: int = 0
    native: Native = Native.CX
    form: Build = Build.UNKNOWN

    @classmethod
    def by(
        cls,
        name: str,
        gates: Sequence[Gate],
        start: Sequence[int] = (),
        form: Build = Build.UNKNOWN,
    ) -> "Network":
        return cls(gates, frozenset([name]), start, form=form)

    @property
    def method(self) -> str:
        return "+".join(sorted(self.methods))

    @cached_property
    def native_gates(self) -> Sequence[Gate]:
        return self.native.gates(self.gates)

    @property
    def size(self) -> int:
        return len(self.native_gates)

    @cached_property
    def depth(self) -> int:
        return depth(self.native_gates)

    @cached_property
    def width(self) -> int:
        return len({wire for gate in self.gates for wire in gate})

    @property
    def final_placement(self) -> list[int]:
        return [self.permutation.get(qubit, qubit) for qubit in self.placement]

    def with_permutation(self) -> "Network":
        """Read off the gates. Variables that end mixed share out the wires that hold them."""
        qubits = sorted({*self.placement, *(qubit for gate in self.gates for qubit in gate)})
        terms = replayed(self.gates, {qubit: frozenset([qubit]) for qubit in qubits})
        alone = {min(term): qubit for qubit, term in terms.items() if len(term) == 1}
        mixed = (qubit for qubit, term in terms.items() if len(term) > 1)
        ends = {q: next(mixed) for q in self.placement if q not in alone}
        return replace(self, permutation=alone | ends)

    def rescheduled(self) -> "Network":
        """Rescheduling would part the two halves of a native gate, so those stay as they are."""
        return replace(self, gates=reschedule(self.gates)) if self.native is Native.CX else self

    def fused(self) -> "Network":
        """For ranking only: a run on a pair fuses into three CX, and two rotations into two."""
        runs = (run[:2] if run == run[:1] * 4 else run[:3] for run in runs_on_pairs(self.gates))
        return replace(self, gates=[gate for run in runs for gate in run])

    def moved(self, qubits: Sequence[int] | Mapping[int, int]) -> "Network":
        """The same network with qubits[q] in place of each qubit q."""
        return replace(
            self,
            gates=[(qubits[control], qubits[target]) for control, target in self.gates],
            placement=[qubits[q] for q in self.placement],
            permutation={qubits[p]: qubits[q] for p, q in self.permutation.items()},
        )

    def renumbered(self) -> "Network":
        """The same network with variable v starting on wire v, for wires that are all alike."""
        return self.moved({wire: v for v, wire in enumerate(self.placement)})

    def backwards(self) -> "Network":
        """The gates from last to first, which take every variable back to where it started."""
        back = {after: before for before, after in self.permutation.items()}
        gates, placement = self.gates[::-1], self.final_placement
        return replace(self, gates=gates, placement=placement, permutation=back)

    def repeated(self, times: int) -> "Network":
        """It runs forwards and backwards in turn, so that each run starts where the last ended."""
        ways = self.gates, self.backwards().gates
        gates = [gate for run in range(times) for gate in ways[run % 2]]
        return replace(self, gates=gates, permutation=self.permutation if times % 2 else {})


@dataclass(frozen=True, repr=False)
class ParityNetwork:
    """CX gates in which every edge's term appears and every wire ends as it began.

    Attributes:
        gates: (control, target) pairs of vertices, in time order.
        lower_bound: A size that is proven to be the least possible, or below it.
        method: The constructions that built the network.
    """

    gates: tuple[tuple[Any, Any], ...]
    lower_bound: int = field(kw_only=True)
    method: str = field(kw_only=True)

    @property
    def size(self) -> int:
        """The number of CX gates."""
        return len(self.gates)

    @property
    def depth(self) -> int:
        """The number of steps in time that the gates take."""
        return depth(self.gates)

    @property
    def is_optimal(self) -> bool:
        """True if no smaller network exists. False means only that this is not proven."""
        return self.size == self.lower_bound

    def inverse(self) -> "ParityNetwork":
        """The gates from last to first, which is a network for the same graph."""
        return replace(self, gates=self.gates[::-1])

    def __repr__(self) -> str:
        return (
            f"<ParityNetwork: size {self.size}, depth {self.depth}, "
            f"lower bound {self.lower_bound}, method {self.method!r}>"
        )
