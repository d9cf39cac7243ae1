"""One file, from its bytes to the bytes of the result."""

import io
from collections.abc import Callable
from dataclasses import asdict, replace

from qiskit import QuantumCircuit

from qiskit_gpn.cli.compilers import translated, with_gpn, with_qiskit
from qiskit_gpn.cli.cost import cost_of
from qiskit_gpn.cli.destinations import format_to_write
from qiskit_gpn.cli.job import Failure, Job, Outcome, Position, Settings, Several, Success, Summary
from qiskit_gpn.cli.target import Target, target_of
from qiskit_gpn.core.signal.result import ExpectedSignal
from qiskit_gpn.core.timeline import ExpectedError
from qiskit_gpn.drawing.device import draw_on_device
from qiskit_gpn.equivalence.verify import verify_equivalence
from qiskit_gpn.files.dump import dump
from qiskit_gpn.files.errors import FileError, as_file_error, in_circuit
from qiskit_gpn.files.load import Loaded, load_all
from qiskit_gpn.files.placement import StoredLayout, placement_of, with_placement
from qiskit_gpn.files.qasm2.writer import check_qasm2_can_hold
from qiskit_gpn.files.qpy import write_qpy
from qiskit_gpn.planning.expected_error import expected_error
from qiskit_gpn.planning.report import Report, noise_warnings

Announce = Callable[[str], None]
"""Takes the name of each stage as it begins."""


def optimize(data: bytes, job: Job, settings: Settings, announce: Announce) -> Outcome:
    """Writes nothing. Only a fault in `settings` raises, as a `UsageError`."""
    target = target_of(settings)
    try:
        announce("reading")
        circuits = load_all(data, job.source)
        format = _output_format(circuits[0], job, settings)
        for path in filter(None, (job.destination, settings.plot)):
            if path.resolve() in circuits[0].included:
                raise FileError(f"includes {path}, which would be replaced; choose another name")
        for index, loaded in enumerate(circuits):  # Before the long work, not after it.
            with in_circuit(index, len(circuits)), as_file_error():
                _check(loaded.circuit, target, format)
        if len(circuits) > 1 and settings.plot is not None:
            raise FileError(f"holds {len(circuits)} circuits, and --plot draws one")
        if len(circuits) > 1:
            return _optimize_several(circuits, format, settings, announce)
        return _written(*_optimize(circuits[0], format, settings, announce), settings)
    except FileError as error:
        return Failure(error.reason, error.line)


def _optimize_several(
    circuits: list[Loaded], format: str | None, settings: Settings, announce: Announce
) -> Several:
    successes, results = [], []
    for index, loaded in enumerate(circuits):
        position = Position(index + 1, len(circuits), loaded.circuit.name)
        with in_circuit(index, len(circuits)):
            success, result = _optimize(loaded, format, settings, _naming(position, announce))
            if format == "qpy":
                results.append(result)
            else:
                success = _written(success, result, settings)
        successes.append(replace(success, summary=replace(success.summary, circuit=position)))
    with as_file_error("cannot write the result: "):
        return Several(successes, write_qpy(results) if results else None)


def _naming(position: Position, announce: Announce) -> Announce:
    return lambda stage: announce(f"{stage}, circuit {position.number} of {position.count}")


def _check(circuit: QuantumCircuit, target: Target, format: str | None) -> None:
    if format == "qasm2":
        check_qasm2_can_hold(circuit)
    if target.width is not None and circuit.num_qubits > target.width:
        raise FileError(f"has {circuit.num_qubits} qubits, but {target.name} only {target.width}")


