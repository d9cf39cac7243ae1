"""How much a search may do, how that is shared out, and the threads that do it."""
