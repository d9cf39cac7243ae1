"""The one pass that does the work, in whichever stage it stands."""

import logging
from contextlib import suppress
from dataclasses import replace
from functools import cache

from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import TransformationPass
from qiskit.transpiler.exceptions import CircuitTooWideForTarget

from qiskit_gpn.circuit.high_level import RandomFormula, open_shadowing_gates
from qiskit_gpn.circuit.symbols import lost_symbols, with_symbols
from qiskit_gpn.circuit.wrappers import ends_by_measuring_all, has_random_formula, sees_all_qubits
from qiskit_gpn.planning.report import REPORT, NotApplicable, Report
from qiskit_gpn.planning.sections.fitted import Fitted
from qiskit_gpn.planning.sections.strategies import Freedom
from qiskit_gpn.planning.target.guards import guard_small_angles
from qiskit_gpn.planning.target.jumps import check_jumps, has_jumps
from qiskit_gpn.transpiler.contest import Contest, QiskitsWay
from qiskit_gpn.transpiler.draft import Draft, tasks_of
from qiskit_gpn.transpiler.fallback import falling_back
from qiskit_gpn.transpiler.pipeline import STAGES, Pipeline, changed
from qiskit_gpn.transpiler.snapshot import INPUT
from qiskit_gpn.transpiler.source import in_its_own_order, in_standard_gates, unrouted

logger = logging.getLogger(__name__)


class KeepBest(TransformationPass):
    """Compile a circuit with and without us, and hand on the better result. Qiskit's wins ties."""

    def __init__(self, pipeline: Pipeline, fitted: Fitted | None = None) -> None:
        super().__init__()
        self._pipeline, self._fitted = pipeline, fitted

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        pipeline, properties, failures = self._pipeline, self.property_set, list[str]()
        if pipeline.stage == "layout" and (given := properties.pop("layout", None)) is not None:
            pipeline = replace(pipeline, config=changed(pipeline.config, initial_layout=given))
        first = properties.pop(INPUT, None)
        arrival = Draft.of(checked(dag, pipeline) if pipeline.stage == "init" else dag, properties)
        _check_qiskits_jumps(arrival, pipeline, was_routed=bool(properties["final_layout"]))
        qiskits = _qiskits_way(arrival, pipeline)
        winner, report = qiskits.handed_on, Report()
        with falling_back(failures):
            source = _standard_form(first, arrival, qiskits.finished, pipeline)
            source, freedom = _freed(source, qiskits.finished, pipeline)
            winner, report = Contest(pipeline, source, freedom, qiskits, failures).run(self._fitted)
        winner = _with_every_symbol(winner, first or arrival, pipeline)
        winner.write_into(properties, qiskits.handed_on.names)
        winner.dag.name, winner.dag.metadata = dag.name, dag.metadata
        properties[REPORT] = replace(report, failures=tuple(failures))
        logger.debug("%s", properties[REPORT])
        if report.advice:
            _explain_once(report.advice)
        return winner.dag


def checked(dag: DAGCircuit, pipeline: Pipeline) -> DAGCircuit:
    """The input, with the gates opened that Qiskit would mistake for standard ones."""
    hardware = pipeline.hardware
    if hardware.coupling is not None and dag.num_qubits() > (width := hardware.coupling.size()):
        raise CircuitTooWideForTarget(
            f"the circuit has {dag.num_qubits()} qubits, but the device has only {width}"
        )
    with falling_back([]):
        return open_shadowing_gates(dag, hardware.gates, pipeline.config.hls_config)
    return dag


def _check_qiskits_jumps(arrival: Draft, pipeline: Pipeline, *, was_routed: bool) -> None:
    """Before the optimization plugin and after the init plugin, Qiskit's router runs unmended."""
    if not (pipeline.hardware.is_sparse and has_jumps(arrival.dag)):
        return
    if pipeline.stage == "init":
        stages = (getattr(pipeline.stock, name) for name in ("init", "layout", "routing"))
        check_jumps(arrival.after(tasks_of(*stages)).dag)
    elif pipeline.stage == "optimization" and was_routed:
        check_jumps(arrival.dag)


