"""A circuit as the sections that we route, other operations, and the programs of its bodies."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from qiskit.circuit import BoxOp

from qiskit_gpn.circuit.assembly import in_time_order
from qiskit_gpn.circuit.blocks.finder import Span
from qiskit_gpn.circuit.blocks.states import AnySpan
from qiskit_gpn.circuit.listing import Listing, Op
from qiskit_gpn.planning.report import BlockReport
from qiskit_gpn.planning.routed.writer import RoutingWriter

Section = TypeVar("Section")
"""A layer or a stretch."""


@dataclass(eq=False)
class Program(Generic[Section]):
    listing: Listing
    items: list[Op | Section]
    bodies: dict[Op, list["Program[Section]"]]

    @classmethod
    def of(
        cls, listing: Listing, split: Callable[[Listing, bool], list[Op | Section]], from_zero: bool
    ) -> "Program[Section]":
        """`split` takes a listing, and whether it starts from |0...0>."""
        bodies = {
            op: [cls.of(body, split, False) for body in op.bodies]
            for op in listing.ops
            if op.bodies and not _jumps(op)
        }
        return cls(listing, split(listing, from_zero), bodies)

    def walk(self, qubits: Sequence[int] = ()) -> Iterator[tuple[Op | Section, Sequence[int]]]:
        """Every item in time order, with the outermost number of each qubit of its listing."""
        qubits = qubits or range(self.listing.dag.num_qubits())
        for item in self.items:
            if isinstance(item, Op) and item in self.bodies:
                for body in self.bodies[item]:
                    yield from body.walk([qubits[q] for q in item.qubits])
            else:
                yield item, qubits

    def sections(self) -> list[tuple[Section, Sequence[int]]]:
        return [(item, qubits) for item, qubits in self.walk() if not isinstance(item, Op)]

    def write(
        self,
        writer: RoutingWriter,
        write_section: Callable[[Section, RoutingWriter, bool], BlockReport],
        *,
        returns: bool,
    ) -> list[BlockReport]:
        """If it `returns`, every qubit ends where it began.

        The last section is then told to see to that itself, unless earlier ones have moved them.
        """
        start, rows = list(writer.place), list[BlockReport]()
        last = next((item for item in reversed(self.items) if not isinstance(item, Op)), None)
        for item in self.items:
            if not isinstance(item, Op):
                writer.flush()
                rows.append(
                    write_section(item, writer, returns and item is last and writer.place == start)
                )
            elif item in self.bodies:
                inside = [writer.inside(item, body.listing) for body in self.bodies[item]]
                repeats = not isinstance(item.operation, BoxOp)
                for body, inner in zip(self.bodies[item], inside, strict=True):
                    rows += body.write(inner, write_section, returns=repeats)
                writer.write_bodies(item, inside)
            else:
                writer.queue_ops([item])
        writer.flush()
        if returns:
            writer.return_to(start)
        return rows


def _jumps(op: Op) -> bool:
    """A jump out of a body would pass over the swaps that bring its qubits back."""
    inner = (
        other for body in op.bodies for listing, _ in body.with_bodies() for other in listing.ops
    )
    return any(other.source.name in ("break_loop", "continue_loop") for other in inner)


def with_spans(listing: Listing, spans: list[AnySpan]) -> tuple[list[Op | AnySpan], list[Op]]:
    """The operations in time order with each span in place of its own, and the last measurements.

    Those go last, or a later swap through a measured qubit would make them mid-circuit.
    """
    items = in_time_order(listing, {op: span for span in spans for op in span.ops})
    assert items is not None, "spans never wait for each other"
    busy: set[int] = set()
    rest, final = [], []
    for item in reversed(items):
        wires = wires_of(listing, item)
        is_passive = isinstance(item, Op) and item.source.name in ("measure", "barrier")
        if is_passive and busy.isdisjoint(wires):
            final.append(item)
        else:
            busy.update(wires)
            rest.append(item)
    return rest[::-1], final[::-1]


def wires_of(listing: Listing, item: Op | Span) -> tuple[int, ...]:
    return listing.wires(item) if isinstance(item, Op) else tuple(item.qubits)


def may_need_routing(op: Op) -> bool:
    return len(op.qubits) > 1 and not op.source.is_directive()
