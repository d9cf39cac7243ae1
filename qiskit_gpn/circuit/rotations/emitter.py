"""Turn a stretch and any network for it into gates."""

from collections.abc import Mapping, Sequence

from qiskit_gpn.circuit.emitter import Fragment
from qiskit_gpn.circuit.rotations.stretches import Stretch
from qiskit_gpn.core.network import Network
from qiskit_gpn.core.rotations import X_TYPE, Playback


def emit_stretch(stretch: Stretch, network: Network) -> Fragment:
    """The gates on the network's own qubits. It raises unless they do all that the stretch does."""
    fragment = Fragment(phase=dict(stretch.phase))
    for frame, qubit in zip(stretch.before, network.placement, strict=True):
        fragment.frame(frame, qubit)
    playback, written = _playback(stretch, network), 0
    for gate in (None, *network.gates):
        if gate is not None:
            playback.apply([gate])
            fragment.cx(*gate)
        for index, qubit in playback.ran[written:]:
            rotate = fragment.rx if stretch.ordered.rotations[index].axis == X_TYPE else fragment.rz
            rotate(stretch.angles[index], qubit)
        written = len(playback.ran)
    if not playback.is_done:
        raise AssertionError("the network does not run every rotation in its turn")
    for frame, qubit in zip(stretch.after, network.final_placement, strict=True):
        fragment.frame(frame, qubit)
    return fragment


def _playback(stretch: Stretch, network: Network) -> Playback:
    """It begins with what undoing the gates makes of the outputs."""
    used = {qubit for gate in network.gates for qubit in gate}.union(network.permutation)
    wires = [*network.placement, *sorted(used.difference(network.placement))]
    ends = [network.permutation.get(wire, wire) for wire in wires]
    spare = [1 << v for v in range(stretch.ordered.n, len(wires))]
    z, x = (
        dict(zip(ends, [*masks, *spare], strict=True)) for masks in stretch.ordered.output_masks
    )
    for control, target in reversed(network.gates):
        z[target] ^= z[control]
        x[control] ^= x[target]
    _check_start(z, wires, stretch.ordered.n * stretch.from_plus)
    return Playback(stretch.ordered, z, x)


def _check_start(terms: Mapping[int, int], wires: Sequence[int], in_plus: int) -> None:
    """The first `in_plus` wires may hold any mix of their variables."""
    for v, wire in enumerate(wires):
        if terms[wire] >> in_plus if v < in_plus else terms[wire] != 1 << v:
            raise AssertionError(f"the network needs qubit {wire} to start with another term")
