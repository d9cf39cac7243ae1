"""The passes that rebuild, place and route blocks. `planning` does their work."""

from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import Layout, TransformationPass

from qiskit_gpn.core.options import Options
from qiskit_gpn.planning.hardware import Hardware
from qiskit_gpn.planning.in_place.circuit import rebuild_blocks
from qiskit_gpn.planning.report import CHANGED, REPORT
from qiskit_gpn.planning.routed.networks import NETWORKS
from qiskit_gpn.planning.routed.placement import place_layers
from qiskit_gpn.planning.routed.router import route_layers


class PlanningPass(TransformationPass):
    def __init__(self, hardware: Hardware, options: Options) -> None:
        super().__init__()
        self._hardware, self._options = hardware, options


class RebuildBlocks(PlanningPass):
    """Replace each block by a cheaper network, where there is one."""

    graphs = True

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        result, report = rebuild_blocks(dag, self._hardware, self._options, graphs=self.graphs)
        self.property_set[REPORT] = report
        if result is not dag:
            self.property_set[CHANGED] = True
        return result


class RebuildAllButGraphs(RebuildBlocks):
    """For a sparse device, where plain two-body blocks are better left to `RouteBlocks`."""

    graphs = False


class PlaceBlocks(PlanningPass):
    """Set `layout`, and leave the networks found on the way for `RouteBlocks`."""

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        places, networks = place_layers(dag, self._hardware, self._options)
        self.property_set["layout"] = Layout(dict(zip(dag.qubits, places, strict=True)))
        self.property_set.update({NETWORKS: networks, CHANGED: True})
        return dag


class RouteBlocks(PlanningPass):
    """Route a circuit that is laid out already, and set `final_layout`."""

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        networks = self.property_set.pop(NETWORKS, None)
        routed, places, report = route_layers(dag, self._hardware, self._options, networks)
        moved = Layout(dict(zip(dag.qubits, places, strict=True)))
        earlier = self.property_set["final_layout"]
        self.property_set["final_layout"] = earlier.compose(moved, dag.qubits) if earlier else moved
        self.property_set.update({REPORT: report, CHANGED: True})
        return routed