@as_file_error("cannot compile it: ")
def _optimize(
    loaded: Loaded, format: str | None, settings: Settings, announce: Announce
) -> tuple[Success, QuantumCircuit]:
    """The report, as yet without content, and the result."""
    circuit, target = loaded.circuit, target_of(settings)
    announce("compiling with Qiskit alone")
    before = cost_of(translated(circuit, target))
    stock = with_qiskit(circuit, target, settings)
    announce("compiling")
    ours = with_gpn(circuit, target, settings, stock)
    announce("verifying")
    verification = _verify(circuit, ours.circuit, settings) if settings.verify else None
    result = _after(loaded.placement, ours.circuit)
    announce("writing")
    errors = _errors(target, qiskit=stock.circuit, gpn=ours.circuit)
    signals = _signals(ours.report)
    too_noisy = noise_warnings(errors["gpn"], signals.get("gpn")) if errors else []
    summary = Summary(
        input_format=loaded.format,
        output_format=format,
        qubits=circuit.num_qubits,
        target=str(target),
        input=before,
        qiskit=cost_of(stock.circuit),
        gpn=cost_of(result),
        verification=verification,
        layout=_layout(placement_of(result)),
        notes=[*_notes(loaded, target, settings), *too_noisy],
        expected_error={name: error.to_dict() for name, error in errors.items()} or None,
        expected_signal={name: s if s is None else s.total for name, s in signals.items()} or None,
        blocks=[] if ours.report is None else ours.report.to_dicts(),
    )
    table = "Qiskit's own result was kept." if ours.report is None else str(ours.report)
    return Success(summary, table, None, _picture(ours.circuit, target, settings)), result


def _picture(circuit: QuantumCircuit, target: Target, settings: Settings) -> bytes | None:
    if settings.plot is None:
        return None
    with as_file_error("cannot draw it: "):
        picture, figure = io.BytesIO(), draw_on_device(circuit, target.device)
        figure.savefig(picture, format=settings.plot.suffix[1:].lower(), dpi=130)
    return picture.getvalue()


def _errors(target: Target, **circuits: QuantumCircuit) -> dict[str, ExpectedError]:
    if (backend := target.calibrated) is None:
        return {}
    return {name: expected_error(circuit, backend) for name, circuit in circuits.items()}


def _signals(report: Report | None) -> dict[str, ExpectedSignal | None]:
    if report is None or report.expected_signal is None:
        return {}
    return {"qiskit": report.qiskit_expected_signal, "gpn": report.expected_signal}


def _written(success: Success, result: QuantumCircuit, settings: Settings) -> Success:
    summary = success.summary
    if summary.output_format is None:
        return success
    on_device = target_of(settings).width is not None
    content, notes = dump(result, summary.output_format, on_device=on_device)
    return replace(
        success, summary=replace(summary, notes=[*summary.notes, *notes]), content=content
    )


def _output_format(loaded: Loaded, job: Job, settings: Settings) -> str | None:
    if job.destination is None:
        return None
    return settings.format or format_to_write(job.source, job.destination, loaded.format)


def _verify(original: QuantumCircuit, result: QuantumCircuit, settings: Settings) -> dict[str, str]:
    with as_file_error("cannot verify the result (--no-verify skips this): "):
        verdict = verify_equivalence(original, result, preserve=settings.preserve)
    if verdict.status == "different":
        raise FileError(f"the result differs from the input and was discarded: {verdict.reason}")
    return asdict(verdict)


def _after(earlier: StoredLayout | None, result: QuantumCircuit) -> QuantumCircuit:
    """Qiskit forgets the layout that a circuit came with, so chain the two here."""
    if earlier is None:
        return result
    later = placement_of(result)
    return with_placement(result, earlier if later is None else earlier.then(later))


def _layout(placement: StoredLayout | None) -> dict[str, list[int]] | None:
    if placement is None or placement.is_identity:
        return None
    used = placement.used
    return {"initial": list(placement.start[:used]), "final": list(placement.end[:used])}


def _notes(loaded: Loaded, target: Target, settings: Settings) -> list[str]:
    notes = list(loaded.notes)
    if loaded.placement is not None and target.width is None:
        notes.append(
            "the input has a layout, but the result may couple any two qubits;"
            " --backend or --coupling keeps it on a device"
        )
    if settings.preserve == "state":
        notes.append("only the output from |0...0> is preserved, not the unitary")
    return notes
