"""Lower bounds on networks for terms of any size.

The graph bound m + n − c does not carry over: ab, bc and abc take four gates, not five.
"""

from collections.abc import Sequence
from itertools import combinations

from qiskit_gpn.core.gf2 import Term, inverse, rewritten
from qiskit_gpn.core.problem import End, TermProblem

_EXACT_COVER_WIRES = 6  # Up to so many wires, every subset is tried.


def counting_bound(problem: TermProblem) -> int:
    """A bound that holds whatever other wires the gates use, and adds up over disjoint problems.

    A gate makes one term. So each wanted term outside the ending takes a gate, and the last gate
    on each target wire, which makes that wire's ending, is another. A wire that ends changed is a
    target. So is some wire of every term: wires that never change cannot have their XOR on another
    wire, since the wires stay independent.
    """
    if problem.end is End.ANY:
        return len(problem.terms)
    changed = {wire for wire, term in enumerate(problem.ending) if term != {wire}}
    untouched = [term for term in problem.terms if term.isdisjoint(changed)]
    return len(set(problem.terms) - set(problem.ending)) + len(changed) + _cover_bound(untouched)


def length_bound(problem: TermProblem) -> int:
    """The XOR of k wires takes k − 1 gates to make, and as many to turn into k ending terms."""
    lengths = [len(term) - 1 for term in problem.terms]
    if problem.end is not End.ANY:
        in_ending = rewritten(problem.terms, inverse(problem.ending))
        lengths = [before + len(t) - 1 for before, t in zip(lengths, in_ending, strict=True)]
        lengths += [len(term) - 1 for term in problem.ending]
    return max(lengths, default=0)


def _cover_bound(terms: Sequence[Term]) -> int:
    """No fewer wires than this can meet every term."""
    wires = set[int]().union(*terms)
    if len(wires) <= _EXACT_COVER_WIRES:
        covers = (cover for size in range(len(wires) + 1) for cover in combinations(wires, size))
        return len(next(c for c in covers if not any(term.isdisjoint(c) for term in terms)))
    disjoint = 0
    for term in sorted(terms, key=len):
        if term <= wires:
            wires -= term
            disjoint += 1
    return disjoint
