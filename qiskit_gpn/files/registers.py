"""Registers that OpenQASM can declare without changing the order of the bits."""

import re
from typing import Any

from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister


def plain_qregs(circuit: QuantumCircuit) -> list[QuantumRegister]:
    return _plain(circuit.qubits, circuit.qregs, QuantumRegister, _free_name("q", circuit))


def plain_cregs(circuit: QuantumCircuit) -> list[ClassicalRegister]:
    return _plain(circuit.clbits, circuit.cregs, ClassicalRegister, _free_name("c", circuit))


def register_notes(circuit: QuantumCircuit, text: str) -> list[str]:
    """What `text` changes in the classical registers, under which results will be shown."""
    declared = set(re.findall(r"^(?:creg |let |bit\[\d+\] )(\w+)", text, re.MULTILINE))
    notes = [
        f"register {register.name!r} could not keep its name in the file"
        for register in circuit.cregs
        if register.name not in declared
    ]
    if circuit.cregs and plain_cregs(circuit) != circuit.cregs:
        notes.append("classical bits in no register, or in several, were regrouped in the file")
    return notes


def _plain(bits: list[Any], registers: list[Any], kind: type, name: str) -> list[Any]:
    """The registers if they hold each bit once and in order, or else one new one that does."""
    if [bit for register in registers for bit in register] == list(bits):
        return list(registers)
    return [kind(name=name, bits=bits)]


def _free_name(name: str, circuit: QuantumCircuit) -> str:
    taken = {register.name for register in (circuit.cregs if name == "q" else circuit.qregs)}
    while name in taken:
        name += "_"
    return name
