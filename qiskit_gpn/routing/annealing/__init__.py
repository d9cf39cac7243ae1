"""The search for a swap schedule."""
