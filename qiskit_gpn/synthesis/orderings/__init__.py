"""Perfect cancellation orderings: the definition, and ways to find one."""
