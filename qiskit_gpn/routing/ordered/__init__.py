"""Place and route ordered rotations."""
