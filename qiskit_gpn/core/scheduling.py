"""Reorder commuting gates to lower the depth.

Only gates that share a control change places, so every wire holds the same terms in the same
order as before. Gates that share a target commute too, but exchanging them would lose a term.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain

from qiskit_gpn.core.gf2 import Gate


def reschedule(gates: Sequence[Gate]) -> list[Gate]:
    """The same gates, never deeper, in near-linear time.

    Packing towards the end puts the most urgent gates first for the packing towards the start.
    """
    n = max(chain.from_iterable(gates), default=-1) + 1
    return _pack(_pack(gates[::-1], n)[::-1], n)


def depth(gates: Iterable[Gate]) -> int:
    return max(moments(gates), default=0)


def moments(gates: Iterable[Gate]) -> list[int]:
    """Each gate's moment, from 1, when it runs as early as the gates before it allow."""
    last: dict[int, int] = defaultdict(int)
    found = []
    for control, target in gates:
        last[control] = last[target] = max(last[control], last[target]) + 1
        found.append(last[target])
    return found


def _pack(gates: Sequence[Gate], n: int) -> list[Gate]:
    """Give each gate in turn the first moment after its inputs in which its control is idle."""
    written, used = [0] * n, [0] * n
    taken: list[dict[int, int]] = [{} for _ in range(n)]
    chosen = []
    for control, target in gates:
        moment = max(written[control], used[target]) + 1
        if moment > used[control]:
            used[control] = moment
            taken[control][moment] = moment + 1
        else:
            moment = _claim(taken[control], moment)
            used[control] = max(used[control], moment)
        written[target] = used[target] = moment
        chosen.append(moment)
    return [gates[i] for i in sorted(range(len(gates)), key=chosen.__getitem__)]


def _claim(taken: dict[int, int], earliest: int) -> int:
    """Take the first free moment. Taken ones point onwards, so a hub's long runs are skipped."""
    moment = earliest
    while moment in taken:
        moment = taken[moment]
    while earliest != moment:
        taken[earliest], earliest = moment + 1, taken[earliest]
    taken[moment] = moment + 1
    return moment
