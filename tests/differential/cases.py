"""A random circuit, target, options and entry point, all from one seed."""

import math
import random
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations

from qiskit import QuantumCircuit, transpile
from qiskit.circuit import BoxOp, BreakLoopOp, ContinueLoopOp, ForLoopOp, Parameter
from qiskit.circuit.library import PauliEvolutionGate, RZGate, RZZGate
from qiskit.providers import QubitProperties
from qiskit.quantum_info import SparsePauliOp
from qiskit.synthesis import LieTrotter, SuzukiTrotter, synth_qft_full
from qiskit.transpiler import CouplingMap, InstructionProperties, PassManager, Target

from tests.circuits import CX, CZ, ECR, SPELLINGS, STANDARD, qaoa, random_blocks
from tests.ordered_circuits import PAIR_GATES, adder, constrained, random_rotations, three_sat
from tests.user_passes import STORES, Pad, Restore, Stash

CLIFFORD_T = ["cx", "h", "s", "sdg", "t", "tdg", "x", "z"]
BASES = {
    "cx": CX,
    "cz": CZ,
    "ecr": ECR,
    "u": ["u", "cx"],
    "iswap": ["rz", "rx", "iswap"],
    "cz and iswap": ["rz", "rx", "cz", "iswap"],
    "rxx": ["rz", "rx", "ry", "rxx"],
    "rzz": [*CZ, "rx", "rzz"],
    "fixed rzz": [*CZ, "rzz"],
    "clifford+t": CLIFFORD_T,
}
if hasattr(Target, "has_angle_bounds"):
    BASES["bounded rzz"] = [*CZ, "rx", "rzz"]
ENTRIES = ["preset"] * 5 + [
    "init",
    "optimization",
    "layout",
    "routing",
    "layout+routing",
    "evolution",
    "pass",
]


@dataclass
class Case:
    circuit: QuantumCircuit
    basis: str
    target: Target
    entry: str
    level: int
    options: dict
    ours: dict
    edit: Callable = lambda manager: manager
    has_tiny_angles: bool = False
    has_jump: bool = False


def draw(seed):
    rng = random.Random(seed)
    basis, entry = rng.choice(list(BASES)), rng.choice(ENTRIES)
    circuit = _clifford_t(rng) if basis == "clifford+t" else rng.choice(_CIRCUITS)(rng)
    if rng.random() < 0.3:
        circuit.measure_all()
    width = rng.randint(circuit.num_qubits, 6)
    target = _target(rng, basis, width)
    options = {"seed_transpiler": rng.randrange(99), "qubits_initially_zero": False}
    if target.num_qubits and rng.random() < 0.25:
        layout = rng.sample(range(width), circuit.num_qubits)
        options |= rng.choice(
            [{"initial_layout": layout}, {"layout_method": "sabre"}, {"routing_method": "basic"}]
        )
    objectives = ["auto", "auto", "size", "depth", *["fidelity"] * is_calibrated(target)]
    ours = {"objective": rng.choice(objectives), "effort": rng.choice([0, 0.05, 0.05])}
    if entry == "preset" and rng.random() < 0.2:
        ours["preserve"], options["qubits_initially_zero"] = "state", True
    case = Case(circuit, basis, target, entry, rng.randrange(4), options, ours)
    # A stream of their own keeps the rest of each seed's case as it is.
    rng = random.Random(f"surroundings {seed}")
    for vary in (_nonlinear_angles, _several_gates, _user_passes, _signal):
        if rng.random() < 0.3:
            vary(case, rng)
    rng = random.Random(f"plugins 51 {seed}")
    if rng.random() < 0.4:
        rng.choice([_other_plugins, _other_plugins, _routed_before])(case, rng)
    rng = random.Random(f"everyday {seed}")
    if rng.random() < 0.3:
        rng.choice([_tiny_angles, _cancelling_symbols, _jumps, _no_coupling_map])(case, rng)
    return case


