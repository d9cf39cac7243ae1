"""Cut a stretch out of a finished network as a problem of its own, and put a better one back."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from qiskit_gpn.core.gf2 import Gate, Term, made_terms
from qiskit_gpn.core.problem import End, TermProblem

Step = tuple[int, int, Term, Term, Term]
"""A gate's control and target, what each of them holds before it, and the term that it makes."""


@dataclass(frozen=True)
class Window:
    """The steps in `span`, sorted into those that can go before it, in it and after it."""

    span: slice
    before: list[Step]
    inside: list[Step]
    after: list[Step]
    start: dict[int, Term]  # What each of its wires holds. The problem numbers them in this order.
    gates: list[Gate]
    problem: TermProblem

    def steps_of(self, gates: Sequence[Gate]) -> list[Step]:
        wires = list(self.start)
        return _steps([(wires[c], wires[t]) for c, t in gates], dict(self.start))


class WindowEditor:
    """Holds a network's gates, and knows how many of them make each term."""

    def __init__(self, problem: TermProblem, gates: Sequence[Gate]) -> None:
        self._problem, self._wanted = problem, set(problem.terms)
        self._steps = _steps(gates, {wire: frozenset([wire]) for wire in range(problem.n)})
        self._makers = Counter(step[4] for step in self._steps)

    def __len__(self) -> int:
        return len(self._steps)

    @property
    def gates(self) -> list[Gate]:
        return [step[:2] for step in self._steps]

    def window(self, first: int, size: int, wires: int) -> Window:
        """Up to `size` gates on up to `wires` wires, from gate `first` on, that can be adjacent."""
        before, inside, after = list[Step](), list[Step](), list[Step]()
        start: dict[int, Term] = {}
        blocked: set[int] = set()
        for step in self._steps[first : first + 4 * size]:
            control, target = step[:2]
            new_wires = (control not in start) + (target not in start)
            if control in blocked or target in blocked:
                after.append(step)
                blocked.update(step[:2])
            elif len(start) + new_wires <= wires:
                inside.append(step)
                start.setdefault(control, step[2])
                start.setdefault(target, step[3])
                if len(inside) == size:
                    break
            elif new_wires == 2:
                before.append(step)
            else:
                after.append(step)
                blocked.update(step[:2])
        span = slice(first, first + len(before) + len(inside) + len(after))
        number = {wire: i for i, wire in enumerate(start)}
        gates = [(number[step[0]], number[step[1]]) for step in inside]
        is_last = not after and span.stop == len(self)
        problem = self._problem_of(inside, gates, len(start), is_last)
        return Window(span, before, inside, after, start, gates, problem)

    def gates_with(self, window: Window, gates: Sequence[Gate]) -> list[Gate]:
        """The network as it would be if these gates did the window's problem."""
        steps = list(self._steps)
        steps[window.span] = window.before + window.steps_of(gates) + window.after
        return [step[:2] for step in steps]

    def replace(self, window: Window, gates: Sequence[Gate]) -> None:
        inside = window.steps_of(gates)
        self._steps[window.span] = window.before + inside + window.after
        self._makers.subtract(step[4] for step in window.inside)
        self._makers.update(step[4] for step in inside)

    def _problem_of(
        self, inside: list[Step], gates: list[Gate], n: int, is_last: bool
    ) -> TermProblem:
        """The wanted terms that no gate outside makes, and the map of the gates inside."""
        made, ending = made_terms(n, gates)
        makers = Counter(step[4] for step in inside)
        terms = {
            term: None
            for (*_, whole), term in zip(inside, made, strict=True)
            if whole in self._wanted and makers[whole] == self._makers[whole]
        }
        is_open = is_last and self._problem.end is End.ANY
        return TermProblem(n, tuple(terms), end=End.ANY if is_open else ending)


def _steps(gates: Sequence[Gate], wires: dict[int, Term]) -> list[Step]:
    steps = []
    for control, target in gates:
        term = wires[control] ^ wires[target]
        steps.append((control, target, wires[control], wires[target], term))
        wires[target] = term
    return steps
