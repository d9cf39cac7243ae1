"""A compiled circuit as runs of CX gates, and where its qubits' states end."""

from collections.abc import Iterator, Sequence
from functools import cached_property

from qiskit_gpn.circuit.compiled.axes import pair_runs
from qiskit_gpn.circuit.compiled.cliffords import clifford_runs
from qiskit_gpn.circuit.compiled.runs import NativeRuns
from qiskit_gpn.core.signal.runs import PairRun, Tableau


class CompiledRuns:
    """The ways in which a circuit's runs may be meant.

    Attributes:
        is_certain: If not, some run could be a swap or not, and the likelier has been taken.
    """

    def __init__(self, read: NativeRuns) -> None:
        self._read = read
        self._skeletons = [run.skeleton() for run in read.runs]
        self.is_certain = all(skeleton.is_certain for skeleton in self._skeletons)

    def readings(self) -> Iterator[list[PairRun]]:
        """The runs in time order. The likeliest reading comes first."""
        yield self._likeliest
        yield self._other

    @cached_property
    def _likeliest(self) -> list[PairRun]:
        return pair_runs(self._read, self._skeletons)

    @cached_property
    def _other(self) -> list[PairRun]:
        if exact := clifford_runs(self._read, self._skeletons):
            return exact
        # Bound fields and mixers can hide which of the two kinds of axis is Z.
        return [run._replace(gates=[gate[::-1] for gate in run.gates]) for run in self._likeliest]


def ends_of(runs: Sequence[PairRun], starts: Sequence[int]) -> list[int] | None:
    """The wire on which the state of each of these ends, or None if any may end mixed."""
    tableau, wire_of = Tableau(), {}
    for wire in {*starts, *(wire for run in runs for wire in run.pair)}:
        tableau.x[wire], tableau.z[wire] = 1 << 2 * wire, 2 << 2 * wire
        wire_of[3 << 2 * wire] = wire
    for run in reversed(runs):
        tableau.undo(run)
    ends = [wire_of.get(tableau.x[start] | tableau.z[start], -1) for start in starts]
    return None if -1 in ends else ends
