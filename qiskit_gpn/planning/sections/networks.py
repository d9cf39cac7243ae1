"""The networks of one circuit. Each is searched for once, and reused forwards or backwards."""

from collections.abc import Callable, Hashable, Sequence

from qiskit_gpn.core.graph import relabelled
from qiskit_gpn.core.network import Network
from qiskit_gpn.core.problem import GraphProblem, RotationProblem, Start

SectionProblem = GraphProblem | RotationProblem


class KnownNetworks:
    def __init__(self) -> None:
        self._known: dict[Hashable, Network | None] = {}

    def find(self, problem: SectionProblem, search: Callable[[], Network | None]) -> Network | None:
        """The network that is known for the problem, or else the result of `search`."""
        if (key := _key(problem, problem.placement)) not in self._known:
            self._known[key] = found = search()
            if found is not None:
                self.add(problem, found)
        return self._known[key]

    def add(self, problem: SectionProblem, network: Network) -> None:
        self._known[_key(problem, network.placement)] = network
        if problem.start is Start.INPUTS:  # A network from |+> has no way back.
            back = network.backwards()
            self._known.setdefault(_key(problem.backwards(), back.placement), back)

    def turn_round(self, problem: GraphProblem, network: Network) -> None:
        """Run it backwards next, even where a symmetry of the graph would let it run forwards.

        The two layers then meet on the same pairs, whose gates can be fused.
        """
        end = [network.permutation.get(qubit, qubit) for qubit in problem.placement]
        self._known[_key(problem, end)] = network.backwards()


def _key(problem: SectionProblem, placement: Sequence[int]) -> Hashable:
    """Equal for problems that ask the same of the same qubits, however they number them."""
    where = tuple(placement) if problem.needs_routing else ()
    if isinstance(problem, RotationProblem):
        return problem.ordered.signature, where, problem.start, problem.end
    return relabelled(problem.graph.edges, where) if where else problem.graph, problem.start
