"""Turn CX gates round so that fewer wires change between control and target, at a pulse each.

Two or three gates in a row on one pair that restore or swap it make the same term either way round.
"""

from collections import defaultdict
from dataclasses import replace
from itertools import product

import rustworkx as rx

from qiskit_gpn.core.gf2 import Gate
from qiskit_gpn.core.native import Native, runs_on_pairs
from qiskit_gpn.core.network import Network
from qiskit_gpn.core.problem import GraphProblem

_SWEEPS = 4  # Each sweep turns the gates that clash with most of their neighbours.


def with_gates_turned(network: Network, problem: GraphProblem) -> Network:
    groups = runs_on_pairs(network.gates)
    turnable = [i for i, group in enumerate(groups) if _can_turn(group)]
    if not turnable or problem.device.native is not Native.CX:
        return network
    contacts = _contacts(groups)
    # On a bipartite device, gates that all point from one side to the other never clash.
    side = rx.two_color(problem.device.graph.to_rustworkx()) or defaultdict(int)
    starts = [{i for i in turnable if side[groups[i][0][0]] == colour} for colour in (0, 1)]
    ways = [_improved(start, turnable, contacts) for start in starts]
    turned = min(ways, key=lambda way: sum(_clashes(contacts, way, i) for i in range(len(groups))))
    gates = [g[::-1] if i in turned else g for i, group in enumerate(groups) for g in group]
    return replace(network, gates=gates)


def _can_turn(group: list[Gate]) -> bool:
    return group[1:] in ([group[0]], [group[0][::-1], group[0]])


def _contacts(groups: list[list[Gate]]) -> list[list[tuple[int, bool]]]:
    """For each group, those next to it on a wire, and whether that wire changes its role."""
    contacts: list[list[tuple[int, bool]]] = [[] for _ in groups]
    last: dict[int, tuple[int, bool]] = {}
    for i, group in enumerate(groups):
        for wire in group[0]:
            if wire in last:
                j, was_target = last[wire]
                clash = was_target != (wire == group[0][1])
                contacts[i].append((j, clash))
                contacts[j].append((i, clash))
            last[wire] = i, wire == group[-1][1]
    return contacts


def _improved(
    turned: set[int], turnable: list[int], contacts: list[list[tuple[int, bool]]]
) -> set[int]:
    for _, i in product(range(_SWEEPS), turnable):
        if 2 * _clashes(contacts, turned, i) > len(contacts[i]):
            turned ^= {i}
    return turned


def _clashes(contacts: list[list[tuple[int, bool]]], turned: set[int], i: int) -> int:
    return sum(clash ^ (i in turned) ^ (j in turned) for j, clash in contacts[i])
