"""What a target offers, and the rewrites that fit a circuit to its gates."""
