"""The layout and routing passes."""

from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import AnalysisPass, Layout, TransformationPass

from qiskit_gpn.core.options import Options
from qiskit_gpn.planning.hardware import Hardware
from qiskit_gpn.planning.report import CHANGED, REPORT
from qiskit_gpn.planning.routed.networks import NETWORKS
from qiskit_gpn.planning.routed.placement import place_layers
from qiskit_gpn.planning.routed.router import route_layers


class PlaceBlocks(AnalysisPass):
    """Set `layout`, and leave the networks found on the way for `RouteBlocks`."""

    def __init__(self, hardware: Hardware, options: Options) -> None:
        super().__init__()
        self._hardware, self._options = hardware, options

    def run(self, dag: DAGCircuit) -> None:
        places, networks = place_layers(dag, self._hardware, self._options)
        self.property_set["layout"] = Layout(dict(zip(dag.qubits, places, strict=True)))
        self.property_set.update({NETWORKS: networks, CHANGED: True})


class RouteBlocks(TransformationPass):
    """Route a circuit that is laid out already, and set `final_layout`."""

    def __init__(self, hardware: Hardware, options: Options) -> None:
        super().__init__()
        self._hardware, self._options = hardware, options

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        networks = self.property_set.pop(NETWORKS, None)
        routed, places, report = route_layers(dag, self._hardware, self._options, networks)
        moved = Layout(dict(zip(dag.qubits, places, strict=True)))
        earlier = self.property_set["final_layout"]
        self.property_set["final_layout"] = earlier.compose(moved, dag.qubits) if earlier else moved
        self.property_set.update({REPORT: report, CHANGED: True})
        return routed
