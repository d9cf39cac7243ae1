"""The passes that rebuild, place and route blocks. `planning` does their work."""

import math
from collections.abc import Sequence
from dataclasses import replace

from qiskit.converters import dag_to_circuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.passmanager import PropertySet
from qiskit.transpiler import Layout, TransformationPass
from qiskit.transpiler.passes import ApplyLayout

from qiskit_gpn.circuit.blocks.shape import Shape
from qiskit_gpn.core.options import Options
from qiskit_gpn.planning.hardware import Hardware
from qiskit_gpn.planning.in_place.circuit import rebuild_blocks
from qiskit_gpn.planning.in_place.stretches import rebuild_stretches
from qiskit_gpn.planning.pairs import in_native_pairs
from qiskit_gpn.planning.qubit_choice import best_places
from qiskit_gpn.planning.repair import repair_gates
from qiskit_gpn.planning.report import CHANGED, REPORT, Report
from qiskit_gpn.planning.routed.detour import place_on_live_qubits, route_on_live_couplers
from qiskit_gpn.planning.routed.networks import NETWORKS
from qiskit_gpn.planning.routed.placement import place_layers
from qiskit_gpn.planning.routed.router import route_layers
from qiskit_gpn.planning.routed.stretches import route_stretches

SHAPE, EFFORT_SHARE, GATES_TO_BEAT = "gpn_shape", "gpn_effort_share", "gpn_gates_to_beat"
"""What the race may tell a challenger's passes."""


class PlanningPass(TransformationPass):
    def __init__(self, hardware: Hardware, options: Options) -> None:
        super().__init__()
        self._hardware, self._given = hardware, options

    @property
    def _options(self) -> Options:
        budget = self._given.budget.share(self.property_set.get(EFFORT_SHARE, 1.0))
        return replace(self._given, budget=budget)

    @property
    def _bounded_options(self) -> Options:
        """For a search that gives up when it is out of reach of the best result so far."""
        most = self.property_set.get(GATES_TO_BEAT, math.inf)
        return replace(self._options, objective=self._given.objective.within(most))

    def _rebuilt(self, dag: DAGCircuit, result: DAGCircuit, report: Report) -> DAGCircuit:
        self.property_set[REPORT] = report
        if result is not dag:
            self.property_set[CHANGED] = True
        return result


class RebuildBlocks(PlanningPass):
    """Replace each block by a cheaper network, where there is one."""

    graphs = True

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        return self._rebuilt(
            dag, *rebuild_blocks(dag, self._hardware, self._options, graphs=self.graphs)
        )


class RebuildAllButGraphs(RebuildBlocks):
    """For a sparse device, where plain two-body blocks are better left to `RouteBlocks`."""

    graphs = False


class RebuildStretches(PlanningPass):
    """Replace each stretch of ordered rotations by a cheaper network, where there is one."""

    permutes = False

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        options = self._bounded_options
        permutes = self.permutes and self.property_set["layout"] is None
        return self._rebuilt(
            dag, *rebuild_stretches(dag, self._hardware, options, permutes=permutes)
        )


class RebuildAndPermuteStretches(RebuildStretches):
    """Leaves swaps, for the next pass to move into the layout."""

    permutes = True


class FusePairs(PlanningPass):
    """Write each run on one pair in the fewest of the target's gates, though it has symbols."""

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        fuses = self.property_set[SHAPE] is not Shape.GRAPHS
        if (result := in_native_pairs(dag, self._hardware, fuses=fuses)) is not dag:
            self.property_set[CHANGED] = True
        return result


class PlaceAnywhere(PlanningPass):
    """For `MoveAndRouteStretches`, whose search finds the placement and the routes at once."""

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        return _placed(dag, list(range(dag.num_qubits())), self.property_set)


class RouteStretches(PlanningPass):
    may_move = False

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        routed, starts, ends, self.property_set[REPORT] = route_stretches(
            dag, self._hardware, self._bounded_options, may_move=self.may_move
        )
        move_qubits(dag.copy_empty_like(), starts, self.property_set)
        places = [end for _, end in sorted(zip(starts, ends, strict=True))]
        return _routed(routed, places, self.property_set)


class MoveAndRouteStretches(RouteStretches):
    may_move = True


class PlaceBlocks(PlanningPass):
    """Set `layout`, and leave the networks found on the way for `RouteBlocks`."""

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        places, self.property_set[NETWORKS] = place_layers(dag, self._hardware, self._options)
        return _placed(dag, places, self.property_set)


class RouteBlocks(PlanningPass):
    """Route a circuit that is laid out already, and set `final_layout`."""

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        networks = self.property_set.pop(NETWORKS, None)
        routed, places, self.property_set[REPORT] = route_layers(
            dag, self._hardware, self._options, networks
        )
        return _routed(routed, places, self.property_set)


class PlaceOnLiveQubits(PlanningPass):
    def run(self, dag: DAGCircuit) -> DAGCircuit:
        places = place_on_live_qubits(dag, self._hardware.device, self._options.budget.seed)
        return _placed(dag, places, self.property_set)


class RouteOnLiveCouplers(PlanningPass):
    def run(self, dag: DAGCircuit) -> DAGCircuit:
        routed, places = route_on_live_couplers(dag, self._hardware, self._options.budget.seed)
        return _routed(routed, places, self.property_set)


class RepairGates(PlanningPass):
    def run(self, dag: DAGCircuit) -> DAGCircuit:
        return repair_gates(dag, self._hardware, laid_out=self.property_set["layout"] is not None)


class ChooseQubits(PlanningPass):
    """Move a finished circuit to where it has the least expected error."""

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        layout, moved = self.property_set["layout"], self.property_set["final_layout"]
        if layout is None or dag.num_qubits() != self._hardware.device.n:
            return dag
        indices = self.property_set["original_qubit_indices"]
        inputs = sorted(indices, key=indices.get)[: self.property_set["num_input_qubits"]]
        outputs = [moved[dag.qubits[layout[q]]] if moved else layout[q] for q in inputs]
        places = best_places(dag_to_circuit(dag, copy_operations=False), self._hardware, outputs)
        return move_qubits(dag, places, self.property_set)


def move_qubits(dag: DAGCircuit, places: Sequence[int], properties: PropertySet) -> DAGCircuit:
    """Put physical qubit q at places[q], and keep the layouts up to date."""
    if list(places) == sorted(places):
        return dag
    properties["post_layout"] = Layout(dict(zip(dag.qubits, places, strict=True)))
    apply = ApplyLayout()
    apply.property_set = properties
    moved = apply.run(dag)
    properties.pop("post_layout", None)
    return moved


def _placed(dag: DAGCircuit, places: list[int], properties: PropertySet) -> DAGCircuit:
    properties.update({"layout": Layout(dict(zip(dag.qubits, places, strict=True))), CHANGED: True})
    return dag


def _routed(dag: DAGCircuit, places: list[int], properties: PropertySet) -> DAGCircuit:
    moved, earlier = Layout(dict(zip(dag.qubits, places, strict=True))), properties["final_layout"]
    properties["final_layout"] = earlier.compose(moved, dag.qubits) if earlier else moved
    properties[CHANGED] = True
    return dag
