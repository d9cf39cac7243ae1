"""The two searches on graphs, and their share of the budget."""
