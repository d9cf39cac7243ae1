"""Compare qiskit-gpn with other compilers. Run `python -m benchmarks --help`."""
