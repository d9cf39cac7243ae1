"""The layout pass: place the qubits for the circuit's largest layer."""

from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import AnalysisPass, Layout, TranspilerError

from qiskit_gpn.circuit.listing import Listing
from qiskit_gpn.core.device import Device
from qiskit_gpn.core.graph import spanned_by
from qiskit_gpn.core.options import Options
from qiskit_gpn.planning.hardware import Hardware
from qiskit_gpn.planning.layer_networks import PASSAGES, Passages
from qiskit_gpn.planning.layers import searches_needed, split_into_layers
from qiskit_gpn.planning.report import CHANGED


class PlaceBlocks(AnalysisPass):
    """Set `layout`, and leave the networks found on the way for `RouteBlocks`."""

    def __init__(self, hardware: Hardware, options: Options, *, from_zero: bool = False) -> None:
        super().__init__()
        self._hardware, self._options, self._from_zero = hardware, options, from_zero

    def run(self, dag: DAGCircuit) -> None:
        device = self._hardware.device
        layers, _ = split_into_layers(Listing(dag, self._hardware.gates), from_zero=self._from_zero)
        if not layers:
            raise TranspilerError("the circuit has too few two-body terms to place it by them")
        largest = max(layers, key=lambda layer: len(layer.edges))
        graph, qubits = spanned_by(largest.edges)
        passages = Passages(device, self._options, 1 / searches_needed(layers))
        places = passages.place(graph, free_start=largest.free_start, repeats=len(layers) > 1)
        if places is None:
            raise TranspilerError("the interaction graph fits no connected part of the device")
        place = dict(zip(qubits, places, strict=True))
        idle = set(dag.idle_wires(ignore=["barrier", "delay"]))
        others = [q for q in range(dag.num_qubits()) if q not in place]
        others.sort(key=lambda q: dag.qubits[q] in idle)
        place.update(zip(others, _nearest_spare(device, list(places)), strict=False))
        self.property_set["layout"] = Layout({q: place[i] for i, q in enumerate(dag.qubits)})
        self.property_set[PASSAGES] = passages
        self.property_set[CHANGED] = True


def _nearest_spare(device: Device, used: list[int]) -> list[int]:
    distance = device.distances[used].min(axis=0)
    spare = set(range(device.n)).difference(used)
    return sorted(spare, key=lambda q: (distance[q], device.qubit_errors[q], q))
