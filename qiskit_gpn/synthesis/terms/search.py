"""Spend a budget of work on one problem: beams over all of it, then over windows of the best."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from random import Random

import numpy as np

from qiskit_gpn.core.budget import Budget
from qiskit_gpn.core.gf2 import Gate, inverse
from qiskit_gpn.core.network import Network
from qiskit_gpn.core.objective import Objective
from qiskit_gpn.core.problem import End, TermProblem
from qiskit_gpn.synthesis.terms import beam
from qiskit_gpn.synthesis.terms.walks import completed, trimmed
from qiskit_gpn.synthesis.terms.windows import Window, WindowEditor

# A unit of work is one step of the kernel's inner loop, a nanosecond or two.
_INTERPRETED_SLOWDOWN = 200
_CALL_WORK = 200_000
_GATE_WORK = 10_000
_WIDEST = 2_000
_UNIT = 1 << 22
"""The beam's estimate for one gate."""
_PROBE_SHARE, _WIDE_SHARE = 0.2, 0.45
"""Of the budget, for the narrow beams and for the wide one. Windows get the rest."""
_PROBES = 12
_REACH = 5
_TERMS_PER_WIRE = 24
_WINDOW_GATES, _WINDOW_WIRES, _WINDOW_WIDTH = (10, 300), (4, 40), (2, 16)


@dataclass(frozen=True)
class _Style:
    """The weights of the beam's estimate. No one choice suits every problem, so they are drawn."""

    length: float  # A missing term costs one gate, and up to this much more if it is long.
    length_decay: float
    closing: float  # What a wire that is one bit off its ending costs, as a share of `length`.
    closing_growth: float
    level: float
    patience: int
    backwards: bool

    def costs(self, problem: TermProblem) -> beam.Costs:
        sizes = np.arange(problem.n + 3.0)
        term = 1 + self.length * (1 - np.maximum(sizes - 1, 1) ** -self.length_decay)
        term[:2] = 0
        wire = ((sizes + 1) ** self.closing_growth - 1) / (2**self.closing_growth - 1)
        wire *= (self.closing * self.length if problem.terms else 4) * (problem.end is not End.ANY)
        tables = (np.rint(_UNIT * table).astype(np.int64) for table in (term, wire))
        return beam.Costs(next(tables), next(tables), round(_UNIT * self.level), self.patience)

    def oriented(self, problem: TermProblem) -> TermProblem:
        return problem.backwards() if self.backwards else problem

    def finish(self, problem: TermProblem, gates: list[Gate]) -> Network:
        gates = completed(self.oriented(problem), gates)
        return _network(gates[::-1] if self.backwards else gates)


def search_terms(
    problem: TermProblem, objective: Objective, budget: Budget, known: Network
) -> Network:
    """A network for the problem that is at least as good as `known`."""
    search = _TermSearch(objective, budget, known.lower_bound)
    best = search.solve_whole(problem, known)
    editor = WindowEditor(problem, best.gates)
    while budget.work > 0 and not budget.stop[0] and search.may_improve(len(editor)):
        search.solve_window(editor)
    return objective.best([best, _network(trimmed(problem, editor.gates))])


def _network(gates: Sequence[Gate]) -> Network:
    return Network.by("term search", gates)


