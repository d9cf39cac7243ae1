"""Compile a circuit with and without the plugin, on equal terms."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from qiskit import QuantumCircuit
from qiskit.transpiler import PassManager, generate_preset_pass_manager

from qiskit_gpn.circuit.cost import CircuitCost
from qiskit_gpn.cli.job import Settings
from qiskit_gpn.cli.target import Target
from qiskit_gpn.core.objective import objective_named
from qiskit_gpn.files.placement import placement_of, without_layout
from qiskit_gpn.transpiler.preset import generate_pass_manager


@dataclass(frozen=True)
class Compiled:
    """`report` is the plugin's account of the blocks, if it took part."""

    circuit: QuantumCircuit
    report: Any


def translated(circuit: QuantumCircuit, target: Target) -> QuantumCircuit:
    """In the target's gates, neither optimized nor routed."""
    manager = generate_preset_pass_manager(
        0, basis_gates=list(target.gates), qubits_initially_zero=False
    )
    return manager.run(circuit)


def with_qiskit(circuit: QuantumCircuit, target: Target, settings: Settings) -> Compiled:
    return _best(_candidates(generate_preset_pass_manager, circuit, target, settings), settings)


def with_gpn(
    circuit: QuantumCircuit, target: Target, settings: Settings, rival: Compiled
) -> Compiled:
    """Falls back on Qiskit's result, `rival`, if putting the qubits back has used up the gain."""
    generate = partial(
        generate_pass_manager,
        preserve=settings.preserve,
        objective=settings.objective,
        effort=settings.effort,
    )
    ours = _candidates(generate, circuit, target, settings)
    if target.width is not None:  # There, Qiskit's result may be smaller by being wrong.
        return ours[0]
    most = CircuitCost(rival.circuit).size
    return _best([c for c in ours if CircuitCost(c.circuit).size <= most] or [rival], settings)


def _best(choices: list[Compiled], settings: Settings) -> Compiled:
    """There is a choice only on all-to-all targets, which have no calibration here."""
    if len(choices) == 1:
        return choices[0]
    costs = {CircuitCost(choice.circuit): choice for choice in choices}
    return costs[objective_named(settings.objective).best(costs)]


def _candidates(
    generate: Callable[..., PassManager],
    circuit: QuantumCircuit,
    target: Target,
    settings: Settings,
) -> list[Compiled]:
    def run(**more: str) -> Compiled:
        manager = generate(
            settings.optimization_level,
            seed_transpiler=settings.seed,
            # Otherwise Qiskit may borrow idle qubits, which changes the unitary.
            qubits_initially_zero=settings.preserve == "state",
            **target.options,
            **more,
        )
        return Compiled(manager.run(circuit), manager.property_set["gpn_report"])

    result = run()
    if target.width is not None:
        return [result]
    placement = placement_of(result.circuit)
    if placement is None or placement.is_identity:
        return [Compiled(without_layout(result.circuit), result.report)]
    if "measure" in circuit.count_ops():
        return [result]  # The measurements have moved with their qubits.
    # Qiskit has turned swaps into a layout, which most readers of the file would ignore.
    return [_put_back(choice, target) for choice in (result, run(routing_method="none"))]


def _put_back(compiled: Compiled, target: Target) -> Compiled:
    """End with the fewest swaps that return every qubit to the wire it started on."""
    placement = placement_of(compiled.circuit)
    if placement is None:
        return compiled
    swaps = QuantumCircuit(compiled.circuit.num_qubits)
    home = dict(zip(placement.end, placement.start, strict=True))
    for wire in range(swaps.num_qubits):
        while (other := home[wire]) != wire:
            swaps.swap(wire, other)
            home[wire], home[other] = home[other], other
    circuit = without_layout(compiled.circuit).compose(translated(swaps, target))
    return Compiled(circuit, compiled.report)