def _tiny_angles(case, rng):
    """Some or all of the parameters, as in short Trotter steps."""
    tiny = rng.choice([1e-3, 1e-4, 1e-5, 1e-7])
    symbols = case.circuit.parameters
    values = [tiny if rng.random() < 0.6 else rng.uniform(0.1, 0.7) for _ in symbols]
    case.circuit = case.circuit.assign_parameters(values)
    case.has_tiny_angles = bool(values)


def _cancelling_symbols(case, rng):
    if case.basis == "clifford+t" or "rzz" in case.basis:
        return
    n, symbol = case.circuit.num_qubits, Parameter("cancelled")
    layer = QuantumCircuit(n)
    for edge in _edges(rng, n):
        layer.rzz(symbol, *edge)
    case.circuit.compose(layer.compose(layer.inverse()), front=True, inplace=True)


def _jumps(case, rng):
    """The circuit in a loop that it leaves early."""
    is_plain = not any(item.is_control_flow() or item.label for item in case.circuit.data)
    if case.basis == "clifford+t" or not is_plain:
        return
    body = case.circuit.remove_final_measurements(inplace=False)
    case.circuit = QuantumCircuit(body.num_qubits)
    with case.circuit.for_loop(range(2)):
        case.circuit.compose(body, inplace=True)
        rng.choice([case.circuit.break_loop, case.circuit.continue_loop])()
    case.target.add_instruction(BreakLoopOp, name="break_loop")
    case.target.add_instruction(ContinueLoopOp, name="continue_loop")
    case.entry = rng.choice(["preset", "preset", "layout", "routing", "layout+optimization"])
    if case.entry != "preset":  # These would take the place of our plugin.
        case.options = {k: v for k, v in case.options.items() if not k.endswith("_method")}
    case.edit, case.has_jump = lambda manager: manager, True
    case.ours.pop("preserve", None)
    case.options["qubits_initially_zero"] = False


def _no_coupling_map(case, rng):
    case.basis = rng.choice(["cx", "cz", "iswap"])
    case.target = Target.from_configuration([*BASES[case.basis], "measure"])
    case.target.add_instruction(BoxOp, name="box")
    case.target.add_instruction(ForLoopOp, name="for_loop")
    case.edit, case.ours["objective"] = lambda manager: manager, "auto"
    for name in ("initial_layout", "layout_method"):
        case.options.pop(name, None)


def _other_plugins(case, rng):
    """One plugin alone or any of them together, also where the router is switched off."""
    if any(item.label == "verbatim" for item in case.circuit.data):
        return
    stages = rng.sample(["init", "layout", "routing", "optimization"], rng.choice([1, 1, 2, 3, 4]))
    case.entry = "+".join(rng.choice([stages, ["optimization"]]))
    case.ours.pop("preserve", None)
    case.options["qubits_initially_zero"] = False
    coupling = case.target.build_coupling_map()
    if (not coupling or coupling.distance_matrix.max() == 1) and rng.random() < 0.3:
        case.options["routing_method"] = "none"


def _routed_before(case, rng):
    """As a vendor's file would be: routed on a line and optimized, with no layout to say so."""
    if case.basis == "clifford+t" or any(
        item.is_control_flow() or item.label for item in case.circuit.data
    ):
        return
    line = CouplingMap.from_line(case.circuit.num_qubits)
    settings = {"basis_gates": rng.choice([CX, CZ, ECR]), "optimization_level": rng.randrange(3)}
    bare = case.circuit.remove_final_measurements(inplace=False)
    routed = transpile(bare, coupling_map=line, seed_transpiler=1, **settings)
    case.circuit = QuantumCircuit(routed.num_qubits).compose(routed)


def _signal(case, rng):
    if is_calibrated(case.target):
        case.ours["objective"] = "signal"


