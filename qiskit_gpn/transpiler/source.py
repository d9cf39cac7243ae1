"""The circuit as the planner wants it: standard gates, on qubits that nobody has routed."""

import copy
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from qiskit.circuit import Qubit
from qiskit.circuit.library import SwapGate
from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler.passes import (
    CommutativeCancellation,
    ContractIdleWiresInControlFlow,
    ElidePermutations,
    FilterOpNodes,
    InverseCancellation,
    RemoveDiagonalGatesBeforeMeasure,
    RemoveIdentityEquivalent,
    UnitarySynthesis,
)

from qiskit_gpn.circuit.assembly import on_new_qubits
from qiskit_gpn.circuit.high_level import synthesize_gates
from qiskit_gpn.circuit.swaps import recover_permutations, recover_swaps, without_idle_frames
from qiskit_gpn.circuit.wrappers import standard_gates
from qiskit_gpn.planning.target.guards import has_small_angles
from qiskit_gpn.transpiler.draft import Draft
from qiskit_gpn.transpiler.pipeline import Pipeline

_OWN_INVERSES = ("cx", "cy", "cz", "ecr", "swap", "ccx", "h", "x", "y", "z")

_GATES_FOR_A_SWAP = 6
"""A network that keeps the swaps merges about half of their gates with its own."""


def in_standard_gates(draft: Draft, pipeline: Pipeline, *, is_input: bool) -> Draft:
    """It raises `RandomFormula` rather than draw one.

    If it `is_input`, Qiskit's init stage has yet to cancel gates, and to borrow idle qubits.
    """
    config, gates = pipeline.config, pipeline.hardware.gates
    zero = is_input and config.qubits_initially_zero
    steps: list[Any] = [
        partial(synthesize_gates, native=gates, config=config.hls_config, zero=zero)
    ]
    draft = draft.after(steps)
    if is_input:
        draft = draft.after(cancellations(pipeline, merges=not has_small_angles(draft.dag)))
    if all(len(node.qargs) < 3 for node in draft.dag.named_nodes("unitary")):
        return draft
    method = config.unitary_synthesis_method or "default"
    settings = {"method": method, "plugin_config": config.unitary_synthesis_plugin_config}
    return draft.after([UnitarySynthesis(["u", "cx"], min_qubits=3, **settings)])


def unrouted(draft: Draft, *, elides: bool, model: DAGCircuit | None = None) -> Draft:
    """Without its layout and its idle spare qubits and, if it `elides`, without its swaps.

    The caller's qubits come first, and are those of the `model` if there is one.
    """
    steps = [recover_swaps, ElidePermutations(), recover_permutations, ElidePermutations()] * elides
    if not draft.is_laid_out:
        return draft.after(steps)
    no_guard = FilterOpNodes(lambda node: not (node.label or "").startswith("qiskit.transpiler"))
    spare = partial(without_idle_frames, wires=draft.starts[draft.inputs :])
    draft = replace(draft, is_laid_out=False).after([no_guard, *steps, spare])
    idle = _idle_wires(draft.dag).intersection(draft.starts[draft.inputs :])
    order = sorted(draft.starts, key=idle.__contains__)
    blank = on_new_qubits(draft.dag, draft.inputs) if model is None else model.copy_empty_like()
    blank.add_qubits([Qubit() for _ in range(len(order) - len(idle) - draft.inputs)])
    return draft.on_wires(np.argsort(order).tolist(), blank)


def in_its_own_order(draft: Draft) -> Draft:
    """Without a router's swaps, if few at the end will do to bring each qubit to its own wire."""
    bare = unrouted(draft, elides=True)
    dag, ends, swaps = copy.copy(bare.dag), list(bare.ends), 0
    for qubit, home in enumerate(bare.starts):
        if (wire := ends[qubit]) != home:
            dag.apply_operation_back(SwapGate(), [dag.qubits[wire], dag.qubits[home]])
            ends[ends.index(home)], ends[qubit], swaps = wire, home, swaps + 1
    saved = len(draft.dag.two_qubit_ops()) - len(bare.dag.two_qubit_ops()) if swaps else 1
    is_worth = saved > _GATES_FOR_A_SWAP * swaps and "measure" not in dag.count_ops()
    return replace(bare, dag=dag, ends=ends) if is_worth else unrouted(draft, elides=False)


def _idle_wires(dag: DAGCircuit) -> set[int]:
    idle = set(dag.idle_wires())
    return {wire for wire, qubit in enumerate(dag.qubits) if qubit in idle}


def cancellations(pipeline: Pipeline, *, merges: bool = True) -> list[Any]:
    """Those of Qiskit's passes for this level that remove gates, and never resynthesize any.

    The one that `merges` rotations drops small sums.
    """
    inverses = InverseCancellation([standard_gates()[name] for name in _OWN_INVERSES])
    steps: list[Any] = [inverses, ContractIdleWiresInControlFlow()] * (pipeline.level > 0)
    if pipeline.level > 1:
        tiny = RemoveIdentityEquivalent(approximation_degree=pipeline.config.approximation_degree)
        steps = [RemoveDiagonalGatesBeforeMeasure(), tiny, *steps]
        steps += [CommutativeCancellation()] * merges
    return steps
