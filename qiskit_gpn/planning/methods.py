"""The one table of methods, and the functions that solve a problem with those that suit it."""

from collections.abc import Sequence
from functools import partial

from qiskit_gpn.core.method import MethodRow, MethodTable, Role
from qiskit_gpn.core.network import Network
from qiskit_gpn.core.objective import Objective
from qiskit_gpn.core.problem import (
    FittingProblem,
    GraphProblem,
    Problem,
    RotationProblem,
    TermProblem,
)
from qiskit_gpn.core.work.budget import Budget
from qiskit_gpn.routing import methods as routing
from qiskit_gpn.routing.fitting import methods as fitting
from qiskit_gpn.routing.fitting.chooser import fit
from qiskit_gpn.routing.line import methods as line
from qiskit_gpn.routing.ordered.constructions import bridges, fourier, routed_layers
from qiskit_gpn.routing.ordered.gathering import short_layers
from qiskit_gpn.routing.ordered.route import route_rotations, routed_beam
from qiskit_gpn.routing.ordered.timetables import annealed_visits
from qiskit_gpn.routing.ordered.visits import has_long_visits, levels_of_visits
from qiskit_gpn.routing.regular import methods as regular
from qiskit_gpn.routing.route import route
from qiskit_gpn.synthesis.graphs import constructions as graphs
from qiskit_gpn.synthesis.graphs.annealing.forests import anneal_forests
from qiskit_gpn.synthesis.graphs.annealing.orders import anneal_order
from qiskit_gpn.synthesis.rotations.chooser import solve_rotations
from qiskit_gpn.synthesis.rotations.methods import fans, rotation_beam
from qiskit_gpn.synthesis.terms.chooser import solve_terms
from qiskit_gpn.synthesis.terms.search import search_terms
from qiskit_gpn.synthesis.terms.walks import spliced_walks, trees, walks


def solve(problem: Problem, objective: Objective, budget: Budget) -> Network | None:
    """The best network that the methods find for a problem of any type, on any device.

    It is None if the problem does not fit the device, or if a search for rotations does not come
    within the objective's most gates.
    """
    if isinstance(problem, FittingProblem):
        return fit(problem, objective, budget, MethodTable(METHODS))
    if isinstance(problem, RotationProblem):
        choose = route_rotations if problem.needs_routing else solve_rotations
        return choose(problem, objective, budget, MethodTable(METHODS))
    if not problem.needs_routing:
        return solve_together([problem], objective, budget)[0]
    assert isinstance(problem, GraphProblem), "longer terms are routed as rotations"
    return route(problem, objective, budget, MethodTable(METHODS))


def solve_together(
    problems: Sequence[GraphProblem | TermProblem],
    objective: Objective,
    budget: Budget,
    method: str = "auto",
) -> list[Network]:
    """A network for each all-to-all problem, out of one budget. `method` is the user's argument."""
    return solve_terms(problems, objective, budget, MethodTable(METHODS, method))


def _has_effort(problem: Problem, objective: Objective, budget: Budget) -> bool:
    return budget.effort > 0


def _wants_depth(problem: Problem, objective: Objective, budget: Budget) -> bool:
    return objective.settings.seeks_depth


def _has_short_visits(problem: RotationProblem, *_: object) -> bool:
    return not has_long_visits(levels_of_visits(problem.ordered))


def _suits_visits(problem: RotationProblem, *_: object) -> bool:
    """Layers of short terms are better gathered greedily, as the beam search does to begin with."""
    return not (_has_short_visits(problem) and short_layers(problem.ordered))


_ALL_TO_ALL, _ROUTED = False, True
_BUILD, _SEARCH, _REFINE = Role.CONSTRUCTION, Role.SEARCH, Role.REFINEMENT
_RECOGNISE, _RECOVER = Role.RECOGNITION, Role.RECOGNISING_SEARCH
_priced_swaps = partial(routing.annealed_swaps, priced=True)

