"""The `qiskit-gpn` command. Only its worker processes import Qiskit, so it starts at once."""
