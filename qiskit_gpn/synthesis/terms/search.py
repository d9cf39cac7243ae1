"""Spend a budget on one problem: narrow beams try weights, and a wide one follows the best."""

from dataclasses import dataclass
from functools import partial
from random import Random
from typing import NamedTuple

import numpy as np

from qiskit_gpn.core.bitsets import mask_of
from qiskit_gpn.core.gf2 import inverse
from qiskit_gpn.core.network import Network
from qiskit_gpn.core.objective import Objective
from qiskit_gpn.core.problem import End, TermProblem
from qiskit_gpn.core.work.budget import Budget
from qiskit_gpn.core.work.scheduler import Scheduler
from qiskit_gpn.synthesis.terms import beam
from qiskit_gpn.synthesis.terms.walks import completed

_CALL_WORK, _GATE_WORK = 125, 6  # What Python takes for each run, and for each of its gates.
_UNIT = 1 << 22  # The beam's estimate for one gate. Its estimates are integers.
_WIDEST = 2_000  # A wider beam gains next to nothing, and takes much memory.

# `python -m benchmarks.tuning terms` tunes these.
_PROBES, _PROBE_SHARE = 12, 0.45  # About so many narrow runs come first, on this share of the work.
_REACH = 3  # Weights are drawn within this factor of the usual ones.
_FOR_SIZE, _FOR_DEPTH = (0.09, 0.15, 0.0003), (0.2, 0.06, 0.15)  # Usual length, closing and level.
_TERMS_PER_WIRE = 24  # With more, their lengths are weighed down, or they would drown a gate.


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


def search_terms(
    problem: TermProblem, objective: Objective, budget: Budget, known: Network
) -> Network:
    """A network for the problem that is at least as good as `known`."""
    total, random = budget.work, Random(budget.seed)
    spare = objective.most_gates - known.size if objective.settings.seeks_depth else 0
    limit = known.size + int(max(0, spare))
    narrow = budget.work_for((known.size + 1) * _state_steps(problem) / 2 + problem.n**2, beam.PACE)
    if narrow > total:
        return known
    width = int(np.clip(_PROBE_SHARE * total / narrow / _PROBES, 1, _WIDEST))
    runs, spent = Scheduler[_Found](budget, lambda one: objective.rank(one.network)), 0.0
    while not runs.runs or (spent < _PROBE_SHARE * total and not budget.stop[0]):
        style = _drawn_style(problem, objective, random, min(1 + len(runs.runs) / 2, _REACH))
        (probe,) = runs.start([partial(_run, problem, style, width, limit, random)], 1)
        if not objective.may_improve(probe.network.size, known.lower_bound):
            return probe.network
        # Python's part of a run does not grow with its width.
        spent += probe.work + _CALL_WORK + _GATE_WORK * (limit + problem.n)
        spent += _state_steps(problem) / 40
    best = runs.leaders(1)[0].result
    if (wide := int(min(0.9 * (total - spent) * width / (best.work + 1), _WIDEST))) > width:
        runs.start([partial(_run, problem, best.style, wide, limit, random)], 1 - spent / total)
    return objective.best([known, *(one.network for one in runs.results)])


class _Found(NamedTuple):
    network: Network
    style: _Style
    work: float


def _run(
    problem: TermProblem, style: _Style, width: int, limit: int, random: Random, budget: Budget
) -> _Found:
    problem = problem.backwards() if style.backwards else problem
    keys = np.array([random.getrandbits(62) for _ in range(problem.n)], np.int64)
    gates, work = beam.beam_gates(_masks(problem), keys, style.costs(problem), width, limit, budget)
    gates = completed(problem, gates)
    return _Found(Network.by("term search", gates[::-1] if style.backwards else gates), style, work)


def _drawn_style(
    problem: TermProblem, objective: Objective, random: Random, reach: float
) -> _Style:
    scale = min(1, _TERMS_PER_WIRE * problem.n / (len(problem.terms) + 1))
    for_size = (*_FOR_SIZE[:2], _FOR_SIZE[2] * scale)
    length, closing, level = random.choice(
        objective.settings.pick(size=[for_size], depth=[_FOR_DEPTH])
    )
    return _Style(
        length=length * scale * reach ** random.uniform(-1, 1),
        length_decay=1.6 * reach ** random.uniform(-0.5, 0.5),
        closing=closing * reach ** random.uniform(-1, 1),
        closing_growth=random.choice([-1, -0.5, 0.5, 1] if problem.terms else [-1, 1]),
        level=level * reach ** random.uniform(-1, 1),
        patience=0 if scale < 0.5 else random.choice([0, 0, 0, 4]),
        backwards=problem.end is not End.ANY and random.random() < 0.5,
    )


def _state_steps(problem: TermProblem) -> int:
    """About what the beam takes to rate the moves from its first state."""
    words = problem.n // beam.WORD + 1
    rows = (*problem.terms, *problem.ending)
    return sum((len(row) + 1) * (len(row) + 6 * words) for row in rows) + 20 * words * problem.n


def _masks(problem: TermProblem) -> np.ndarray:
    """The beam's first state."""
    masks = map(mask_of, [*inverse(problem.ending), *problem.ending, *problem.terms])
    word, shifts = (1 << beam.WORD) - 1, range(0, problem.n, beam.WORD)
    return np.array([[mask >> shift & word for shift in shifts] for mask in masks], np.int64)
