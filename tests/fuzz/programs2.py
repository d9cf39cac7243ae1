"""Random OpenQASM 2 programs that Qiskit's loader reads."""

_GATES = {"h": (0, 1), "sx": (0, 1), "rz": (1, 1), "u2": (2, 1), "U": (3, 1), "CX": (0, 2)}
_GATES |= {"cx": (0, 2), "cu1": (1, 2), "rzz": (1, 2), "cu3": (3, 2), "ccx": (0, 3)}
_OWN_NAMES = ["mine", "gphase", "gate1", "if_", "qreg2", "zz", "r", "ecr", "include_it"]


def program(rng):
    gates = dict(_GATES)
    first, second, bits = rng.sample(["q", "q1", "aZZ", "creg_", "gates", "pi2", "e"], 3)
    text = f'OPENQASM 2.0; include "qelib1.inc"; qreg {first}[2]; creg {bits}[2];'
    for name in rng.sample(_OWN_NAMES, rng.randrange(3)):
        angles, qubits = ["b", "a"][: rng.randrange(3)], ["v", "w"][: rng.randint(1, 2)]
        body = "".join(_call(rng, gates, qubits, angles) for _ in range(rng.randrange(4)))
        text += f"gate {name}{_brackets(rng, angles)} {','.join(qubits)} {{ {body} }}"
        gates[name] = len(angles), len(qubits)
    text += f"qreg {second}[2];"
    singles = [f"{name}[{index}]" for name in (first, second) for index in range(2)]
    for _ in range(rng.randint(1, 8)):
        condition = rng.choice(["", "", f"if ({bits} == {rng.randrange(4)})"])
        text += rng.choice(
            [
                *[condition + _call(rng, gates, singles, [])] * 4,
                condition + _call(rng, gates, [first, second], []),
                f"{condition} measure {rng.choice(singles)} -> {bits}[{rng.randrange(2)}];",
                f"measure {first} -> {bits};",
                f"reset {rng.choice(singles)};",
                f"barrier {first}, {second}[1];",
            ]
        )
    return text


def _call(rng, gates, qubits, names):
    name = rng.choice([name for name, (_, width) in gates.items() if width <= len(qubits)])
    count, width = gates[name]
    angles = [_angle(rng, names, 2) for _ in range(count)]
    return f" {name}{_brackets(rng, angles)} {','.join(rng.sample(qubits, width))};"


def _brackets(rng, angles):
    return f"({','.join(angles)})" if angles or rng.random() < 0.2 else ""


def _angle(rng, names, depth):
    if depth == 0 or rng.random() < 0.4:
        return rng.choice(["pi", "2", "0.25", "1e-3", ".5", "2.", "1/2", *names, *names])
    form = rng.choice(["-{}", "({})", "{}/3", "{}+{}", "{}-{}", "{}*{}", "sin({})", "({})^2"])
    return form.format(_angle(rng, names, depth - 1), _angle(rng, names, depth - 1))
