"""Compile QAOA circuits, and others made of rotations, for better answers from a noisy chip."""

from importlib.metadata import version

import lazy_loader

# Every transpile() imports this package to find its plugins, so the names in the stub load on use.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
__version__ = version("qiskit-gpn")
