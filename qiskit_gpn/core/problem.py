"""What a network has to do."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property

from qiskit_gpn.core.device import ALL_TO_ALL, Device
from qiskit_gpn.core.gf2 import Gate, LinearMap, Term, identity, inverse, made_terms, rewritten
from qiskit_gpn.core.graph import Graph
from qiskit_gpn.core.rotations import RotationList

FREE: tuple[int, ...] = ()
"""The placement of a problem that leaves it to the method."""


NO_ROTATIONS = RotationList()


class Start(Enum):
    INPUTS = auto()
    """Wire v holds {v}."""
    PLUS = auto()
    """CX gates leave |+...+> as it is, so the wires may hold whatever undoing the network gives."""


class End(Enum):
    RESTORED = auto()
    """Every wire holds what it began with."""
    PERMUTED = auto()
    """Every wire holds one variable."""
    ANY = auto()
    """The variables may end mixed. A spare qubit's state still ends alone on some wire."""


@dataclass(frozen=True)
class Problem:
    """Make each of `terms`, which have two or more of the variables 0..n-1, appear on some wire.

    Attributes:
        end: A kind of end, or the term that each wire must end with.
        placement: The qubit of the device on which each variable starts.
        repeats: How often the network will run, forwards and backwards in turn.
        ordered: Rotations that must run in their order, in place of `terms`. The end is then
            that of their outputs: each on its input's wire, on any wire, or not needed.
    """

    n: int
    terms: tuple[Term, ...] | Graph
    start: Start = Start.INPUTS
    end: End | LinearMap = End.RESTORED
    device: Device = ALL_TO_ALL
    placement: tuple[int, ...] = FREE
    repeats: int = 1
    ordered: RotationList = NO_ROTATIONS

    @cached_property
    def graph(self) -> Graph:
        """The two-body terms."""
        if isinstance(self.terms, Graph):
            return self.terms
        return Graph.from_edges(self.n, ((min(t), max(t)) for t in self.terms if len(t) == 2))

    @cached_property
    def ending(self) -> LinearMap:
        """A linear map that `end` allows."""
        return identity(self.n) if isinstance(self.end, End) else self.end

    @property
    def keeps_wires(self) -> bool:
        """Whether it is enough to leave each wire as it began."""
        return isinstance(self.end, End) or self.end == identity(self.n)

    @property
    def is_placed(self) -> bool:
        return self.placement != FREE

    def after(self, gates: Sequence[Gate]) -> "Problem":
        """What is left to do after these gates, in the basis of the wires that they leave."""
        seen = set(made_terms(self.n, gates)[0])
        basis = made_terms(self.n, gates[::-1])[1]
        terms = rewritten((term for term in self.terms if term not in seen), basis)
        end = End.ANY if self.end is End.ANY else rewritten(self.ending, basis)
        return Problem(self.n, terms, end=end)

    def backwards(self) -> "Problem":
        """The problem whose networks are this one's, read from the last gate to the first."""
        basis = inverse(self.ending)
        terms = tuple(term for term in rewritten(self.terms, basis) if len(term) > 1)
        return Problem(self.n, terms, end=End.ANY if self.start is Start.PLUS else basis)
