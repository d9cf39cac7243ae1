"""The whole pipeline in one call."""

import logging
import os
from dataclasses import replace
from difflib import get_close_matches
from functools import cache
from inspect import signature
from typing import Any

from qiskit import user_config
from qiskit.providers import BackendV2
from qiskit.transpiler import PassManager, StagedPassManager, Target, generate_preset_pass_manager

from qiskit_gpn.planning.options import check_choice
from qiskit_gpn.planning.sections.fitted import Fitted
from qiskit_gpn.transpiler.draft import tasks_of
from qiskit_gpn.transpiler.pipeline import STAGES, Pipeline, changed
from qiskit_gpn.transpiler.stages import QiskitsStage, our_stage

logger = logging.getLogger(__name__)


def generate_pass_manager(
    optimization_level: int | None = 2,
    backend: BackendV2 | Target | None = None,
    *,
    preserve: str = "unitary",
    objective: str = "auto",
    effort: float = 1.0,
    **preset_options: Any,
) -> StagedPassManager:
    """Qiskit's preset pass manager with parity-network synthesis and routing added.

    The result never has more two-qubit gates than `generate_preset_pass_manager` gives for the
    same arguments and seed, and by default on a calibrated target never more expected error or
    less expected signal. After `run`, `property_set["gpn_report"]` is a printable report.

    Args:
        optimization_level: Qiskit's level, 0 to 3. None takes it from Qiskit's settings file.
        backend: The device to compile for, or its target.
        preserve: "unitary", or "state" to keep only the output from `|0...0>`. That changes the
            unitary, and makes the first layer cheaper.
        objective: "signal" for the largest share of a QAOA cost under noise, "fidelity" for the
            least expected error, "size" for the fewest two-qubit gates, or "depth" for the
            shallowest result. On a calibrated target "auto" is "signal" for QAOA and "fidelity"
            for other circuits. Otherwise it is "size", unless the last 2% of the gates would cost
            over 10% of the depth. Where only some qubits are coupled, it also never takes over
            three times the depth of a result with under 1.5 times the gates.
        effort: Scales the searches. 0 runs only the quick constructions.
        **preset_options: Any other argument of `generate_preset_pass_manager`.
            `seed_transpiler` seeds our searches too. Without it, the seed is that of Qiskit's
            environment variable or settings file, or else 0.
    """
    if isinstance(optimization_level, BackendV2 | Target):
        optimization_level, backend = None, optimization_level
    if optimization_level is None:
        optimization_level = user_config.get_config().get("transpile_optimization_level", 2)
    ours = {"objective": objective, "effort": effort}
    return preset_manager(
        preset_pipeline(optimization_level, backend, preset_options, preserve, **ours)
    )


def preset_pipeline(
    level: int,
    backend: BackendV2 | Target | None,
    options: dict[str, Any],
    preserve: str = "unitary",
    **ours: Any,
) -> Pipeline:
    if isinstance(backend, Target):
        backend, options = None, options | {"target": backend}
    _check_device_and_names(backend, options)
    check_choice("optimization_level", level, (0, 1, 2, 3))
    check_choice("preserve", preserve, ("unitary", "state"))
    # For the degree of approximation alone, None is not the default.
    given = {k: v for k, v in options.items() if v is not None or k == "approximation_degree"}
    given = {k: v for k, v in given.items() if not (k.endswith("_method") and v == "gpn")}
    seed = given.setdefault("seed_transpiler", _default_seed())
    # Qiskit tells only a plugin what it has made of the backend and the loose options.
    asked = given | {"optimization_method": "gpn", "seed_transpiler": 0}
    (our_work,) = tasks_of(generate_preset_pass_manager(level, backend, **asked).optimization)
    plugins = our_work.pipeline
    config = changed(
        plugins.config, optimization_method=given.get("optimization_method"), seed_transpiler=seed
    )
    settings = plugins.hardware.read_options(seed=seed, **ours)
    settings = replace(settings, from_zero=preserve == "state" and config.qubits_initially_zero)
    names_our_router = options.get("routing_method") == "gpn"
    return Pipeline(config, level, plugins.hardware, settings, frozenset(STAGES), names_our_router)


def preset_manager(pipeline: Pipeline, fitted: Fitted | None = None) -> StagedPassManager:
    if (
        pipeline.hardware.is_sparse
        and not pipeline.routes
        and pipeline.config.routing_method != "none"
    ):
        _explain_once(pipeline.config.routing_method)
    stock = pipeline.stock
    names = [name for name in stock.expanded_stages if getattr(stock, name) is not None]
    stages = {name: PassManager(QiskitsStage(pipeline, name)) for name in names}
    stages |= {name: our_stage(pipeline, name, fitted) for name in STAGES}
    return StagedPassManager(stock.stages, **stages)


def _default_seed() -> int:
    in_file = user_config.get_config().get("transpiler_seed", 0)
    return int(os.environ.get("QISKIT_TRANSPILER_SEED", in_file))


def _check_device_and_names(backend: object, preset_options: dict[str, Any]) -> None:
    if backend is not None and not isinstance(backend, BackendV2):
        raise TypeError(f"backend must be a backend object, such as FakeFez(), got {backend!r}")
    if isinstance(preset_options.get("basis_gates"), str):
        raise TypeError("basis_gates must be a list of names, not one string")
    known = [*signature(generate_preset_pass_manager).parameters, "preserve", "objective", "effort"]
    for name in sorted(preset_options.keys() - known):
        near = [k for k in known if k.startswith(name)] or get_close_matches(name, known)
        hint = f"; did you mean {near[0]!r}?" if near else ""
        raise TypeError(f"generate_pass_manager() has no option {name!r}{hint}")


@cache
def _explain_once(routing_method: str) -> None:
    logger.warning(
        "With routing_method=%r qiskit-gpn does not route, which is where it saves most on a "
        "device. Leave the option out; Qiskit's default router is still tried.",
        routing_method,
    )
