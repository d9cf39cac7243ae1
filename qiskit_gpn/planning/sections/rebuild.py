"""One way to rebuild one block: ask for a network, then judge it against the original."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from qiskit_gpn.circuit.blocks.finder import Block
from qiskit_gpn.circuit.blocks.polynomial import PhasePolynomial
from qiskit_gpn.circuit.fragment import Fragment
from qiskit_gpn.circuit.listing import Op
from qiskit_gpn.core.gf2 import Gate, identity
from qiskit_gpn.core.graph import Graph
from qiskit_gpn.core.network import Network
from qiskit_gpn.core.objective import Objective
from qiskit_gpn.core.problem import End, GraphProblem, Start, TermProblem
from qiskit_gpn.core.scheduling import depth
from qiskit_gpn.core.signal.weights import Weights
from qiskit_gpn.core.work.budget import SearchBudgetError
from qiskit_gpn.planning.methods import solve_together
from qiskit_gpn.planning.options import Options
from qiskit_gpn.planning.parts import TermPart
from qiskit_gpn.planning.report import BlockReport
from qiskit_gpn.planning.target.hardware import BlockCost, Hardware
from qiskit_gpn.synthesis.graphs.colouring import coloured_gates

_LONE = "it has only one term; a barrier or a gate on another axis ends a block"


@dataclass(eq=False)
class Replacement:
    """Operations of the circuit, and the gates and networks that take their place."""

    ops: Sequence[Op]
    steps: Sequence[Fragment | TermPart]


@dataclass(eq=False)
class Rebuild:
    """`polynomial` is the block's own, or one adapted to its surroundings.

    A rebuild with a `reason` is not built, and the reason says why.
    """

    block: Block
    polynomial: PhasePolynomial
    hardware: Hardware
    from_plus: bool = False
    reason: str | None = None
    network: Network | None = None
    weights: Weights = ()

    @cached_property
    def before(self) -> int:
        return BlockCost(self.block, self.hardware).size

    @cached_property
    def uses_rzz(self) -> bool:
        return self.hardware.takes_rzz(self.block)

    @property
    def is_plain(self) -> bool:
        """Whether it is to be built, of CX gates that leave every wire as it began."""
        return self.reason is None and self.polynomial.keeps_wires and not self.uses_rzz

    @property
    def problem(self) -> GraphProblem | TermProblem:
        # No network beats one native gate for a two-body term.
        terms = [term for term in self.polynomial.terms if len(term) > 2 or not self.uses_rzz]
        start = Start.PLUS if self.from_plus and not self.uses_rzz else Start.INPUTS
        n, end = len(self.block.qubits), self.polynomial.end
        if self.polynomial.keeps_wires and all(len(term) == 2 for term in terms):
            graph = Graph.from_edges(n, ((min(term), max(term)) for term in terms))
            return GraphProblem(graph, start=start, weights=self.weights)
        terms.sort(key=sorted)
        return TermProblem(n, tuple(terms), start=start, end=end, weights=self.weights)

    @cached_property
    def gates(self) -> Sequence[Gate]:
        assert self.network is not None
        if not self.uses_rzz:
            return self.network.gates
        edges = [(min(term), max(term)) for term in self.polynomial.terms if len(term) == 2]
        direct = coloured_gates(Graph.from_edges(len(self.block.qubits), edges))
        # Put last where possible: a term that the network passes through is then free.
        if self.polynomial.keeps_wires:
            return [*self.network.gates, *direct]
        return [*direct, *self.network.gates]

    @cached_property
    def part(self) -> TermPart:
        qubits, ending = self.block.qubits, self.polynomial.end
        start = dict(zip(qubits, identity(len(qubits)), strict=True))
        end = start if isinstance(ending, End) else dict(zip(qubits, ending, strict=True))
        gates = [(qubits[control], qubits[target]) for control, target in self.gates]
        in_plus = qubits if self.from_plus else ()
        return TermPart(self.polynomial.angles, gates, start, end, self.uses_rzz, in_plus)

    def steps(self) -> list[Fragment | TermPart]:
        before, after, qubits = self.polynomial.before, self.polynomial.after, self.block.qubits
        return [Fragment.of_frames(before, qubits), self.part, Fragment.of_frames(after, qubits)]

    @property
    def size(self) -> int:
        return len(self.part.pairs)

    @property
    def depth(self) -> int:
        return depth(self.part.pairs)

    @property
    def width(self) -> int:
        return len(self.block.qubits)

    def judge(self, objective: Objective) -> None:
        """Give a reason unless the network is better than the block as it came."""
        if self.reason or objective.improves(self, BlockCost(self.block, self.hardware)):
            return
        if self.size <= self.before and objective.may_improve(self.before, self.before):
            self.reason = "no shallower network was found"
        elif self.before <= self._lower_bound():
            lone = len(self.polynomial.terms) == 1
            self.reason = _LONE if lone else "it is at the lower bound already"
        else:
            self.reason = f"the smallest network found has {self.size} gates"

    def _lower_bound(self) -> int:
        if self.network is None or self.uses_rzz:
            return len(self.polynomial.terms)
        return self.network.lower_bound

    @property
    def cost(self) -> int:
        return self.before if self.reason else self.size

    def replacements(self) -> list[Replacement]:
        return [] if self.reason else [Replacement(self.block.ops, self.steps())]

    def report(self) -> BlockReport:
        size = len(self.block.qubits), len(self.polynomial.terms)
        method = None if self.reason else self._method()
        return BlockReport(*size, self.before, self.cost, self._lower_bound(), method, self.reason)

    def _method(self) -> str:
        assert self.network is not None
        if self.uses_rzz:
            return f"rzz, {self.network.method}" if self.network.gates else "rzz"
        return f"{self.network.method} from |+>" if self.from_plus else self.network.method


def find_networks(rebuilds: list[Rebuild], options: Options) -> None:
    """Give every rebuild without a reason its network, out of one budget."""
    rebuilds = [rebuild for rebuild in rebuilds if rebuild.reason is None]
    if options.method in ("perfect", "exact"):
        _find_each_alone(rebuilds, options)
        return
    networks = _solve([rebuild.problem for rebuild in rebuilds], options)
    for rebuild, network in zip(rebuilds, networks, strict=True):
        rebuild.network = network


def _find_each_alone(rebuilds: list[Rebuild], options: Options) -> None:
    """These methods do not suit every graph, and one that does not must not stop the rest."""
    alike: dict[GraphProblem | TermProblem, list[Rebuild]] = {}
    for rebuild in rebuilds:
        alike.setdefault(rebuild.problem, []).append(rebuild)
    for problem, group in alike.items():
        try:
            network, reason = _solve([problem], options)[0], None
        except (ValueError, SearchBudgetError) as error:
            network, reason = None, str(error)
        for rebuild in group:
            rebuild.network, rebuild.reason = network, reason


def _solve(problems: list[GraphProblem | TermProblem], options: Options) -> list[Network]:
    return solve_together(problems, options.objective, options.budget, options.method)
