"""What a general parity network has to do, in the basis of the wires that it starts from."""

from collections.abc import Sequence
from dataclasses import dataclass

from qiskit_gpn.core.gf2 import inverse, made_terms, rewritten
from qiskit_gpn.core.network import Gate, Term


@dataclass(frozen=True)
class Task:
    """Make every term appear, then leave `ending[w]` on wire w. With no ending, stop anywhere."""

    n: int
    terms: tuple[Term, ...]
    ending: tuple[Term, ...] | None

    def after(self, gates: Sequence[Gate]) -> "Task":
        """What is left to do after these gates, in the basis of the wires that they leave."""
        seen = set(made_terms(self.n, gates)[0])
        basis = made_terms(self.n, gates[::-1])[1]
        terms = rewritten((term for term in self.terms if term not in seen), basis)
        return Task(self.n, terms, self.ending and rewritten(self.ending, basis))

    def backwards(self) -> "Task":
        """The task whose networks are this one's, read from the last gate to the first."""
        assert self.ending is not None
        basis = inverse(self.ending)
        terms = tuple(term for term in rewritten(self.terms, basis) if len(term) > 1)
        return Task(self.n, terms, basis)

    def trimmed(self, gates: list[Gate]) -> list[Gate]:
        """With no ending to reach, the gates after the last wanted term are of no use."""
        if self.ending is not None:
            return gates
        first: dict[Term, int] = {}
        for count, term in enumerate(made_terms(self.n, gates)[0], 1):
            first.setdefault(term, count)
        return gates[: max((first[term] for term in self.terms), default=0)]
