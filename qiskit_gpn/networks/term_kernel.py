"""The beam search of `term_beam`, compiled. Importing this file loads numba."""

from collections.abc import Callable
from inspect import isfunction
from typing import Any

from numba.extending import intrinsic, overload, register_jitable

from qiskit_gpn.networks import term_beam
from qiskit_gpn.networks.jit import kernel


@intrinsic
def _ctpop(_: Any, word: Any) -> Any:
    return word(word), lambda _, builder, __, args: builder.ctpop(args[0])


@overload(term_beam.count_ones, strict=False)
def _count_ones(word: Any) -> Any:
    return lambda word: _ctpop(word)


@overload(term_beam.lowest_one, strict=False)
def _lowest_one(word: Any) -> Any:
    return lambda word: _ctpop(~word & (word - 1))


for _name, _helper in vars(term_beam).items():
    if isfunction(_helper) and _name.startswith("_"):
        # The helpers allocate nothing, and counting references would double their time.
        register_jitable(_nrt=_name in ("_states", "_trace"))(_helper)

search: Callable[..., Any] = kernel(term_beam.search)
