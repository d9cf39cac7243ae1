"""Lower and raise each tuned constant of a search, and keep the changes that clearly help."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from importlib import import_module
from statistics import geometric_mean
from typing import Any

import qiskit_gpn as gpn
from benchmarks.tuning.families import instance

TUNED = {
    "graphs": {"synthesis.graphs.annealing.orders": "_COOLINGS"},
    "terms": {"synthesis.terms.search": "_PROBES _PROBE_SHARE _REACH _FOR_SIZE _TERMS_PER_WIRE"},
    "routing": {
        "routing.portfolio": "_TRIAL_SHARE",
        "routing.methods": "_MOMENTS_PER_SWAP",
        "routing.annealing.prices": "_TERM_SHARE",
        "routing.annealing.annealer": "_PLACEMENT_SHARE _WHOLE_MOVES _PENALTIES "
        "_PRICED_HEATING _PRICED_PENALTIES _COLD _REHEAT _ORDER_SHARE _CHAIN_HEATS",
    },
    "signal": {
        "routing.annealing.prices": "_LEAST_LOAD _LOAD_POWER _PRICE_POWER",
        "routing.annealing.annealer": "_LINE_HEATS _LINE_PENALTIES",
        "routing.line.starts": "_HEATS",
    },
    "fitting": {
        "routing.fitting.annealing": "_HEATS _ROUNDS _RENEWAL _WHOLE_MOVES _STEPS_PER_MOMENT",
        "routing.fitting.gains": "_PLANNED _SHARES_CHANGED",
        "core.signal.prices": "_WAITS",
    },
    "mixers": {
        "routing.ordered.timetables": "_RUNS _LEAST_MOMENTS _MOMENTS_PER_SWAP",
        "routing.annealing.annealer": "_ORDERED_HEAT _ORDERED_PENALTIES",
    },
    "rotations": {
        "synthesis.rotations.rewards": "_POWERS _OUTPUTS _LAST_OUTPUTS _SLOPE _DECAY _UNLOCKING",
        "synthesis.rotations.polish": "_LENGTHS _WIDTH",
    },
}
"""For each search, the modules that hold its constants, and their names."""

_FACTORS = 0.6, 1.6
_CLEAR_GAIN = 0.99
"""The mean of a dozen instances varies by about half a percent with the seed alone."""

Settings = dict[tuple[str, str], Any]
"""A value for each module and name."""
Mapper = Callable[..., Iterator[Any]]


def cost(search: str, held_out: bool, settings: Settings, effort: float, number: int) -> float:
    """It falls as the signal rises, or else it is the expected error, or else the gates."""
    for (module, name), value in settings.items():
        setattr(import_module(f"qiskit_gpn.{module}"), name, value)
    circuit, target = instance(search, number, held_out)
    if search == "fitting":
        return 1 / gpn.fit_to_device(circuit, **target, effort=effort, seed=number).signal
    manager = gpn.generate_pass_manager(1, effort=effort, seed_transpiler=number, **target)
    result, report = manager.run(circuit), manager.property_set["gpn_report"]
    if search == "signal":
        return -math.log(report.expected_signal.total)
    return float(report.expected_error or result.num_nonlocal_gates())


def tune(search: str, count: int, effort: float, mapper: Mapper) -> None:
    """Print what each constant does to the mean cost, and what the best values gain elsewhere."""

    def mean(settings: Settings, held_out: bool = False) -> float:
        each = partial(cost, search, held_out, settings, effort)
        return geometric_mean(mapper(each, range(count)))

    best = present = {
        (module, name): getattr(import_module(f"qiskit_gpn.{module}"), name)
        for module, names in TUNED[search].items()
        for name in names.split()
    }
    least = first = mean(present)
    for key in present:
        trials = [best | {key: _scaled(best[key], factor)} for factor in _FACTORS]
        costs = [mean(trial) for trial in trials]
        changes = (f"{t[key]} {c / least - 1:+.1%}" for t, c in zip(trials, costs, strict=True))
        print(f"{key[1]} = {best[key]}: {', '.join(changes)}", flush=True)
        if min(costs) < _CLEAR_GAIN * least:
            best, least = trials[costs.index(min(costs))], min(costs)
    print("Better values:", {key[1]: best[key] for key in best if best[key] != present[key]})
    held_out = mean(present, held_out=True)
    print(f"Tuning families: {first:.4g} now, {least:.4g} with those values")
    print(f"Held-out families: {held_out:.4g} now, {mean(best, held_out=True):.4g} with them")


def _scaled(value: Any, factor: float) -> Any:
    if isinstance(value, tuple):
        return tuple(_scaled(part, factor) for part in value)
    return max(1, round(value * factor)) if isinstance(value, int) else round(value * factor, 4)
