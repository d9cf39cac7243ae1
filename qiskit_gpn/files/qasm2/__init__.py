"""OpenQASM 2, through Qiskit's parser and exporter."""
