"""Parity networks on a coupling graph: a placement, a CX list and a permutation."""
