"""The shared words: problem, network, objective, budget, graph and device."""
