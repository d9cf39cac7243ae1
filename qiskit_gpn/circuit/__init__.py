"""From a circuit to its phase-polynomial blocks, and back."""
