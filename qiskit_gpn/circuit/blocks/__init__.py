"""Find the blocks of a circuit, and what lies before and between them."""
