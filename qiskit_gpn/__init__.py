"""Rebuild the phase-polynomial blocks of QAOA circuits with fewer two-qubit gates."""

from importlib import import_module
from typing import Any

# Every transpile() imports this package to find its plugins, so names load on first use.
_HOMES = {
    "Equivalence": "equivalence.verdict",
    "GraphicParitySynthesis": "transpiler.synthesis",
    "ParityNetwork": "networks.network",
    "SearchBudgetError": "orderings.budget",
    "betweenness_graph": "orderings.betweenness",
    "draw_network": "drawing",
    "fill_edges": "orderings.fill",
    "generate_pass_manager": "transpiler.preset",
    "is_perfect_cancellation_ordering": "orderings.definition",
    "lower_bound": "networks.bounds",
    "perfect_cancellation_ordering": "orderings.recognition",
    "projective_plane_graph": "networks.projective_plane",
    "qaoa_circuit": "qaoa",
    "synthesize": "networks.synthesize",
    "verify_equivalence": "equivalence.verify",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
