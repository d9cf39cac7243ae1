"""The ways to cut a program into sections, and to get a network for each."""
