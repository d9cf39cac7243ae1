"""OpenQASM 3, through the reference parser and Qiskit's importer and exporter."""
