"""The pass that rebuilds blocks in place."""

import gc
from collections.abc import Collection, Iterator
from contextlib import contextmanager

from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import Target, TransformationPass

from qiskit_gpn.circuit.assembly import assemble
from qiskit_gpn.circuit.listing import Listing
from qiskit_gpn.core.options import Options
from qiskit_gpn.planning.drafts import Draft, find_networks
from qiskit_gpn.planning.hardware import Hardware
from qiskit_gpn.planning.plan import Plan
from qiskit_gpn.planning.report import CHANGED, REPORT, Report


@contextmanager
def _collector_paused() -> Iterator[None]:
    """The pass makes millions of small objects that live to its end; scanning them is waste."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


class RebuildBlocks(TransformationPass):
    """Replace each block by a cheaper network, where there is one.

    Args:
        from_zero: Only the output from |0...0> must be kept.
        graphs: Whether to rebuild plain two-body blocks too, which a router may do better.
        sealed: Names of the user's gates that must not be opened.
    """

    def __init__(
        self,
        hardware: Hardware,
        options: Options,
        *,
        from_zero: bool = False,
        graphs: bool = True,
        sealed: Collection[str] = (),
    ) -> None:
        super().__init__()
        self._hardware, self._options = hardware, options
        self._from_zero, self._graphs = from_zero, graphs
        self._sealed = hardware.gates.union(sealed)

    @_collector_paused()
    def run(self, dag: DAGCircuit) -> DAGCircuit:
        top = Listing(dag, self._sealed)
        plans = {
            listing: Plan(
                listing,
                places,
                self._hardware,
                objective=self._options.objective,
                from_zero=self._from_zero and listing is top,
            )
            for listing, places in top.with_bodies()
        }
        drafts = [draft for plan in plans.values() for draft in plan.drafts]
        for draft in drafts:
            if not self._graphs and _is_graph(draft):
                draft.reason = draft.reason or "it is left to the router"
        find_networks(drafts, self._options)
        choices = {listing: plan.choose() for listing, plan in plans.items()}
        self.property_set[REPORT] = Report(tuple(r for _, rows in choices.values() for r in rows))
        result = assemble(top, {listing: rewrites for listing, (rewrites, _) in choices.items()})
        if result is not dag:
            self.property_set[CHANGED] = True
        return result


def _is_graph(draft: Draft) -> bool:
    polynomial = draft.polynomial
    return polynomial.ending is None and all(len(term) < 3 for term in polynomial.angles)


class GraphicParitySynthesis(RebuildBlocks):
    """Find CNOT/Rz blocks and rebuild each from its interaction graph, if that is cheaper.

    The unitary stays the same, global phase included, and no qubit moves. New gates are `cx`,
    `rz`, one-qubit changes of frame and, where the target has it, `rzz`, so translation comes
    afterwards. The pass leaves a printable report in `property_set["gpn_report"]`.

    Args:
        target: Costs are counted in its gates, and a block whose qubits it does not all couple
            is left alone. Without one, costs are CX gates and all qubits are coupled.
        method: "auto", "perfect", "randomized", "search" or "exact", as for `synthesize`.
            A block that the method cannot build is left alone.
        objective: "size" or "depth". Neither adds gates.
        effort: Scales the search. 0 runs only the linear-time constructions.
        seed: The same input and seed give the same output.
    """

    def __init__(
        self,
        *,
        target: Target | None = None,
        method: str = "auto",
        objective: str = "size",
        effort: float = 1.0,
        seed: int = 0,
    ) -> None:
        if target is not None and not isinstance(target, Target):
            raise TypeError(
                f"target must be a Target, such as backend.target, got {type(target).__name__}"
            )
        options = Options(method=method, objective=objective, effort=effort, seed=seed)
        super().__init__(Hardware.of_target(target), options)