class _TermSearch:
    def __init__(self, objective: Objective, budget: Budget, lower_bound: int) -> None:
        self._objective, self._budget = objective, budget
        self._random = Random(budget.seed)
        self._slowdown = 1 if budget.compiled else _INTERPRETED_SLOWDOWN
        self.may_improve = partial(objective.may_improve, lower_bound=lower_bound)

    def solve_whole(self, problem: TermProblem, start: Network) -> Network:
        """Narrow beams try styles, and a wide one follows the style that did best."""
        budget, objective = self._budget, self._objective
        total, limit = budget.work, start.size + objective.spare_gates(start.size)
        narrow = self._slowdown * _narrow_work(problem, start.size)
        if narrow > total:
            return start
        width = int(np.clip(_PROBE_SHARE * total / narrow / _PROBES, 1, _WIDEST))
        probes: list[Network] = []
        settings: list[tuple[_Style, int]] = []
        while not probes or (budget.work > (1 - _PROBE_SHARE) * total and not budget.stop[0]):
            style = self._draw_style(problem, reach=min(1 + len(probes) / 2, _REACH))
            gates, work = self._run(problem, style, width, limit)
            probes.append(style.finish(problem, gates))
            settings.append((style, work))
            if not self.may_improve(probes[-1].size):
                return probes[-1]
        found = [start, objective.best(probes)]
        style, work = settings[probes.index(found[-1])]
        if (wide := min(int(_WIDE_SHARE * total * width / work), _WIDEST)) > width:
            found.append(style.finish(problem, self._run(problem, style, wide, limit)[0]))
        return objective.best(found)

    def solve_window(self, editor: WindowEditor) -> None:
        size = min(round(self._spread(*_WINDOW_GATES)), len(editor))
        # Overshooting gives the two ends, where the wires open and close, their share of windows.
        first = self._random.randint(-size // 2, len(editor) - size // 2)
        first = max(0, min(first, len(editor) - size))
        window = editor.window(first, size, round(self._spread(*_WINDOW_WIRES)))
        problem, style = window.problem, self._draw_style(window.problem, _REACH)
        affordable = self._budget.work / (self._slowdown * _narrow_work(problem, len(window.gates)))
        width = max(1, round(min(self._spread(*_WINDOW_WIDTH), affordable)))
        spare = min(self._objective.spare_gates(len(editor)), size)
        gates, _ = self._run(problem, style, width, len(window.gates) + spare)
        rest = style.oriented(problem).after(gates)
        if rest.terms or not rest.keeps_wires:
            return
        gates = gates[::-1] if style.backwards else gates
        if self._is_no_worse(editor, window, gates):
            editor.replace(window, gates)

    def _is_no_worse(self, editor: WindowEditor, window: Window, gates: list[Gate]) -> bool:
        """Ties are taken: drifting among equal networks opens new savings."""

        def whole(part: Network) -> Network:
            self._budget.work -= _GATE_WORK // 20 * len(editor)
            return _network(editor.gates_with(window, part.gates))

        return self._objective.accepts_part(_network(gates), _network(window.gates), whole)

    def _run(
        self, problem: TermProblem, style: _Style, width: int, limit: int
    ) -> tuple[list[Gate], int]:
        problem, budget = style.oriented(problem), self._budget
        keys = np.array([self._random.getrandbits(62) for _ in range(problem.n)], np.int64)
        steps = replace(budget, work=int(min(budget.work, 2**62)) // self._slowdown)
        gates, work = beam.beam_gates(
            _masks(problem), keys, style.costs(problem), width, limit, steps
        )
        work = self._slowdown * work + 1
        budget.work -= (
            work + _CALL_WORK + _GATE_WORK * (limit + problem.n) + 40 * _state_work(problem)
        )
        return gates, work

    def _draw_style(self, problem: TermProblem, reach: float) -> _Style:
        """Weights within a factor `reach` of those that do best on a mix of problems."""
        # A gate changes the length of every term on its target. Their sum must not drown the gate.
        scale = min(1, _TERMS_PER_WIRE * problem.n / (len(problem.terms) + 1))
        usual = self._objective.settings(
            size=[(0.09, 0.15, 0.0006 * scale)], depth=[(0.2, 0.06, 0.15)]
        )
        length, closing, level = usual[0] if len(usual) == 1 else self._random.choice(usual)
        return _Style(
            length=length * scale * self._spread(1 / reach, reach),
            length_decay=1.6 * self._spread(1 / reach, reach) ** 0.5,
            closing=closing * self._spread(1 / reach, reach),
            closing_growth=self._random.choice([-1, -0.5, 0.5, 1] if problem.terms else [-1, 1]),
            level=level * self._spread(1 / reach, reach),
            patience=0 if scale < 0.5 else self._random.choice([0, 2, 4, 4]),
            backwards=problem.end is not End.ANY and self._random.random() < 0.5,
        )

    def _spread(self, low: float, high: float) -> float:
        """A draw whose logarithm is uniform."""
        return low * (high / low) ** self._random.random()


def _narrow_work(problem: TermProblem, size: int) -> int:
    """About what a beam of width one costs, if it ends with `size` gates."""
    return (size + 1) * _state_work(problem) // 2 + problem.n**2


def _state_work(problem: TermProblem) -> int:
    """About what the beam pays to rate the moves from its first state."""
    words = problem.n // beam.WORD + 1
    rows = (*problem.terms, *problem.ending)
    return sum((len(row) + 1) * (len(row) + 6 * words) for row in rows) + 20 * words * problem.n


def _masks(problem: TermProblem) -> np.ndarray:
    """The beam's first state."""
    rows = [*inverse(problem.ending), *problem.ending, *problem.terms]
    masks = [sum(1 << wire for wire in row) for row in rows]
    word = (1 << beam.WORD) - 1
    shifts = range(0, problem.n, beam.WORD)
    return np.array([[mask >> shift & word for shift in shifts] for mask in masks], np.int64)