METHODS = [
    MethodRow(GraphProblem, _ALL_TO_ALL, _BUILD, graphs.perfect, names=("auto",)),
    MethodRow(GraphProblem, _ALL_TO_ALL, _BUILD, graphs.perfect_or_refusal, names=("perfect",)),
    MethodRow(GraphProblem, _ALL_TO_ALL, _BUILD, graphs.greedy, names=("auto", "search")),
    MethodRow(GraphProblem, _ALL_TO_ALL, _BUILD, graphs.randomized, names=("auto", "randomized")),
    MethodRow(GraphProblem, _ALL_TO_ALL, _BUILD, graphs.filled, names=("auto",)),
    MethodRow(GraphProblem, _ALL_TO_ALL, _BUILD, graphs.exact, names=("exact",)),
    MethodRow(GraphProblem, _ALL_TO_ALL, _SEARCH, anneal_order),
    MethodRow(GraphProblem, _ALL_TO_ALL, _REFINE, anneal_forests),
    MethodRow(GraphProblem, _ROUTED, _RECOGNISE, regular.embedded),
    MethodRow(GraphProblem, _ROUTED, _RECOGNISE, regular.swap_layers),
    MethodRow(GraphProblem, _ROUTED, _RECOGNISE, regular.chained_layers, routing.is_worth_encoding),
    MethodRow(GraphProblem, _ROUTED, _RECOVER, regular.lattice_layers, regular.suits_a_patch),
    MethodRow(GraphProblem, _ROUTED, _BUILD, routing.twine, routing.suits_encoding),
    MethodRow(GraphProblem, _ROUTED, _BUILD, routing.reversed_chain, routing.suits_encoding),
    MethodRow(GraphProblem, _ROUTED, _BUILD, routing.greedy_swaps, routing.suits_greedy_swaps),
    MethodRow(GraphProblem, _ROUTED, _BUILD, line.line_strategy, line.suits_line_strategy),
    MethodRow(GraphProblem, _ROUTED, _SEARCH, routing.annealed_swaps, routing.suits_unpriced),
    MethodRow(GraphProblem, _ROUTED, _SEARCH, _priced_swaps, routing.has_uneven_prices),
    MethodRow(GraphProblem, _ROUTED, _SEARCH, routing.annealed_chain, routing.suits_chain),
    MethodRow(GraphProblem, _ROUTED, _SEARCH, line.annealed_line, line.suits_annealed_line),
    MethodRow(GraphProblem, _ROUTED, _SEARCH, line.annealed_start, line.suits_annealed_start),
    MethodRow(TermProblem, _ALL_TO_ALL, _BUILD, spliced_walks),
    MethodRow(TermProblem, _ALL_TO_ALL, _BUILD, walks),
    MethodRow(TermProblem, _ALL_TO_ALL, _BUILD, trees, _wants_depth),
    MethodRow(TermProblem, _ALL_TO_ALL, _SEARCH, search_terms),
    MethodRow(RotationProblem, _ALL_TO_ALL, _BUILD, fans),
    MethodRow(RotationProblem, _ALL_TO_ALL, _SEARCH, rotation_beam, _has_effort),
    MethodRow(RotationProblem, _ROUTED, _BUILD, bridges),
    MethodRow(RotationProblem, _ROUTED, _BUILD, fourier),
    MethodRow(RotationProblem, _ROUTED, _BUILD, partial(routed_layers, solve=solve)),
    MethodRow(RotationProblem, _ROUTED, _SEARCH, annealed_visits, _suits_visits),
    MethodRow(RotationProblem, _ROUTED, _SEARCH, routed_beam, _has_short_visits),
    MethodRow(
        FittingProblem, _ROUTED, _BUILD, fitting.greedy_selection, fitting.suits_construction
    ),
    MethodRow(FittingProblem, _ROUTED, _BUILD, fitting.line_layers, fitting.suits_line_layers),
    MethodRow(
        FittingProblem, _ROUTED, _SEARCH, fitting.annealed_selection, fitting.suits_selection
    ),
]
"""Among the rows that suit a problem, an earlier one runs first and wins ties."""
