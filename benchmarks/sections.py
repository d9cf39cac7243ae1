"""The measurements. Each section returns the rows of one CSV file."""

import os
import platform
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from importlib import metadata
from pathlib import Path

from benchmarks import fitted, made_to_fit, scaling, simulated, timing
from benchmarks.cases import Case, circuit_case, device_case, file_case, layer_case
from benchmarks.measure import FIGURES, Row, measure
from benchmarks.problems import (
    DEVICES,
    SMALL_DEVICE,
    circuit_problems,
    device_problems,
    layer_problems,
)
from benchmarks.tools import (
    CIRCUIT_TOOLS,
    DEVICE_TOOLS,
    LAYER_TOOLS,
    ROTATION_TOOLS,
    VARIANT_TOOLS,
    Tool,
)
from benchmarks.whole_circuits import rotation_cases, variant_cases
from qiskit_gpn.files.errors import FileError

_PACKAGES = (
    "qiskit-gpn",
    "qiskit",
    "qiskit-ibm-runtime",
    "numba",
    "pytket",
    "pyzx",
    "phoenix-quantum",
)


@dataclass(frozen=True)
class Settings:
    quick: bool
    seconds: float
    files: Path | None
    images: Path


def layers(settings: Settings) -> Iterator[Row]:
    for name, problem in layer_problems(settings.quick).items():
        facts = {"qubits": problem.n, "terms": len(problem.weights), "floor": problem.floor}
        yield from _compare(name, facts, partial(layer_case, problem), LAYER_TOOLS, settings)


def circuits(settings: Settings) -> Iterator[Row]:
    for name, problem in circuit_problems(settings.quick).items():
        facts = {"qubits": problem.n, "terms": len(problem.weights)}
        case = partial(circuit_case, problem)
        yield from _compare(f"{name}, 3 layers", facts, case, CIRCUIT_TOOLS, settings)


def devices(settings: Settings) -> Iterator[Row]:
    for device in [SMALL_DEVICE] if settings.quick else DEVICES:
        for name, problem in device_problems(settings.quick).items():
            facts = {"qubits": problem.n, "terms": len(problem.weights)}
            case = partial(device_case, problem, device)
            yield from _compare(f"{device}, {name}", facts, case, DEVICE_TOOLS, settings)


def rotations(settings: Settings) -> Iterator[Row]:
    for name, case in rotation_cases(settings.quick).items():
        yield from _compare(name, {}, case, ROTATION_TOOLS, settings)


def variants(settings: Settings) -> Iterator[Row]:
    for name, case in variant_cases(settings.quick).items():
        yield from _compare(name, {}, case, VARIANT_TOOLS, settings)


def files(settings: Settings) -> Iterator[Row]:
    for path in sorted(path for path in settings.files.iterdir() if path.is_file()):
        try:
            facts = {"qubits": file_case(path).circuit.num_qubits}
        except (FileError, OSError) as error:
            print(f"skipped {path.name}: {error}", file=sys.stderr)
        else:
            yield from _compare(path.name, facts, partial(file_case, path), CIRCUIT_TOOLS, settings)


def simulation(settings: Settings) -> Iterator[Row]:
    return simulated.rows(settings.quick)


def lattices(settings: Settings) -> Iterator[Row]:
    return made_to_fit.rows(settings.quick)


def fitted_problems(settings: Settings) -> Iterator[Row]:
    return fitted.rows(settings.quick)


def caps(settings: Settings) -> Iterator[Row]:
    return fitted.cap_rows(settings.quick)


def tenfold(settings: Settings) -> Iterator[Row]:
    return timing.tenfold_rows(settings.quick)


def first_use(settings: Settings) -> Iterator[Row]:
    return timing.first_use_rows(settings.quick)


def linear_scaling(settings: Settings) -> list[Row]:
    return scaling.rows((100,)) if settings.quick else scaling.rows()


def length_scaling(settings: Settings) -> list[Row]:
    return [scaling.measure_length(1, 2)] if settings.quick else scaling.length_rows((1, 10), 8)


def randomized_growth(settings: Settings) -> list[Row]:
    """It makes a picture and no table."""
    command = [sys.executable, "-m", "benchmarks.randomized_growth"]
    command += ["--output", str(settings.images.resolve() / "randomized-growth.png")]
    command += ["--most-vertices", "100"] if settings.quick else []
    subprocess.run(command, check=True, cwd=Path(__file__).parents[1])
    return []


SECTIONS = {
    "layers": layers,
    "circuits": circuits,
    "devices": devices,
    "rotations": rotations,
    "variants": variants,
    "simulation": simulation,
    "lattices": lattices,
    "fitted": fitted_problems,
    "caps": caps,
    "files": files,
    "tenfold": tenfold,
    "first-use": first_use,
    "scaling": linear_scaling,
    "length": length_scaling,
    "growth": randomized_growth,
}


def environment(settings: Settings) -> Row:
    versions = ", ".join(f"{package} {_version(package)}" for package in _PACKAGES)
    return {
        "mode": f"{'quick' if settings.quick else 'full'}, {settings.seconds:g} s a run",
        "machine": f"{_processor()}, {os.cpu_count()} cores, {platform.system()}",
        "versions": f"Python {platform.python_version()}, {versions}",
    }


def _compare(
    name: str, facts: Row, make_case: Callable[[], Case], tools: Sequence[Tool], settings: Settings
) -> Iterator[Row]:
    for tool in tools:
        figures = measure(tool, make_case, settings.seconds)
        row = {"case": name, **facts, "tool": tool.name, "setting": tool.setting}
        print(f"{name}: {tool.name} {tool.setting}", *figures.values(), flush=True)
        yield row | dict.fromkeys(FIGURES) | figures


def _version(package: str) -> str:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return "not installed"


def _processor() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return next(names, platform.processor() or platform.machine())
