"""Proof at any width: cancel two circuits as Pauli rotations behind one Clifford."""
