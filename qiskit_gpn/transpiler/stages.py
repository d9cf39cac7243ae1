"""What each stage plugin runs: the stock stage, raced against the same with our passes."""

import copy
from typing import Any

from qiskit.passmanager import ConditionalController, PropertySet
from qiskit.transpiler import (
    PassManager,
    PassManagerConfig,
    StagedPassManager,
    preset_passmanagers,
)
from qiskit.transpiler.passes import ElidePermutations
from qiskit.transpiler.preset_passmanagers import generate_embed_passmanager

from qiskit_gpn.circuit.phased_gates import TranslatePhasedGates
from qiskit_gpn.circuit.swaps import RecoverSwaps
from qiskit_gpn.core.options import Options
from qiskit_gpn.planning.hardware import Hardware
from qiskit_gpn.transpiler.namesakes import OpenNamesakes
from qiskit_gpn.transpiler.placement import PlaceBlocks
from qiskit_gpn.transpiler.race import Challenger, Course, KeepBest
from qiskit_gpn.transpiler.router import RouteBlocks
from qiskit_gpn.transpiler.synthesis import RebuildBlocks
from qiskit_gpn.transpiler.undo_layout import UndoLayout

OUR_CHOICE = (None, "default", "gpn")
"""Layout and routing methods that leave the choice to us."""


def init_stage(config: PassManagerConfig, level: int) -> PassManager:
    stock, hardware = _stock(config, level), Hardware.of_config(config)
    sealed = user_synthesized(config.hls_config)
    rebuild = RebuildBlocks(hardware.fully_coupled(), _options(config), sealed=sealed)
    ours = Challenger([*unswap(level, config.routing_method), rebuild], [stock.init])
    finish = [stock.layout, stock.routing, *_lowering(stock, hardware)]
    return PassManager([OpenNamesakes(hardware), KeepBest(Course([stock.init], [ours], finish))])


def layout_stage(config: PassManagerConfig, level: int) -> PassManager:
    """Like Qiskit's own, it routes as well, unless another router is named."""
    stock, hardware = _stock(config, level, seeded=True), Hardware.of_config(config)
    if not hardware.is_sparse:
        return stock.layout
    options, finish = _options(config), _lowering(stock, hardware)
    placed = config.initial_layout is not None
    placing = [stock.layout] if placed else place(hardware, options)
    if config.routing_method not in OUR_CHOICE:
        rivals = [] if placed else [Challenger(placing)]
        course = Course([stock.layout], rivals, [stock.routing, *finish])
    else:
        ours = Challenger([*placing, RouteBlocks(hardware, options)], [stock.routing])
        course = Course([stock.layout, stock.routing], [ours], finish)
    return PassManager([KeepBest(course)])


def routing_stage(config: PassManagerConfig, level: int) -> PassManager:
    stock, hardware = _stock(config, level, seeded=True), Hardware.of_config(config)
    if not hardware.is_sparse:
        return stock.routing
    if config.layout_method == "gpn":
        return PassManager()
    ours = Challenger([RouteBlocks(hardware, _options(config))], [stock.routing])
    finish = _lowering(stock, hardware)
    alone = [stock.routing]
    if config.initial_layout is None and config.layout_method in (None, "default", "sabre"):
        again = [UndoLayout(), stock.layout.to_flow_controller()]
        alone.insert(0, ConditionalController(again, condition=_can_undo_layout))
    return PassManager([KeepBest(Course(alone, [ours], finish))])


def _can_undo_layout(properties: PropertySet) -> bool:
    # Early Qiskit 2 releases do not record which qubits are ancillas.
    return properties["num_input_qubits"] is not None


def optimization_stage(config: PassManagerConfig, level: int) -> PassManager:
    stock, hardware = _stock(config, level), Hardware.of_config(config)
    laid_out = config.coupling_map is not None or config.initial_layout is not None
    attempt = [] if laid_out else unswap(level, config.routing_method)
    attempt.append(RebuildBlocks(hardware, _options(config)))
    ours = Challenger(attempt, _lowering(stock, hardware))
    return PassManager([KeepBest(Course([stock.optimization], [ours]))])


def unswap(level: int, routing_method: str | None) -> list[Any]:
    """Passes that move a routed circuit's swaps into the layout, where Qiskit would elide one."""
    return [RecoverSwaps(), ElidePermutations()] if level > 1 and routing_method != "none" else []


def place(hardware: Hardware, options: Options, *, from_zero: bool = False) -> list[Any]:
    placing = PlaceBlocks(hardware, options, from_zero=from_zero)
    return [placing, generate_embed_passmanager(hardware.coupling)]


def user_synthesized(hls_config: Any) -> frozenset[str]:
    """Names of the gates for which the user chose a synthesizer, evolutions aside."""
    return frozenset(() if hls_config is None else hls_config.methods) - {"PauliEvolution"}


def _lowering(stock: StagedPassManager, hardware: Hardware) -> list[Any]:
    return [TranslatePhasedGates(hardware), stock.translation, stock.optimization]


def _options(config: PassManagerConfig) -> Options:
    return Options(seed=config.seed_transpiler or 0)


def _stock(config: PassManagerConfig, level: int, *, seeded: bool = False) -> StagedPassManager:
    """The pipeline of the same call without us."""
    config = copy.copy(config)
    for option in ("init_method", "layout_method", "routing_method", "optimization_method"):
        if getattr(config, option) == "gpn":
            setattr(config, option, None)
    if seeded:
        config.seed_transpiler = config.seed_transpiler or 0
    return getattr(preset_passmanagers, f"level_{level}_pass_manager")(config)
