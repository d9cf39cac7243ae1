"""What each stage plugin runs: its part of the pipeline's race."""

import copy
from dataclasses import replace
from inspect import signature

from qiskit.passmanager import ConditionalController, PropertySet
from qiskit.transpiler import (
    PassManager,
    PassManagerConfig,
    StagedPassManager,
    generate_preset_pass_manager,
    preset_passmanagers,
)

from qiskit_gpn.planning.target.hardware import Hardware
from qiskit_gpn.planning.target.repair import needs_repairs
from qiskit_gpn.transpiler.pipeline import OUR_CHOICE, Pipeline, stages_of
from qiskit_gpn.transpiler.progress import Steps, tasks_of
from qiskit_gpn.transpiler.race import KeepBest
from qiskit_gpn.transpiler.undo_layout import UndoLayout

_LAYOUT_TO_ROUTING = ["layout", "post_layout", "pre_routing", "routing"]


def plugin_stage(stage: str, config: PassManagerConfig, level: int) -> PassManager:
    stock = _stock(config, level, seeded=stage in ("layout", "routing"))
    pipeline = _pipeline(stage, stock, config, level)
    if stage in ("init", "optimization"):
        return PassManager(KeepBest(pipeline))
    hardware = pipeline.hardware
    # Qiskit skips its own last choice of qubits once a layout method is named.
    if not (hardware.is_sparse or needs_repairs(hardware) or pipeline.chooses_qubits):
        return getattr(stock, stage)
    if stage == "layout":
        # It runs the router too, whichever is named: the best qubits depend on the routes.
        return PassManager(KeepBest(replace(pipeline, raced=_LAYOUT_TO_ROUTING)))
    if config.layout_method == "gpn":
        return PassManager()
    return PassManager(KeepBest(replace(pipeline, undo_ours=_laying_out_again(stock, config))))


def _pipeline(
    stage: str, stock: StagedPassManager, config: PassManagerConfig, level: int
) -> Pipeline:
    hardware = Hardware.of_config(config)
    options = hardware.read_options(seed=config.seed_transpiler or 0)
    placed = config.initial_layout is not None
    too_late = stage == "optimization" and (placed or config.coupling_map is not None)
    return Pipeline(
        stages_of(stock),
        [stage],
        hardware,
        options,
        given_layout=tasks_of(stock.layout) if placed else [],
        routes=config.routing_method in OUR_CHOICE,
        elides_swaps=level > 1 and config.routing_method != "none" and not too_late,
        moves=stage != "init"
        and (
            config.layout_method == "gpn"
            or (stage == "optimization" and config.layout_method is None)
        )
        and not placed,
        hls_config=config.hls_config,
        qubits_initially_zero=config.qubits_initially_zero and stage == "init",
    )


def _laying_out_again(stock: StagedPassManager, config: PassManagerConfig) -> Steps:
    """Qiskit alone would have routed in its layout stage."""
    if config.initial_layout is not None or config.layout_method not in (None, "default", "sabre"):
        return []
    again = [UndoLayout(), *tasks_of(stock.layout)]
    return [ConditionalController(again, condition=_can_undo_layout)]


def _can_undo_layout(properties: PropertySet) -> bool:
    # Early Qiskit 2 releases do not record which qubits are ancillas.
    return properties["num_input_qubits"] is not None


def _stock(config: PassManagerConfig, level: int, *, seeded: bool) -> StagedPassManager:
    """The pipeline of the same call without us."""
    config = copy.copy(config)
    for option in ("init_method", "layout_method", "routing_method", "optimization_method"):
        if getattr(config, option) == "gpn":
            setattr(config, option, None)
    if seeded:
        config.seed_transpiler = config.seed_transpiler or 0
    if Hardware.of_config(config).is_clifford_t:  # Only the full call knows its pipeline.
        names = signature(generate_preset_pass_manager).parameters.keys() - {"basis_gates"}
        arguments = {name: value for name, value in vars(config).items() if name in names}
        return generate_preset_pass_manager(level, **arguments)
    return getattr(preset_passmanagers, f"level_{level}_pass_manager")(config)
