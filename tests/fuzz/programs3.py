"""Random OpenQASM 3 programs, each with a plain twin that Qiskit's loader reads.

The twin has no constants, aliases, ranges or loop variables: they are worked out here.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from math import tau

_HEAD = 'OPENQASM 3.0; include "stdgates.inc"; qubit[4] q; bit[2] c; input float g;'
_GATES = {"h": (0, 1), "t": (0, 1), "rz": (1, 1), "ry": (1, 1), "U": (3, 1)}
_GATES |= {"cx": (0, 2), "crz": (1, 2), "ccx": (0, 3)}
_CONDITIONS = {"c == 2": "c == 2", "c[0]": "c[0]", "!c[1]": "!c[1]", "c[-1] == 1": "c[1]"}
_RANGES = {"[0:2]": [0, 1, 2], "[2:-1:1]": [2, 1], "{2, 0}": [2, 0], "{1}": [1], "[1:0]": []}
_SLICES = {"[0:3]": [0, 1, 2, 3], "[3:-1:0]": [3, 2, 1, 0], "[-4:-1]": [0, 1, 2, 3]}
_SLICES |= {"[{2, 0, 3, 1}]": [2, 0, 3, 1], "[:]": [0, 1, 2, 3]}
# Valid, but for the parser only.
_UNREAD = [
    "@note h q[0];\n h q[1];",
    "@note }\n h q[1];",
    "switch (1) { case 1, 2 { h q[0]; } default { } }",
    "rz(0x1f + 1_000 + 010) $1;",
    "rz(true) q[0];",
    "delay[2ns] q[0];",
    "f(0.5, q[0]);",
]
_UNREAD_GLOBAL = ["#pragma {\n", "#pragma h q[0];\n", "def f(qubit a) { h a; return; }"]


@dataclass
class Piece:
    """`twin` takes the values of the names in scope."""

    text: str
    twin: Callable[[dict], str]


@dataclass
class Visible:
    """Every register has four qubits, and every counter is from 0 to 2."""

    registers: tuple = ("q",)
    counters: tuple = ()
    numbers: tuple = ()
    gates: dict = field(default_factory=lambda: dict(_GATES))


def program(rng, *, parser_only=False):
    """The text and its twin."""
    writer = _Writer(rng, parser_only)
    visible = Visible()
    head = _HEAD + "".join(
        writer.definition(name, visible) for name in ["f1", "iff"][: rng.randrange(3)]
    )
    body = writer.block(visible, depth=3, count=rng.randint(1, 5))
    return head + body.text, head + body.twin({"q": [0, 1, 2, 3]})


def _fixed(text):
    return Piece(text, lambda values: text)


def _joined(form, *pieces):
    text = form.format(*(piece.text for piece in pieces))
    return Piece(text, lambda values: form.format(*(piece.twin(values) for piece in pieces)))


class _Writer:
    def __init__(self, rng, parser_only):
        self.rng, self.parser_only, self.names = rng, parser_only, 0

    def new_name(self):
        self.names += 1
        return f"{self.rng.choice(['n', 'for_', 'θ', 'in'])}{self.names}"

    def definition(self, name, visible):
        calls = ["rz(a) v;", "ry(b / 2) w;", "cx w, v;", "gphase(a - b);", "inv @ t v;"]
        body = "".join(self.rng.choices(calls, k=self.rng.randrange(4)))
        visible.gates[name] = (2, 2)
        return f"gate {name}(a, b) v, w {{ {body} }}"

    def block(self, visible, depth, count):
        visible, pieces = replace(visible), []
        for _ in range(count):
            if self.rng.random() < 0.3:
                pieces.append(self.rng.choice([self.alias, self.constant])(visible))
            if self.parser_only and depth == 3 and self.rng.random() < 0.1:
                pieces.append(_fixed(self.rng.choice(_UNREAD_GLOBAL)))
            pieces.append(self.statement(visible, depth))
        whole = _joined("{}" * len(pieces), *pieces)
        return Piece(whole.text, lambda values: whole.twin(dict(values)))

    def body(self, visible, depth, *, before_else=False):
        """Without braces, a nested `if` would take the `else`."""
        if self.rng.random() < 0.5:
            return self.statement(visible, 0 if before_else else depth - 1)
        inner = self.block(visible, depth - 1, self.rng.randrange(3))
        return Piece(f"{{ {inner.text} }}", inner.twin)

    def statement(self, visible, depth):
        if depth and self.rng.random() < 0.4:
            return self.rng.choice([self.loop, self.loop, self.branch])(visible, depth)
        if self.parser_only and self.rng.random() < 0.15:
            return _fixed(self.rng.choice(_UNREAD))
        if self.rng.random() < 0.75:
            return self.call(visible)
        if self.rng.random() < 0.3:
            return _joined("gphase({});", self.angle(visible, 1, symbolic=False))
        forms = ["reset {};", "barrier {};", "c[1] = measure {};", "measure {} -> c[0];"]
        return _joined(self.rng.choice(forms), *self.qubits(visible, 1))

    def loop(self, visible, depth):
        name, text = self.new_name(), self.rng.choice(list(_RANGES))
        body = self.body(replace(visible, counters=(*visible.counters, name)), depth)
        return Piece(
            f"for {self.rng.choice(['int', 'uint[8]'])} {name} in {text} {body.text}",
            lambda values: "".join(body.twin({**values, name: i}) for i in _RANGES[text]),
        )

    def branch(self, visible, depth):
        test, plain = self.rng.choice(list(_CONDITIONS.items()))
        keyword, has_else = self.rng.choice([("if", True), ("if", False), ("while", False)])
        body = self.body(visible, depth, before_else=has_else)
        text = f"{keyword} ({test}) {body.text}"
        if not has_else:
            return Piece(text, lambda values: f"{keyword} ({plain}) {{ {body.twin(values)} }}")
        other = self.body(visible, depth)
        return Piece(
            f"{text} else {other.text}",
            lambda values: (
                f"if ({plain}) {{ {body.twin(values)} }} else {{ {other.twin(values)} }}"
            ),
        )

    def alias(self, visible):
        name, source = self.new_name(), self.rng.choice(visible.registers)
        choices = {f"{source}{text}": order for text, order in _SLICES.items()}
        choices[f"{source}[2:] ++ {source}[:1]"] = [2, 3, 0, 1]
        text, order = self.rng.choice(list(choices.items()))
        visible.registers += (name,)

        def twin(values):
            values[name] = [values[source][index] for index in order]
            return ""

        return Piece(f"let {name} = {text};", twin)

    def constant(self, visible):
        name, number = self.new_name(), self.rng.randint(-90, 90) / 7
        nearest = min(range(9), key=lambda k: abs(number % tau - k * tau / 8)) % 8 * tau / 8
        kinds = {"float": number, "angle": number % tau, "angle[3]": nearest}
        kind, value = self.rng.choice(list(kinds.items()))
        visible.numbers += (name,)

        def twin(values):
            values[name] = value
            return ""

        return Piece(f"const {kind} {name} = {number};", twin)

    def call(self, visible):
        name, (count, width) = self.rng.choice(list(visible.gates.items()))
        modifier = self.rng.choice([*[""] * 9, "inv @", "ctrl @", "negctrl @ inv @"])
        angles = [self.angle(visible, 2, symbolic=not modifier) for _ in range(count)]
        qubits = self.qubits(visible, width + ("ctrl" in modifier))
        brackets = f"({', '.join(['{}'] * count)})" if count else ""
        form = f"{modifier} {name}{brackets} {', '.join(['{}'] * len(qubits))};"
        return _joined(form, *angles, *qubits)

    def qubits(self, visible, count):
        register = self.rng.choice(visible.registers)
        counter = self.rng.choice([None, *visible.counters])

        def qubit(offset):
            text = f"({counter} + {offset}) % 4" if counter else offset - self.rng.choice([0, 0, 4])
            return Piece(
                f"{register}[{text}]",
                lambda values: f"q[{values[register][(values.get(counter, 0) + offset) % 4]}]",
            )

        return [qubit(offset) for offset in self.rng.sample(range(4), count)]

    def angle(self, visible, depth, *, symbolic):
        names = visible.numbers + visible.counters
        if names and self.rng.random() < 0.4:
            name = self.rng.choice(names)
            return Piece(f"(1.0 * {name})", lambda values: f"({float(values[name])})")
        if depth == 0 or self.rng.random() < 0.5:
            leaves = ["pi", "τ", "0.25", "1e-3", ".5", "2.", *["g"] * symbolic]
            return _fixed(self.rng.choice(leaves))
        form = self.rng.choice(["-{}", "({})", "{} / 3", "2 * {}", "{} + {}", "{} - {}", "{} * {}"])
        parts = [self.angle(visible, depth - 1, symbolic=symbolic) for _ in range(form.count("{}"))]
        return _joined(form, *parts)
