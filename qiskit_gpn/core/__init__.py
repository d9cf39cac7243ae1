"""The shared words: problem, network, objective, budget, graph and device."""

from qiskit_gpn.core.budget import Budget
from qiskit_gpn.core.device import Device
from qiskit_gpn.core.gf2 import Gate, LinearMap, Term
from qiskit_gpn.core.graph import Edge, Graph
from qiskit_gpn.core.method import Method
from qiskit_gpn.core.network import Network
from qiskit_gpn.core.objective import SIZE, Objective
from qiskit_gpn.core.options import Options
from qiskit_gpn.core.problem import FREE, End, Problem, Start
