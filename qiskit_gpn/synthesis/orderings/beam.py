"""A beam search for an ordering that needs few fill edges, or none. It is best on dense graphs.

The ordering grows from its end. Every unplaced vertex will come before all the placed ones, so its
placed neighbours must be linked already. Unplaced vertices are grouped by their *head*, the
neighbour placed last. Placing v costs a fill edge to each head that is not adjacent to v but whose
group holds a neighbour of v, and those edges can force more among the placed vertices.
"""

import heapq
from collections.abc import Iterator
from operator import itemgetter
from typing import NamedTuple

from qiskit_gpn.core.bitsets import members
from qiskit_gpn.core.graph import Graph
from qiskit_gpn.core.work.budget import Budget

# A state's score is its fill plus three hints about the fill to come. Each group is a demand still
# to be met. The last vertices have the least choice, so high degrees are best kept for them. And
# stepping to a neighbour of the last vertex sweeps a lattice row by row.
_GROUP_WEIGHT = 0.3
_DEGREE_WEIGHT = 2.0
_JUMP_WEIGHT = 1.0
# Moves that are priced in full, for each one that is kept.
_SHORTLIST = 3


class _Group(NamedTuple):
    head: int  # As an index into `placed`.
    vertices: int
    blocked: int  # The vertices that this group would charge for.


class _Suffix(NamedTuple):
    placed: list[int]  # The end of the ordering, last vertex first.
    unplaced: int
    frontier: int  # Unplaced vertices with a placed neighbour.
    groups: list[_Group]
    filled: dict[int, int]  # The neighbours of the vertices that fill edges start from.
    fill: int
    score: float


class _Move(NamedTuple):
    score: float
    state: _Suffix
    vertex: int
    filled: dict[int, int]
    fill: int


