"""Networks for targets on which all qubits are coupled."""
