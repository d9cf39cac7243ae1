"""`python -m qiskit_gpn` is the `qiskit-gpn` command."""

import sys

from qiskit_gpn.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