def beam_ordering(graph: Graph, width: int, most_fill: float, budget: Budget) -> list[int] | None:
    """A good ordering of a connected graph, or None if all that it tried pass `most_fill`."""
    budget.require(graph.n**2 // 8)
    beam = _Beam(graph, budget)
    states = [_Suffix([], (1 << graph.n) - 1, 0, [], {}, 0, 0.0)]
    for _ in range(graph.n):
        states = beam.advance(states, width, most_fill)
        if not states:
            return None
    return min(states, key=lambda state: state.fill).placed[::-1]


class _Beam:
    def __init__(self, graph: Graph, budget: Budget) -> None:
        self.masks = graph.neighbour_masks
        self.edge_weight = _DEGREE_WEIGHT * graph.n / (2 * graph.m)
        self.budget = budget
        self.word_cost = 1 + graph.n // 1000

    def advance(self, states: list[_Suffix], width: int, most_fill: float) -> list[_Suffix]:
        """The best `width` states that have one more vertex placed."""
        guesses = [guess for state in states for guess in self._guesses(state)]
        shortlist = heapq.nsmallest(_SHORTLIST * width, guesses, key=itemgetter(0))
        self.budget.spend((10 + len(guesses) // 2) * self.word_cost)
        moves = sorted((self._price(*guess) for guess in shortlist), key=itemgetter(0))
        kept: dict[tuple[int, int], _Suffix] = {}
        for move in moves:
            key = move.state.unplaced, move.vertex
            if move.fill <= most_fill and key not in kept and len(kept) < width:
                kept[key] = self._play(move)
        return list(kept.values())

    def _guesses(self, state: _Suffix) -> Iterator[tuple[float, _Suffix, int]]:
        """Scores for the vertices that the fewest groups charge for."""
        masks, unplaced, weight = self.masks, state.unplaced, self.edge_weight
        digits = _count_in_binary([group.blocked for group in state.groups])
        left = choices = state.frontier or unplaced
        near = masks[state.placed[-1]] if state.placed else 0
        while left and (choices ^ left).bit_count() < _SHORTLIST:
            charge, cheapest = _least_counted(digits, left)
            left ^= cheapest
            for vertices, jump in ((cheapest & near, 0), (cheapest & ~near, _JUMP_WEIGHT)):
                base = state.score + charge + jump
                for v in members(vertices):
                    yield base + weight * (masks[v] & unplaced).bit_count(), state, v

    def _price(self, guess: float, state: _Suffix, v: int) -> _Move:
        """Correct a guess by the edges that its own force, and by the groups that it empties."""
        bit = 1 << v
        heads = [group.head for group in state.groups if group.blocked & bit]
        filled, added = self._link(state, v, heads) if heads else (state.filled, 0)
        untouched = ~(self.masks[v] | bit)
        emptied = sum([not group.vertices & untouched for group in state.groups])
        score = guess + added - len(heads) - _GROUP_WEIGHT * emptied
        self.budget.spend((4 + len(state.groups) // 3) * self.word_cost)
        return _Move(score, state, v, filled, state.fill + added)

    def _link(self, state: _Suffix, v: int, heads: list[int]) -> tuple[dict[int, int], int]:
        """Join v to these heads, and add the edges that this forces. Also counts all of them."""
        placed = [*state.placed, v]
        filled = {**state.filled, v: self.masks[v] | sum(1 << placed[head] for head in heads)}
        added = [(len(placed) - 1, head) for head in heads]
        steps = len(filled) // 50
        for i, j in added:
            around = filled[placed[i]]
            for direction, end in ((1, i), (-1, -1)):
                k = j + direction
                while k != end and not around >> placed[k] & 1:
                    k += direction
                steps += 1 + abs(k - j) // 8
                first, second = max(j, k), min(j, k)
                if k != end and self._join(filled, placed[first], placed[second]):
                    added.append((first, second))
        self.budget.spend(steps * self.word_cost)
        return filled, len(added)

    def _join(self, filled: dict[int, int], u: int, v: int) -> bool:
        """Make v a neighbour of u. False if it was one already."""
        around = filled.get(u, self.masks[u])
        if around >> v & 1:
            return False
        filled[u] = around | 1 << v
        return True

    def _play(self, move: _Move) -> _Suffix:
        state, v = move.state, move.vertex
        placed, unplaced = [*state.placed, v], state.unplaced ^ 1 << v
        around = self.masks[v] & unplaced
        untouched = unplaced ^ around
        groups = []
        for group in state.groups:
            vertices = group.vertices & untouched
            if vertices == group.vertices:
                groups.append(group)
            elif vertices:
                groups.append(self._group(group.head, vertices, group.blocked & unplaced))
        groups.append(self._group(len(state.placed), around, untouched))
        groups = [group for group in groups if group.blocked & unplaced]
        self.budget.spend((5 + len(groups)) * self.word_cost)
        frontier = state.frontier & unplaced | around
        return _Suffix(placed, unplaced, frontier, groups, move.filled, move.fill, move.score)

    def _group(self, head: int, vertices: int, strangers: int) -> _Group:
        """`strangers` are not adjacent to the head. Those next to the group are blocked."""
        free, left, steps = strangers, vertices, 0
        while free and left:
            v = left.bit_length() - 1
            left ^= 1 << v
            free &= ~self.masks[v]
            steps += 1
        self.budget.spend((2 + steps // 3) * self.word_cost)
        return _Group(head, vertices, strangers ^ free)


def _count_in_binary(sets: list[int]) -> list[int]:
    """How many of the sets hold each vertex: the i-th result has those whose count has bit i."""
    digits = [0] * len(sets).bit_length()
    for carry in sets:
        place = 0
        while carry:
            digits[place], carry = digits[place] ^ carry, digits[place] & carry
            place += 1
    return digits


def _least_counted(digits: list[int], vertices: int) -> tuple[int, int]:
    """The least count among these vertices, and those that have it."""
    count = 0
    for digit in reversed(digits):
        without = vertices & ~digit
        count = 2 * count + (not without)
        vertices = without or vertices
    return count, vertices
