"""Route a program's layers by the network that `fit_to_device` has chosen their terms for."""

from dataclasses import dataclass
from typing import Any

from qiskit_gpn.circuit.blocks.layers import Layer, layers_and_ops
from qiskit_gpn.circuit.program import Program
from qiskit_gpn.core.gf2 import Term
from qiskit_gpn.core.network import Network
from qiskit_gpn.planning.builder import BodyBuilder
from qiskit_gpn.planning.report import NotApplicable
from qiskit_gpn.planning.sections.layers import Layers


@dataclass(frozen=True, eq=False)
class Fitted:
    """A network on the device for layers with these terms, which was found together with them.

    Attributes:
        is_alone: Whether the circuit has no other gates on several qubits. No search of the
            planner's could then be expected to do as well.
    """

    terms: frozenset[Term]
    network: Network
    is_alone: bool


class FittedLayers(Layers):
    """A layer gets the fitted network if it has its terms, and its qubits are at either end of it.

    Any other layer is routed as usual.
    """

    def __init__(self, fitted: Fitted, *arguments: Any) -> None:
        self._fitted = fitted
        super().__init__(*arguments)

    def cut(self) -> dict[Program, list[Any]]:
        return {body: layers_and_ops(body, longer=True) for body, _ in self.programs()}

    def check_layers(self) -> None:
        if not any(map(self._has_the_terms, self._outer)):
            raise NotApplicable("no layer has the terms of the fitted network")

    def placement(self) -> dict[int, int]:
        return dict(enumerate(self._fitted.network.placement))

    def add(self, section: Layer, builder: BodyBuilder, *, returns: bool) -> None:
        if not returns and (network := self._way_from(section, builder.place)):
            self.add_network(section, builder, network, longest=len(network.placement))
        elif section.edges or not any(one.terms for one in section.blocks.values()):
            super().add(section, builder, returns=returns)
        else:
            raise NotApplicable("a layer of longer terms does not begin where its network does")

    def _way_from(self, layer: Layer, place: list[int]) -> Network | None:
        ways = (self._fitted.network, self._fitted.network.backwards())
        begins = (way for way in ways if list(way.placement) == place[: len(way.placement)])
        return next(begins, None) if self._has_the_terms(layer) else None

    def _has_the_terms(self, layer: Layer) -> bool:
        terms = ((b, term) for b, polynomial in layer.blocks.items() for term in polynomial.terms)
        return {frozenset(b.qubits[i] for i in term) for b, term in terms} == self._fitted.terms
