"""What `fit_to_device` keeps of a cost, by itself and under caps on the gates."""

import time
from collections.abc import Iterator

import networkx as nx
from qiskit import generate_preset_pass_manager

import qiskit_gpn as gpn
from benchmarks.memory import in_fresh_process, peak_megabytes
from benchmarks.problems import (
    SEED,
    Problem,
    device,
    independent_set,
    of_graph,
    spin_glass,
    three_sat,
)

_CAPS = 25, 50, 100, 200, 400, 800


def cases(quick: bool) -> dict[str, tuple[Problem, str]]:
    if quick:
        return {"spin glass 5": (spin_glass(5), "FakeManilaV2")}
    characters = nx.convert_node_labels_to_integers(nx.les_miserables_graph())
    return {
        "spin glass 60": (spin_glass(60), "FakeFez"),
        "spin glass 100": (spin_glass(100), "FakeBoston"),
        "spin glass 80": (spin_glass(80), "FakeMiami"),
        "cut of G(80, 0.3)": (of_graph(nx.gnp_random_graph(80, 0.3, SEED)), "FakeFez"),
        "independent set of Les Misérables": (independent_set(characters), "FakeFez"),
        "3-SAT 40": (three_sat(40, 170), "FakeBoston"),
        "3-regular 100": (of_graph(nx.random_regular_graph(3, 100, SEED)), "FakeBoston"),
    }


def rows(quick: bool) -> Iterator[dict[str, object]]:
    return (in_fresh_process(_row, name, quick, quick=quick) for name in cases(quick))


def _row(name: str, quick: bool) -> dict[str, object]:
    problem, chip = cases(quick)[name]
    cost, target = problem.operator, device(chip)
    start, fit = time.perf_counter(), gpn.fit_to_device(cost, target, seed=SEED)
    seconds, megabytes = time.perf_counter() - start, peak_megabytes()
    if not gpn.verify_equivalence(fit.ansatz, fit.circuit):
        raise AssertionError(f"{name}: our circuit is not proven equivalent")
    source = gpn.qaoa_circuit(cost).measure_all(inplace=False)
    start = time.perf_counter()
    generate_preset_pass_manager(2, target=target, seed_transpiler=SEED).run(source)
    qiskit_seconds = time.perf_counter() - start
    manager = gpn.generate_pass_manager(2, target, seed_transpiler=SEED)
    whole, exact = manager.run(source), manager.property_set["gpn_report"].expected_signal
    return {
        "case": f"{chip}, {name}",
        "terms kept": f"{len(fit.kept)} of {len(cost)}",
        "gates": f"{fit.gates} of {whole.num_nonlocal_gates()}",
        "noiseless share": f"{fit.noiseless_share:.2f}",
        "signal": f"{fit.signal:.2f}",
        "signal, whole": "unknown" if exact is None else f"{exact.total:.2f}",
        "as foretold": f"{fit.whole_signal:.2f}",
        "seconds": f"{seconds:.1f}",
        "Qiskit's seconds": f"{qiskit_seconds:.1f}",
        "peak MB": f"{megabytes:.0f}",
    }


def cap_rows(quick: bool) -> Iterator[dict[str, object]]:
    """The first case under each cap, then under none, and then whole."""
    name, (problem, chip) = next(iter(cases(quick).items()))
    for cap in (*((4,) if quick else _CAPS), None):
        fit = gpn.fit_to_device(problem.operator, device(chip), seed=SEED, max_gates=cap)
        yield {
            "case": f"{name} on {chip}",
            "cap": cap or "none",
            "gates": fit.gates,
            "noiseless share": round(fit.noiseless_share, 3),
            "signal": round(fit.signal, 3),
        }
    manager = gpn.generate_pass_manager(2, device(chip), seed_transpiler=SEED)
    whole = manager.run(gpn.qaoa_circuit(problem.operator).measure_all(inplace=False))
    signal = round(manager.property_set["gpn_report"].expected_signal.total, 3)
    figures = {"gates": whole.num_nonlocal_gates(), "noiseless share": 1, "signal": signal}
    yield {"case": f"{name} on {chip}", "cap": "whole", **figures}
