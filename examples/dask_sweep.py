"""Compile many instances on a local Dask cluster, and check the results against a serial run.

It needs `pip install "dask[distributed]"`.
"""

import argparse
import sys

from dask.distributed import Client, LocalCluster
from maxcut import BASIS, weighted_graph
from qiskit import QuantumCircuit
from qiskit.transpiler import PassManager

import qiskit_gpn as gpn


def compile_one(circuit: QuantumCircuit, manager: PassManager) -> QuantumCircuit:
    return manager.run(circuit)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--instances", type=int, default=8)
    parser.add_argument("--vertices", type=int, default=20)
    parser.add_argument("--workers", type=int, default=2)
    arguments = parser.parse_args()

    graphs = [weighted_graph(arguments.vertices, seed, 0.5) for seed in range(arguments.instances)]
    circuits = [gpn.qaoa_circuit(graph, reps=2) for graph in graphs]
    manager = gpn.generate_pass_manager(3, basis_gates=BASIS, seed_transpiler=0)
    # A pass manager keeps state while it runs, so each worker gets one thread.
    cluster = LocalCluster(
        n_workers=arguments.workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
    )
    with cluster, Client(cluster) as client:
        parallel = client.gather(client.map(compile_one, circuits, manager=manager, pure=False))

    for seed, (graph, compiled) in enumerate(zip(graphs, parallel, strict=True)):
        print(f"seed {seed}: {graph.num_edges()} edges, {compiled.count_ops().get('cz', 0)} CZ")
    if parallel != [compile_one(circuit, manager) for circuit in circuits]:
        sys.exit("the cluster's circuits differ from the serial run's")
    print("the cluster's circuits are identical to the serial run's")


if __name__ == "__main__":
    main()