def _nonlinear_angles(case, rng):
    """Each function keeps a small positive value small and positive."""
    functions = [lambda p: p.sin(), lambda p: p * p, lambda p: p.arctan(), lambda p: p.abs()]
    functions.append(lambda p: p * (p + 1).sign())
    values = {p: rng.choice(functions)(p) for p in case.circuit.parameters}
    case.circuit = case.circuit.assign_parameters(values)


def _several_gates(case, rng):
    """Couplers that differ in their gates, or on which one of two gates is dead."""
    if case.basis not in ("cx", "cz", "ecr") or not is_calibrated(case.target):
        return
    kinds = sorted({"cx", "cz", "ecr", "rzz"} - {case.basis})
    old, other = case.target, STANDARD[rng.choice(kinds)]
    fates = {frozenset(p): rng.choice(["old", "new", "both", "dead"]) for p in old[case.basis]}
    case.target = Target(num_qubits=old.num_qubits, qubit_properties=old.qubit_properties)
    for name in old:
        gate, places = old.operation_from_name(name), old[name]
        if name == case.basis:
            places = {p: known for p, known in places.items() if fates[frozenset(p)] != "new"}
        case.target.add_instruction(gate, None if None in places else places, name=name)
    places = [p for p in old[case.basis] if fates[frozenset(p)] != "old"]
    known = {p: _properties(rng, other, fates[frozenset(p)] == "dead") for p in places}
    case.target.add_instruction(other, known)
    case.basis += f" and some {other.name}"


def _user_passes(case, rng):
    if case.entry != "preset" or "rz" not in case.target:
        return
    case.circuit.compose(RZGate(0.4, label="verbatim"), [0], front=True, inplace=True)
    store = rng.choice(list(STORES))
    last = rng.choice(["post_init", "post_routing", "pre_optimization", "post_optimization"])
    pads = "x" in case.target and rng.random() < 0.5

    def edit(manager):
        shared, stages = STORES[store](), defaultdict(list)
        stages["pre_init"].append(Stash(shared))
        stages[last].append(Restore(shared))
        stages["post_optimization"] += [Pad()] * pads
        for name, passes in stages.items():
            setattr(manager, name, PassManager(passes))
        return manager

    case.edit = edit


def is_calibrated(target):
    return any(known and known.error for places in target.values() for known in places.values())


def _edges(rng, n):
    density = rng.choice([0.5, 0.8, 1])
    return [pair for pair in combinations(range(n), 2) if rng.random() < density] or [(0, 1)]


def _qaoa(rng):
    n = rng.randint(3, 5)
    circuit = qaoa(_edges(rng, n), rng.randint(1, 2), rng.choice([*SPELLINGS, "evolution"]), n)
    values = [rng.uniform(0.05, 0.7) for _ in circuit.parameters]
    return circuit.assign_parameters(values) if rng.random() < 0.5 else circuit


def _high_level(rng):
    n = rng.randint(3, 5)
    terms = [("ZZ", edge, rng.uniform(-1, 1)) for edge in _edges(rng, n)]
    for size in rng.choices([1, 2, 3], k=rng.randint(0, 3)):
        terms.append(("".join(rng.choices("XYZZZ", k=size)), rng.sample(range(n), size), 0.4))
    formula = rng.choice([LieTrotter(), LieTrotter(reps=2), SuzukiTrotter()])
    time = rng.choice([0.3, Parameter(rng.choice(["t", "λ", "θ"]))])
    circuit = QuantumCircuit(n)
    circuit.ry(0.3, range(n))
    circuit.append(
        PauliEvolutionGate(SparsePauliOp.from_sparse_list(terms, n), time, synthesis=formula),
        range(n),
    )
    if rng.random() < 0.3:
        circuit.mcx(list(range(1, min(n, 4))), 0)
    return circuit


