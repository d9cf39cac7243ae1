"""Rewrite runs of gates on one pair of qubits, with their angles still symbols."""
