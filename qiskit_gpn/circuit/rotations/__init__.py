"""From a stretch of a circuit to ordered rotations, and back."""
