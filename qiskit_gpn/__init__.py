"""Rebuild the phase-polynomial blocks of QAOA circuits with fewer two-qubit gates."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from qiskit_gpn.drawing import draw_network
    from qiskit_gpn.equivalence.verdict import Equivalence
    from qiskit_gpn.equivalence.verify import verify_equivalence
    from qiskit_gpn.networks.bounds import lower_bound
    from qiskit_gpn.networks.network import ParityNetwork
    from qiskit_gpn.networks.projective_plane import projective_plane_graph
    from qiskit_gpn.networks.synthesize import synthesize
    from qiskit_gpn.orderings.betweenness import betweenness_graph
    from qiskit_gpn.orderings.budget import SearchBudgetError
    from qiskit_gpn.orderings.definition import is_perfect_cancellation_ordering
    from qiskit_gpn.orderings.fill import fill_edges
    from qiskit_gpn.orderings.recognition import perfect_cancellation_ordering
    from qiskit_gpn.qaoa import qaoa_circuit
    from qiskit_gpn.transpiler.preset import generate_pass_manager
    from qiskit_gpn.transpiler.synthesis import GraphicParitySynthesis

__all__ = [
    "Equivalence",
    "GraphicParitySynthesis",
    "ParityNetwork",
    "SearchBudgetError",
    "betweenness_graph",
    "draw_network",
    "fill_edges",
    "generate_pass_manager",
    "is_perfect_cancellation_ordering",
    "lower_bound",
    "perfect_cancellation_ordering",
    "projective_plane_graph",
    "qaoa_circuit",
    "synthesize",
    "verify_equivalence",
]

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
    if name == "__version__":
        return import_module("importlib.metadata").version("qiskit-gpn")
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
