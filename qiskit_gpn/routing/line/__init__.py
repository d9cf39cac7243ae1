"""Plain swaps on a line of qubits: the line swap strategy, and searches that start from it."""
