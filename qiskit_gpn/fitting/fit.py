"""Run the part of a cost that a device can carry."""

from typing import Any

import numpy as np
from qiskit import QuantumCircuit
from qiskit.providers import BackendV2
from qiskit.transpiler import Target

from qiskit_gpn.core.signal.noiseless import Optimum
from qiskit_gpn.costs import read_problem
from qiskit_gpn.fitting.angles import starting_point
from qiskit_gpn.fitting.candidates import Candidate, best_part, without_couplings
from qiskit_gpn.fitting.one_layer import best_layer
from qiskit_gpn.fitting.progress import showing_progress
from qiskit_gpn.fitting.request import Caps, Request, numeric_terms, target_of
from qiskit_gpn.fitting.result import Fit
from qiskit_gpn.fitting.whole import whole_cost
from qiskit_gpn.planning.target.hardware import Hardware


def fit_to_device(
    problem: Any,
    backend: BackendV2 | Target,
    *,
    reps: int = 1,
    mixer: Any = None,
    initial_state: QuantumCircuit | None = None,
    optimization_level: int = 2,
    effort: float = 1.0,
    seed: int = 0,
    measure: bool = True,
    max_gates: int | None = None,
    max_depth: int | None = None,
) -> Fit:
    """Compile QAOA for those terms of a cost that give the best answers on this device.

    Unlike everything else in this package, it may leave terms out, so the circuit is no longer
    QAOA for the whole problem. Score its samples by the whole problem. One-body terms are always
    kept, no weight is changed, and a problem that is best run whole is kept whole.

    Args:
        problem: What `qaoa_circuit` takes, with numbers for weights.
        backend: The device, or its target. Without a calibration it needs a cap.
        reps: The number of layers. All run the same terms.
        mixer: As in `qaoa_circuit`. The terms are chosen as if for the default.
        initial_state: The same.
        optimization_level: Qiskit's level, 0 to 3.
        effort: Scales the searches. 0 runs only the quick constructions.
        seed: Seeds the searches, and Qiskit's passes.
        measure: Whether to end by measuring variable i into clbit i.
        max_gates: The most two-qubit gates that the whole compiled circuit may have.
        max_depth: The most that their depth may be.

    Raises:
        TypeError: An argument is of another type.
        ValueError: There are more variables than live qubits, a weight is a symbol, a cap is
            negative, the target has neither a calibration nor a cap, the mixer and the initial
            state alone exceed a cap, or `qaoa_circuit` refuses the problem.
    """
    hardware, caps = Hardware.of_target(target_of(backend)), Caps.read(max_gates, max_depth)
    n, cost = read_problem(problem)
    layers = {"reps": reps, "mixer": mixer, "initial_state": initial_state}
    settings = optimization_level, effort, seed
    terms, constant = numeric_terms(cost), float(cost.get((), 0.0))
    request = Request(n, terms, constant, backend, hardware, caps, measure, layers, *settings)
    with showing_progress("fit_to_device") as now:
        now("choosing the terms and their swaps")
        part = without_couplings(request) if request.fields.all() else best_part(request)
        now("comparing them with the whole cost")
        whole = whole_cost(request, part)
    return _result(whole.candidate or part, whole.signal)


def _result(best: Candidate, whole_signal: float | None) -> Fit:
    request, (gates, depth) = best.request, best.used
    values, one_layer = starting_point(request, best.kept)
    share, survival = _noiseless_share(best, one_layer), best.survival
    return Fit(
        circuit=best.circuit,
        ansatz=best.ansatz,
        kept=request.operator(best.kept, request.constant),
        dropped=request.operator(~best.kept),
        angles=np.array([values[parameter.name] for parameter in best.circuit.parameters]),
        signal=None if share is None or survival is None else share * survival,
        whole_signal=None if share is None else whole_signal,
        noiseless_share=share,
        gates=int(gates),
        depth=int(depth),
        max_gates=request.caps.given[0],
        max_depth=request.caps.given[1],
        report=best.report,
    )


def _noiseless_share(best: Candidate, one_layer: Optimum) -> float | None:
    request = best.request
    if not request.is_one_usual_layer:
        return None
    if best.kept.all():
        return 1.0
    return one_layer.value / best_layer(request.problem.cost, request.everything).value
