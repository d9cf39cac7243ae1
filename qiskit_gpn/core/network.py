"""A parity network: CX gates in which every wanted term appears on some wire."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field, replace
from typing import Any

Gate = tuple[int, int]
"""(control, target): adds the control wire's term into the target wire."""

Term = frozenset[int]
"""The inputs whose XOR a wire holds."""


def depth(gates: Iterable[tuple[Hashable, Hashable]]) -> int:
    """The number of layers that the gates fill when each runs as early as its wires allow."""
    level: dict[Hashable, int] = defaultdict(int)
    for control, target in gates:
        level[control] = level[target] = max(level[control], level[target]) + 1
    return max(level.values(), default=0)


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
        """The number of CX layers."""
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
