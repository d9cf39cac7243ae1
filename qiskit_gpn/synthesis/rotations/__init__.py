"""Networks for ordered rotations, on any coupling graph or all-to-all."""
