OPENQASM 2.0;
// Qubit permutation: entry i is the wire on which the original's qubit i starts or ends.
// qiskit-gpn initial layout: [3, 1, 0, 2]
// qiskit-gpn final layout: [2, 1, 0, 3]
// qiskit-gpn global phase: 1.2
include "qelib1.inc";
qreg q[5];
h q[0];
rz(1.35) q[0];
h q[1];
rz(1.15) q[1];
cx q[1],q[0];
rz(-0.45) q[0];
h q[2];
rz(1.55) q[2];
cx q[2],q[1];
rz(-0.55) q[1];
cx q[0],q[1];
rz(-0.65) q[1];
h q[3];
rz(0.75) q[3];
cx q[3],q[2];
rz(-0.35) q[2];
cx q[2],q[3];
cx q[2],q[1];
rz(-0.25) q[1];
cx q[0],q[1];
rz(-0.15) q[1];
cx q[3],q[2];
cx q[2],q[1];
cx q[1],q[0];
rx(0.4) q[0];
rx(0.4) q[1];
rx(0.4) q[2];
rx(0.4) q[3];
