"""Parity networks for all-to-all targets: one construction a file, and a chooser."""
