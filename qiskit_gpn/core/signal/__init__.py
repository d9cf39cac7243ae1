"""The estimate of the signal: the share of a QAOA cost that survives a device's noise."""
