"""One way to rebuild one block: ask for a network, then judge it against the original."""

from dataclasses import dataclass
from functools import cached_property

from qiskit_gpn.circuit.assembly import Rewrite
from qiskit_gpn.circuit.blocks.finder import Block
from qiskit_gpn.circuit.blocks.polynomial import PhasePolynomial
from qiskit_gpn.circuit.emitter import Fragment, Gates, emit_block
from qiskit_gpn.core.budget import SearchBudgetError
from qiskit_gpn.core.graph import Graph
from qiskit_gpn.core.network import ParityNetwork, depth
from qiskit_gpn.core.options import Options
from qiskit_gpn.planning.hardware import Hardware
from qiskit_gpn.planning.report import BlockReport
from qiskit_gpn.synthesis.graphs.colouring import coloured_gates
from qiskit_gpn.synthesis.terms.chooser import TermRequest, choose_for_terms

_LONE = "it has only one term; a barrier or a gate on another axis ends a block"


@dataclass(eq=False)
class Draft:
    """`polynomial` is the block's own, or one adapted to its surroundings.

    A draft with a `reason` is not built, and the reason says why.
    """

    block: Block
    polynomial: PhasePolynomial
    hardware: Hardware
    free_start: bool = False
    reason: str | None = None
    network: ParityNetwork | None = None

    @cached_property
    def before(self) -> int:
        return self.hardware.block_cost(self.block)

    @cached_property
    def uses_rzz(self) -> bool:
        return self.hardware.takes_rzz(self.block)

    @property
    def is_plain(self) -> bool:
        """Whether it is to be built, of CX gates that leave every wire as it began."""
        return self.reason is None and self.polynomial.ending is None and not self.uses_rzz

    @property
    def request(self) -> TermRequest:
        # No network beats one native gate for a two-body term.
        terms = [term for term in self.polynomial.terms if len(term) > 2 or not self.uses_rzz]
        free_start = self.free_start and not self.uses_rzz
        terms.sort(key=sorted)
        return TermRequest(len(self.block.qubits), tuple(terms), self.polynomial.ending, free_start)

    @cached_property
    def gates(self) -> Gates:
        assert self.network is not None
        if not self.uses_rzz:
            return self.network.gates
        edges = [(min(term), max(term)) for term in self.polynomial.terms if len(term) == 2]
        direct = coloured_gates(Graph.from_edges(len(self.block.qubits), edges))
        # Put last where possible: a term that the network passes through is then free.
        if self.polynomial.ending is None:
            return [*self.network.gates, *direct]
        return [*direct, *self.network.gates]

    @cached_property
    def fragment(self) -> Fragment:
        return emit_block(self.polynomial, self.gates, self.block.qubits, rzz=self.uses_rzz)

    @cached_property
    def _two_qubit_gates(self) -> Gates:
        if not self.uses_rzz:
            return self.gates
        return [(pair[0], pair[1]) for _, pair in self.fragment.gates if len(pair) == 2]

    @property
    def after(self) -> int:
        return len(self._two_qubit_gates)

    def judge(self, objective: str) -> None:
        """Give a reason unless the network is better than the block as it came."""
        if self.reason is not None:
            return
        if objective == "depth" and self.after <= self.before:
            if (depth(self._two_qubit_gates), self.after) >= (self._old_depth(), self.before):
                self.reason = "no shallower network was found"
        elif self.before <= self._lower_bound():
            lone = len(self.polynomial.terms) == 1
            self.reason = _LONE if lone else "it is at the lower bound already"
        elif self.after >= self.before:
            self.reason = f"the smallest network found has {self.after} gates"

    def _old_depth(self) -> int:
        cost = {gate[0]: self.hardware.cost(*gate) for gate in self.block.gates}
        level = dict.fromkeys(self.block.qubits, 0)
        for op in self.block.ops:
            end = max(level[qubit] for qubit in op.qubits) + cost.get(op.source.name, 0)
            level.update(dict.fromkeys(op.qubits, end))
        return max(level.values())

    def _lower_bound(self) -> int:
        if self.network is None or self.uses_rzz:
            return len(self.polynomial.terms)
        return self.network.lower_bound

    @property
    def cost(self) -> int:
        return self.before if self.reason else self.after

    def rewrites(self) -> list[Rewrite]:
        return [] if self.reason else [Rewrite(self.block.ops, self.fragment)]

    def report(self) -> BlockReport:
        size = len(self.block.qubits), len(self.polynomial.terms)
        method = None if self.reason else self._method()
        return BlockReport(*size, self.before, self.cost, self._lower_bound(), method, self.reason)

    def _method(self) -> str:
        assert self.network is not None
        if self.uses_rzz:
            return f"rzz, {self.network.method}" if self.network.gates else "rzz"
        return f"{self.network.method} from |+>" if self.free_start else self.network.method


def find_networks(drafts: list[Draft], options: Options) -> None:
    """Give every draft without a reason its network, out of one budget."""
    drafts = [draft for draft in drafts if draft.reason is None]
    if options.method in ("perfect", "exact"):
        _find_or_excuse(drafts, options)
        return
    networks = choose_for_terms([draft.request for draft in drafts], options)
    for draft, network in zip(drafts, networks, strict=True):
        draft.network = network


def _find_or_excuse(drafts: list[Draft], options: Options) -> None:
    """These methods do not suit every graph, and one that does not must not stop the rest."""
    alike: dict[TermRequest, list[Draft]] = {}
    for draft in drafts:
        alike.setdefault(draft.request, []).append(draft)
    for request, group in alike.items():
        try:
            network, reason = choose_for_terms([request], options)[0], None
        except (ValueError, SearchBudgetError) as error:
            network, reason = None, str(error)
        for draft in group:
            draft.network, draft.reason = network, reason