def _clifford_t(rng):
    circuit = QuantumCircuit(rng.randint(3, 5))
    for _ in range(rng.randint(1, 12)):
        gate = rng.choice(
            [RZZGate(math.pi / 4)] * 3 + [STANDARD[name] for name in ("cx", "h", "t", "ccx")]
        )
        circuit.append(gate, rng.sample(range(circuit.num_qubits), gate.num_qubits))
    return circuit


def _ordered(rng):
    n, seed = rng.randint(3, 5), rng.getrandbits(32)
    return rng.choice(
        [
            lambda: random_rotations(seed, n, rng.randint(8, 30)),
            lambda: three_sat(n, 4, rng.choice([1, 2, 4]), seed),
            lambda: synth_qft_full(n, seed % 2 == 0, seed % 3, inverse=seed % 5 < 2),
            lambda: adder(n // 2 - (n == 4)),
        ]
    )()


def _mixers(rng):
    n = rng.randint(3, 5)
    mixer = rng.sample(edges := _edges(rng, n), len(edges))
    return constrained(n, _edges(rng, n), mixer, rng.randint(1, 2), rng.choice(list(PAIR_GATES)))


def _bodies(rng):
    body = rng.choice([_qaoa, _qaoa, _ordered, _mixers])(rng)
    circuit = QuantumCircuit(body.num_qubits)
    for _ in range(rng.randint(1, 2)):
        with circuit.box() if rng.random() < 0.6 else circuit.for_loop(range(2)):
            circuit.compose(body, rng.sample(range(body.num_qubits), body.num_qubits), inplace=True)
        circuit.cx(0, 2)
    return circuit


def _blocks(rng):
    return random_blocks(rng.getrandbits(32))


_CIRCUITS = [_qaoa, _qaoa, _high_level, _blocks, _ordered, _ordered, _mixers, _bodies]


def _target(rng, basis, width):
    shapes = [CouplingMap.from_full, CouplingMap.from_line, CouplingMap.from_ring, None]
    if (shape := rng.choice(shapes)) is None:
        target, singles, pairs = Target(num_qubits=None), None, None
    else:
        pairs = list(
            shape(
                width, bidirectional="iswap" in basis or basis == "clifford+t" or rng.random() < 0.7
            )
        )
        lives = [
            QubitProperties(rng.uniform(5e-5, 3e-4), rng.uniform(5e-5, 2e-4)) for _ in range(width)
        ]
        target, singles = (
            Target(num_qubits=width, qubit_properties=lives),
            [(q,) for q in range(width)],
        )
    calibrated = shape is not None and rng.random() < 0.6
    dead = _dead_places(rng, singles, pairs) if calibrated else set()
    for name in [*BASES[basis], "measure"]:
        gate, extra = _instruction(name, basis)
        places = (singles, pairs)[gate.num_qubits - 1]
        properties = places and {
            p: _properties(rng, gate, p in dead) if calibrated else None for p in places
        }
        target.add_instruction(gate, properties, **extra)
    target.add_instruction(BoxOp, name="box")
    target.add_instruction(ForLoopOp, name="for_loop")
    return target


def _instruction(name, basis):
    if (name, basis) == ("rzz", "fixed rzz"):
        return RZZGate(math.pi / 2), {}
    if (name, basis) == ("rzz", "bounded rzz"):
        return STANDARD[name], {"angle_bounds": [(0, math.pi / 2)]}
    return STANDARD[name], {}


def _dead_places(rng, singles, pairs):
    pair = rng.choice(pairs)
    return rng.choice([set(), set(), {pair}, {pair, pair[::-1]}, {rng.choice(singles)}])


def _properties(rng, gate, dead):
    if gate.name == "rz":
        return InstructionProperties(0.0, 0.0)
    duration, error = (
        (1e-6, 0.02)
        if gate.name == "measure"
        else [(3e-8, 3e-4), (1e-7, 5e-3)][gate.num_qubits - 1]
    )
    return InstructionProperties(duration, 1.0 if dead else error * rng.lognormvariate(0, 0.5))
