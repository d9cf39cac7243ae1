"""Make a compiled circuit legal at given angles, on gates that take only a range of them."""

from collections.abc import Iterator, Mapping

from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import TransformationPass

from qiskit_gpn.circuit.assembly import Rewrite, assemble
from qiskit_gpn.circuit.listing import Listing
from qiskit_gpn.planning.target.angle_limits import ROTATION_AXES, AngleLimits


class FoldSymbols(TransformationPass):
    """Negate each symbolic angle and take half turns off it, so that these values are in bounds.

    Pauli gates make up for that, so the circuit stays the same for all values.
    """

    def __init__(self, limits: AngleLimits, values: Mapping[str, float]) -> None:
        super().__init__()
        self._limits, self._values = limits, values

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        return assemble(Listing(dag, closed=True), self._rewrites)

    def _rewrites(self, listing: Listing, _: object) -> Iterator[Rewrite]:
        bounded = self._limits.bounded & ROTATION_AXES.keys()
        for op in listing.ops:
            if (name := op.source.name) in bounded and op.source.is_parameterized():
                (angle,) = op.source.params
                value = float(angle.bind({p: self._values[p.name] for p in angle.parameters}))
                if folded := self._limits.rotation(name, angle, op.qubits, name, value):
                    yield Rewrite([op], folded)
