"""Which blocks are rebuilt together and how, at what cost on the target."""