def _with_every_symbol(winner: Draft, first: Draft, pipeline: Pipeline) -> Draft:
    if not (lost := lost_symbols(first.dag, winner.dag)):
        return winner
    kept = replace(winner, dag=with_symbols(winner.dag, lost, pipeline.hardware.angles.limited))
    has_new_gates = kept.dag.size(recurse=True) > winner.dag.size(recurse=True)
    return kept.after(pipeline.steps("translation") * (has_new_gates and pipeline.stage != "init"))


def _qiskits_way(arrival: Draft, pipeline: Pipeline) -> QiskitsWay:
    """What Qiskit alone makes of the circuit, from our stage on."""
    stage, config = pipeline.stage, pipeline.config
    places_by_routing = config.initial_layout is None and config.layout_method in (
        None,
        "default",
        "sabre",
    )
    if stage == "routing" and places_by_routing:
        # Its layout stage routes too, unless a routing plugin is named, and that does better.
        arrival, stage = unrouted(arrival, elides=False), "layout"
    stages = STAGES[STAGES.index(stage) :]
    own = 2 if stage == "layout" else 1
    is_alone = stage == "optimization" and not arrival.is_laid_out
    handed_on = arrival.after(pipeline.steps(*stages[:own], pinned=is_alone))
    finished = handed_on.after(pipeline.steps(*stages[own:]))
    # The stages after ours make the same result again, unless they are off or left to chance.
    has_moved = "layout" in pipeline.ours and list(handed_on.starts) != list(finished.starts)
    is_drawn = finished.is_laid_out == handed_on.is_laid_out and has_random_formula(handed_on.dag)
    is_last = "optimization" in pipeline.ours or has_moved or is_drawn
    guards = [guard_small_angles] * pipeline.may_round_later
    return QiskitsWay(finished.after(guards) if is_last else handed_on, finished)


def _standard_form(
    first: Draft | None, arrival: Draft, finished: Draft, pipeline: Pipeline
) -> Draft:
    """From the earliest circuit that we may use, in which Qiskit has drawn any random formula."""
    is_input = pipeline.stage == "init"
    drafts = [(arrival, is_input)] + [(finished, False)] * (not (is_input and finished.is_laid_out))
    if first is not None and pipeline.config.init_method in (None, "default"):
        drafts.insert(0, (replace(first, notes=arrival.notes), True))
    for draft, is_input in drafts:
        with suppress(RandomFormula):
            return in_standard_gates(draft, pipeline, is_input=is_input)
    raise NotApplicable("a product formula may be random")


def _freed(source: Draft, qiskits: Draft, pipeline: Pipeline) -> tuple[Draft, Freedom]:
    """The circuit to plan for, and what its plans may do."""
    is_sparse, may_route = pipeline.hardware.is_sparse, pipeline.config.routing_method != "none"
    has_layout = source.is_laid_out or pipeline.names_our_router
    if pipeline.stage == "optimization" and not (has_layout and may_route):
        return source, Freedom()
    elides = may_route and (pipeline.level > 1 or is_sparse) and not sees_all_qubits(source.dag)
    if elides and not _may_permute(source, qiskits, pipeline):
        source, elides = in_its_own_order(source), False
    else:
        source = unrouted(source, elides=elides)
    if pipeline.stage == "init":
        if is_sparse and has_jumps(source.dag):
            raise NotApplicable("Qiskit's router might then need swaps before a jump")
        routes = is_sparse and elides and pipeline.routes and not pipeline.keeps_starts
        return source, Freedom(routes, routes, any_pair=True, permutes=elides)
    start = None
    if pipeline.keeps_starts and qiskits.is_laid_out:
        given = dict(zip(source.starts, qiskits.starts, strict=False))
        start = [given[wire] for wire in range(source.dag.num_qubits())]
    places, routes = is_sparse and start is None, is_sparse and pipeline.routes
    return source, Freedom(places, routes, any_pair=True, permutes=elides, start=start)


def _may_permute(source: Draft, qiskits: Draft, pipeline: Pipeline) -> bool:
    """Without a coupling map Qiskit seldom leaves a layout, so much code never looks for one."""
    if pipeline.hardware.coupling is not None or pipeline.names_our_router:
        return True
    return list(qiskits.starts) != list(qiskits.ends) or ends_by_measuring_all(source.dag)


@cache
def _explain_once(advice: str) -> None:
    # transpile() hands back no report, and a first try on a simulator would look like a failure.
    logger.warning("%s", advice)
