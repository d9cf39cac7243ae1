"""Walk through the sections of a program and its bodies, and make a plan of them."""

from collections.abc import Sequence
from dataclasses import replace

from qiskit.circuit import BoxOp
from qiskit.dagcircuit import DAGCircuit

from qiskit_gpn.circuit.assembly import phase_of_opened
from qiskit_gpn.circuit.listing import Op, Wrapper
from qiskit_gpn.circuit.program import Program
from qiskit_gpn.core.device import ALL_TO_ALL, Device
from qiskit_gpn.planning.builder import BodyBuilder
from qiskit_gpn.planning.plan import Body, Plan
from qiskit_gpn.planning.sections.sections import Sections


def plan_of(sections: Sections, given: Sequence[int] | None = None) -> Plan:
    """The plan that gives each section its network, and keeps the other operations.

    On a device, the circuit's qubits start on the `given` ones, or else where the sections want
    them. It raises `NotApplicable` if a section or a gate cannot be routed.
    """
    program, device = sections.program, sections.device
    start, is_routed = list(range(program.listing.dag.num_qubits())), device is not ALL_TO_ALL
    if is_routed:
        place = sections.placement() if given is None else dict(enumerate(given))
        start = _full_layout(program.listing.dag, place, device)
    builder = BodyBuilder(program.listing, device, start, sections.options.budget.seed)
    body = _walk(sections, program, builder, returns=False)
    report, hardware, weights = sections.report(), sections.hardware, sections.options.weights
    plan = Plan(body, start, builder.place, report, hardware, device, is_routed, weights)
    return replace(plan, has_best_qubits=sections.has_best_qubits)


def only_placed(sections: Sections) -> Plan:
    """The plan that takes only its layout from these sections, for another router to follow."""
    program, dag = sections.program, sections.program.listing.dag
    start = _full_layout(dag, sections.placement(), sections.device)
    builder = BodyBuilder(program.listing, ALL_TO_ALL, start, 0)
    kept = Sections(program, sections.hardware, sections.options)
    body = replace(_walk(kept, program, builder, returns=False), is_changed=True)
    plan = Plan(body, start, start, kept.report(), sections.hardware, sets_layout=True)
    return replace(plan, weights=sections.options.weights)


def _walk(sections: Sections, program: Program, builder: BodyBuilder, *, returns: bool) -> Body:
    """If it `returns`, every qubit ends where it began, as the body of a loop or a branch must.

    The last section is then told to see to that itself, unless earlier ones have moved them.
    """
    start, items = list(builder.place), sections.items[program]
    last = next((item for item in reversed(items) if not isinstance(item, Op | Wrapper)), None)
    for item in items:
        if bodies := sections.bodies_of(program, item):
            builders = [builder.inside(item, body.listing) for body in bodies]
            repeats = not isinstance(item.operation, BoxOp)
            arms = zip(bodies, builders, strict=True)
            walked = [_walk(sections, body, inner, returns=repeats) for body, inner in arms]
            builder.add_control_flow(item, walked, builders[0].place)
        elif isinstance(item, Op | Wrapper):
            builder.add_op(item.op if isinstance(item, Wrapper) else item)
        else:
            sections.add(item, builder, returns=returns and item is last and builder.place == start)
    if returns:
        builder.return_to(start)
    return builder.finish(phase_of_opened(program.listing, items))


def _full_layout(dag: DAGCircuit, place: dict[int, int], device: Device) -> list[int]:
    """The other qubits go near these, with dead ones left for the idle. Spare ones come last."""
    idle = set(dag.idle_wires(ignore=["barrier", "delay"]))
    others = [q for q in range(dag.num_qubits()) if q not in place]
    others.sort(key=lambda q: dag.qubits[q] in idle)
    distance = device.distances[list(place.values())].min(axis=0, initial=device.n)
    spare = set(range(device.n)).difference(place.values())
    nearest = sorted(spare, key=lambda q: (distance[q], device.qubit_noise[q], q))
    place = place | dict(zip(others, nearest, strict=False))
    return [*(place[q] for q in range(dag.num_qubits())), *sorted(nearest[len(others) :])]
