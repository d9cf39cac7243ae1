"""What the options say to compile for."""

import difflib
import re
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

from qiskit.providers import BackendV2
from qiskit.transpiler import Target as QiskitTarget

from qiskit_gpn.cli.coupling import coupling_named
from qiskit_gpn.cli.job import Settings, UsageError
from qiskit_gpn.core.objective import objective_named
from qiskit_gpn.files.own_gates import STANDARD_GATES
from qiskit_gpn.planning.target.calibration import Calibration

# Both versions of OpenQASM have these in their standard library, so any tool reads the output.
DEFAULT_BASIS = ("cx", "rz", "rx", "h")
_ALWAYS_ALLOWED = ("barrier", "delay", "measure", "reset")


@dataclass(frozen=True)
class Target:
    """`options` go to a preset pass manager. `width` is None for all-to-all."""

    name: str
    gates: tuple[str, ...]
    width: int | None
    options: dict[str, Any]

    @property
    def device(self) -> BackendV2 | QiskitTarget:
        if "backend" in self.options:
            return self.options["backend"]
        gates = [*self.gates, "measure", "reset"]
        return QiskitTarget.from_configuration(gates, coupling_map=self.options["coupling_map"])

    @cached_property
    def calibrated(self) -> BackendV2 | None:
        backend = self.options.get("backend")
        return backend if backend and Calibration(backend.target).exists else None

    def __str__(self) -> str:
        return f"{self.name} ({', '.join(self.gates)})"


@cache
def target_of(settings: Settings) -> Target:
    target = _named_target(settings)
    try:
        if target.calibrated is None:
            objective_named(settings.objective)
    except ValueError:
        raise UsageError(
            f"--objective {settings.objective} needs a calibration: name a --backend that has one,"
            " or use --objective auto"
        ) from None
    return target


def _named_target(settings: Settings) -> Target:
    if settings.backend is not None:
        backend = _fake_backend(settings.backend)
        gates = tuple(sorted(STANDARD_GATES.keys() & set(backend.operation_names)))
        return Target(backend.name, gates, backend.num_qubits, {"backend": backend})
    gates = _checked(settings.basis_gates or DEFAULT_BASIS)
    if settings.coupling is None:
        return Target("all-to-all", gates, None, {"basis_gates": list(gates)})
    coupling = coupling_named(settings.coupling)
    options = {"basis_gates": list(gates), "coupling_map": coupling}
    return Target(settings.coupling, gates, coupling.size(), options)


def _checked(names: tuple[str, ...]) -> tuple[str, ...]:
    gates = tuple(name for name in names if name not in _ALWAYS_ALLOWED)
    for name in gates:
        if name not in STANDARD_GATES:
            hint = _hint(name, list(STANDARD_GATES))
            raise UsageError(f"--basis-gates: {name!r} is not one of Qiskit's standard gates{hint}")
    if not any(STANDARD_GATES[name].num_qubits == 2 for name in gates):
        raise UsageError("--basis-gates needs a two-qubit gate, such as cx, cz or ecr")
    return gates


def _fake_backend(name: str) -> BackendV2:
    """Fake backends are snapshots inside their package, so no account or network is used."""
    try:
        from qiskit_ibm_runtime import fake_provider
    except ImportError as error:
        raise UsageError(
            '--backend needs qiskit-ibm-runtime: run pip install ".[ibm]" in the qiskit-gpn'
            " folder, or pip install qiskit-ibm-runtime"
        ) from error
    members = vars(fake_provider).values()
    kinds = {kind.backend_name: kind for kind in members if getattr(kind, "backend_name", None)}
    wanted = "fake_" + re.sub(r"\A(fake|ibmq?)[-_ ]?|[-_]?v2\Z", "", name.lower())
    if wanted not in kinds:
        hint = _hint(wanted, list(kinds)) or f"; there are {', '.join(sorted(kinds))}"
        raise UsageError(f"--backend: no fake backend is called {name!r}{hint}")
    return kinds[wanted]()


def _hint(name: str, known: list[str]) -> str:
    close = difflib.get_close_matches(name, known, cutoff=0.8)
    return f"; did you mean {' or '.join(close)}?" if close else ""
