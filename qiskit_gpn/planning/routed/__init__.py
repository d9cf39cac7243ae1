"""Place and route layers of blocks on a coupling graph."""
