"""The command's options."""

import argparse
import math
from collections.abc import Callable
from dataclasses import fields
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path
from typing import NoReturn

from qiskit_gpn.cli.destinations import EXTENSIONS
from qiskit_gpn.cli.job import Settings, UsageError
from qiskit_gpn.core.objective import OBJECTIVES

_EXAMPLES = """examples:
  qiskit-gpn optimize qaoa.qasm -o smaller.qasm
  qiskit-gpn optimize qaoa.qpy --backend fake_fez -o routed.qpy
  qiskit-gpn optimize circuits/*.qasm -o smaller/ --jobs 4 --json"""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message} (see {self.prog} --help)")


def parse_arguments(argv: list[str] | None) -> argparse.Namespace:
    arguments = make_parser().parse_args(argv)
    if arguments.command != "optimize":
        return arguments
    if arguments.plot is not None:
        _check_plot(arguments)
    if arguments.backend and (arguments.basis_gates or arguments.coupling):
        raise UsageError("--backend has its own gates and coupling; drop --basis-gates, --coupling")
    if arguments.format and arguments.output is None:
        raise UsageError("--format needs --output")
    return arguments


def _check_plot(arguments: argparse.Namespace) -> None:
    if not (arguments.backend or arguments.coupling):
        raise UsageError("--plot draws a device, so it needs --backend or --coupling")
    if len(arguments.files) > 1:
        raise UsageError("--plot draws one circuit, so it takes one file")
    if arguments.plot.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise UsageError(f"--plot writes .png, .svg or .pdf, got {str(arguments.plot)!r}")
    if not arguments.plot.parent.is_dir():
        raise UsageError(f"cannot write {str(arguments.plot)!r}: its folder does not exist")
    if arguments.plot.resolve() in [
        Path(p).resolve() for p in (*arguments.files, arguments.output) if p
    ]:
        raise UsageError("--plot needs a file of its own, apart from the input and the output")
    if find_spec("matplotlib") is None:
        raise UsageError(
            '--plot needs matplotlib: run pip install ".[plot]" in the qiskit-gpn folder'
        )


def settings_of(arguments: argparse.Namespace) -> Settings:
    return Settings(**{field.name: getattr(arguments, field.name) for field in fields(Settings)})


def make_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="qiskit-gpn",
        description="Compile QAOA circuits to fewer two-qubit gates and less error.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {version('qiskit-gpn')}")
    commands = parser.add_subparsers(
        title="commands", metavar="COMMAND", dest="command", required=True
    )
    commands.add_parser(
        "warm-up",
        help="compile the search kernels now, as for an image or a cluster",
        description="Compile every search kernel into numba's cache, so that no later run waits.",
    )
    optimize = commands.add_parser(
        "optimize",
        help="compile circuit files, verify them, and compare with Qiskit alone",
        description="Compile circuit files, verify them, and compare with Qiskit alone.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    optimize.add_argument(
        "files", nargs="+", type=Path, metavar="FILE", help="OpenQASM 2, OpenQASM 3 or QPY"
    )
    _add_output(optimize.add_argument_group("output").add_argument)
    _add_target(optimize.add_argument_group("target (default: all-to-all)").add_argument)
    _add_compiler(optimize.add_argument_group("compiler").add_argument)
    return parser


def _add_output(add: Callable[..., object]) -> None:
    add(
        "-o",
        "--output",
        metavar="PATH",
        help="file to write, or a folder for several; without it nothing is written",
    )
    add("--format", choices=EXTENSIONS, help="what to write (default: by the extension)")
    add("--json", action="store_true", help="print a JSON list, one object a circuit")
    add(
        "--plot",
        type=Path,
        metavar="FILE",
        help="draw the result on its device: .png, .svg or .pdf",
    )
    add("--blocks", action="store_true", help="print what became of each block")


def _add_target(add: Callable[..., object]) -> None:
    add(
        "--basis-gates",
        type=_names,
        metavar="GATES",
        help="comma-separated, such as cz,rz,sx,x (default: cx,rz,rx,h)",
    )
    add(
        "--coupling",
        metavar="MAP",
        help="line:N, ring:N, grid:ROWSxCOLUMNS, heavy-hex:DISTANCE, or a file of edges",
    )
    add("--backend", metavar="NAME", help="a fake backend of qiskit-ibm-runtime, such as fake_fez")


def _add_compiler(add: Callable[..., object]) -> None:
    add(
        "--optimization-level",
        type=int,
        choices=range(4),
        default=Settings.optimization_level,
        help="Qiskit's level, with and without us (default: %(default)s)",
    )
    add(
        "--objective",
        choices=OBJECTIVES,
        default=Settings.objective,
        help="on a --backend, auto is signal for QAOA and else fidelity; without one, size",
    )
    add(
        "--preserve",
        choices=("unitary", "state"),
        default=Settings.preserve,
        help="state keeps only the output from |0...0>, and saves more (default: %(default)s)",
    )
    add(
        "--effort",
        type=_number(float, 0, math.inf),
        default=Settings.effort,
        metavar="X",
        help="scales the searches; 0 skips them (default: 1)",
    )
    add(
        "--seed",
        type=_number(int, 0, 2**63),
        default=Settings.seed,
        metavar="N",
        help="the same seed gives the same circuit (default: %(default)s)",
    )
    add("--no-verify", dest="verify", action="store_false", help="skip the check of equivalence")
    add(
        "-j",
        "--jobs",
        type=_number(int, 1, math.inf),
        default=1,
        metavar="N",
        help="files to compile at a time (default: %(default)s)",
    )


def _names(text: str) -> tuple[str, ...]:
    names = tuple(dict.fromkeys(text.lower().replace(",", " ").split()))
    if not names:
        raise argparse.ArgumentTypeError("names no gate")
    return names


def _number(kind: type[float], least: int, beyond: float) -> Callable[[str], float]:
    noun = "whole number" if kind is int else "number"
    bound = f", {least} or more" if beyond == math.inf else f" from {least} to {beyond - 1}"

    def convert(text: str) -> float:
        try:
            value = kind(text)
        except ValueError:
            value = math.nan
        if not least <= value < beyond:
            raise argparse.ArgumentTypeError(f"must be a {noun}{bound}, got {text!r}")
        return value

    return convert
