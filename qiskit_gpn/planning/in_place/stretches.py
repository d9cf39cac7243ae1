"""Rebuild the stretches of a circuit where their qubits are all coupled."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

from qiskit.circuit.library import SwapGate
from qiskit.dagcircuit import DAGCircuit

from qiskit_gpn.circuit.assembly import Rewrite, assemble
from qiskit_gpn.circuit.blocks.gates import form_of
from qiskit_gpn.circuit.blocks.shape import Shape, shape_of
from qiskit_gpn.circuit.emitter import Fragment
from qiskit_gpn.circuit.listing import Listing
from qiskit_gpn.circuit.rotations.emitter import emit_stretch
from qiskit_gpn.circuit.rotations.stretches import Stretch, find_stretches
from qiskit_gpn.core.budget import Budget
from qiskit_gpn.core.native import Native
from qiskit_gpn.core.network import Network
from qiskit_gpn.core.objective import Objective
from qiskit_gpn.core.options import Options
from qiskit_gpn.core.problem import RotationProblem
from qiskit_gpn.planning.hardware import BlockCost, Hardware
from qiskit_gpn.planning.in_place.circuit import has_closed_gates, rebuild_blocks
from qiskit_gpn.planning.methods import solve
from qiskit_gpn.planning.pairs import in_native_pairs
from qiskit_gpn.planning.report import Report
from qiskit_gpn.planning.stretches import problem_of, report_of
from qiskit_gpn.routing.chain import row


def rebuild_in_place(
    dag: DAGCircuit, hardware: Hardware, options: Options
) -> tuple[DAGCircuit, Report]:
    """By blocks or by stretches, whichever saves more. No qubit moves."""
    found = [rebuild_blocks(dag, hardware, options)]
    if options.method != "auto" or not _may_be_ordered(found[0][1]):
        return found[0]
    if shape_of(dag, hardware.gates) is not Shape.ORDERED:
        return found[0]
    found.append(rebuild_stretches(dag, hardware, options, permutes=False))
    fused = [(in_native_pairs(result, hardware, fuses=True), report) for result, report in found]
    return min(fused, key=lambda pair: _gates_left(pair[0], hardware))


def _gates_left(dag: DAGCircuit, hardware: Hardware) -> int:
    ops = (op for listing, _ in Listing(dag, hardware.gates).with_bodies() for op in listing.ops)
    forms = ((op.source.name, form_of(op)) for op in ops if len(op.qubits) > 1 and not op.bodies)
    return sum(hardware.cost(name, form.cx_count) for name, form in forms if form)


def _may_be_ordered(report: Report) -> bool:
    """One block that is at its bound leaves nothing to look for."""
    return len(report.blocks) != 1 or report.blocks[0].after > report.blocks[0].lower_bound


def rebuild_stretches(
    dag: DAGCircuit, hardware: Hardware, options: Options, *, permutes: bool
) -> tuple[DAGCircuit, Report]:
    """A new DAG, or the same one if nothing is gained.

    If it `permutes`, a stretch outside any body may end with swaps, for the layout to take.
    """
    top = Listing(dag, hardware.gates)
    found = [
        (listing, stretch, problem_of(stretch, permutes=permutes and listing is top))
        for listing, places in top.with_bodies()
        for stretch in find_stretches(listing, from_zero=options.from_zero and listing is top)
        if hardware.couples_all([places[qubit] for qubit in stretch.qubits])
    ]
    networks = _solve(
        {problem: BlockCost(s, hardware).size for _, s, problem in found}, hardware, options
    )
    rewrites, rows = defaultdict(list), []
    for listing, stretch, problem in found:
        network = networks[problem]
        if network is None or not options.objective.improves(network, BlockCost(stretch, hardware)):
            continue
        if network.width == problem.n or not has_closed_gates(top):
            rewrites[listing].append(Rewrite(stretch.ops, _fragment(stretch, network)))
            rows.append(report_of(stretch, hardware, network.size, network.method))
    return assemble(top, rewrites), Report(tuple(rows))


def _solve(
    sizes: Mapping[RotationProblem, int], hardware: Hardware, options: Options
) -> dict[RotationProblem, Network | None]:
    total, objective = sum(sizes.values()), options.objective
    method = partial(_on_a_line, hardware.native) if hardware.native.has_iswap else solve
    return {
        problem: method(
            problem,
            objective.within(min(size, objective.most_gates)),
            options.budget.share(size / total),
        )
        for problem, size in sizes.items()
    }


def _on_a_line(
    native: Native, problem: RotationProblem, objective: Objective, budget: Budget
) -> Network | None:
    """A step along a line is one iSWAP, where the lone CX of other networks may be two."""
    line = replace(row(problem.n), native=native)
    found = solve(replace(problem, device=line), objective.before_routing(), budget)
    return found and found.moved({wire: v for v, wire in enumerate(found.placement)})


def _fragment(stretch: Stretch, network: Network) -> Fragment:
    placed = network.moved(stretch.qubits)
    fragment = emit_stretch(stretch, placed)
    fragment.gates += [(SwapGate(), pair) for pair in _swaps_back(placed.permutation)]
    return fragment


def _swaps_back(permutation: Mapping[int, int]) -> Sequence[tuple[int, int]]:
    home, swaps = {after: before for before, after in permutation.items()}, []
    for wire in sorted(home):
        while (other := home[wire]) != wire:
            swaps.append((wire, other))
            home[wire], home[other] = home[other], other
    return swaps
