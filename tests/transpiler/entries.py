"""Every way to compile with us, as functions with the arguments of `transpile`."""

from functools import partial

from qiskit import transpile

import qiskit_gpn as gpn


def stock(circuit, level=2, **options):
    return transpile(circuit, optimization_level=level, seed_transpiler=1, **options)


def preset(circuit, level=2, effort=0.1, **options):
    """The tests' circuits are small, so this effort is enough to meet most of their limits."""
    manager = gpn.generate_pass_manager(level, seed_transpiler=1, effort=effort, **options)
    return manager.run(circuit)


init = partial(stock, init_method="gpn")
optimization = partial(stock, optimization_method="gpn")
layout = partial(stock, layout_method="gpn")
routing = partial(stock, routing_method="gpn")
