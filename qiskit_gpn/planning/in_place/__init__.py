"""Rebuild blocks where they stand, on qubits that are all coupled."""
