"""Find which step is to blame when the same call gives two results."""

from unittest.mock import patch

from qiskit.converters import dag_to_circuit
from qiskit.passmanager import GenericPass


def assert_qiskit_alone_varies(compile_once):
    """The first step at which two runs part must be one of Qiskit's passes, on equal inputs.

    That pass alone then gives two results for one circuit, which no plugin can mend.
    """
    compile_once()  # Some of our helpers run a pass once, and remember its result.
    result, steps = _recorded(compile_once)
    others = (_recorded(compile_once) for _ in range(200))
    other = next((steps for again, steps in others if again != result), None)
    assert other is not None, "the result varied once, and the cause could not be found"
    (kind, before, _), (other_kind, other_before, _) = next(
        pair for pair in zip(steps, other, strict=False) if pair[0] != pair[1]
    )
    assert (kind, before) == (other_kind, other_before), f"our steps before {kind} vary"
    assert kind.__module__.startswith("qiskit.transpiler.passes"), f"{kind} varies"


def _recorded(compile_once):
    """The result, and each pass with the circuit and layouts before and after it."""
    steps, execute = [], GenericPass.execute

    def recording(self, passmanager_ir, state, callback=None):
        before = _seen(passmanager_ir, state)
        after = execute(self, passmanager_ir, state, callback)
        steps.append((type(self), before, _seen(*after)))
        return after

    with patch.object(GenericPass, "execute", recording):
        return compile_once(), steps


def _seen(dag, state):
    layouts = (state.property_set[key] for key in ("layout", "post_layout"))
    return dag_to_circuit(dag), [layout and layout.get_physical_bits().copy() for layout in layouts]
