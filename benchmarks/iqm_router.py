"""Run by iqm-qaoa's own Python, as that package pins its Qiskit: JSON in and out."""

import json
import sys


def main() -> None:
    import networkx as nx
    from dimod import BinaryQuadraticModel
    from iqm.qaoa.transpiler.ptn.ptn import ptn_router
    from iqm.qaoa.transpiler.quantum_hardware import QPU, LineQPU
    from iqm.qaoa.transpiler.sn.sn import sn_router
    from iqm.qaoa.transpiler.sparse.greedy_router import greedy_router
    from qiskit import qasm2, transpile

    job = json.load(sys.stdin)
    # Bits are measured in the order that the variables were added in.
    model = BinaryQuadraticModel(job["n"], "SPIN")
    model.add_quadratic_from(job["edges"])
    model.add_linear_from(map(tuple, job["fields"]))
    chip, line = nx.convert_node_labels_to_integers(nx.Graph(job["couplers"])), LineQPU(job["n"])
    routings = [
        greedy_router(model, QPU(chip, nx.spectral_layout(chip)), max_iter_color_pairs=6),
        sn_router(model, line, do_line_swapping=True),
        ptn_router(model, line),
    ]
    circuits = [routed.build_qiskit(job["betas"], job["gammas"]) for routed in routings]
    plain = transpile(circuits, basis_gates=["cx", "rz", "rx", "h"], optimization_level=0)
    print(json.dumps(list(map(qasm2.dumps, plain))))


if __name__ == "__main__":
    main()
