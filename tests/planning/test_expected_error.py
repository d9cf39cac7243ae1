import math

import pytest
from qiskit import QuantumCircuit
from qiskit.circuit import BoxOp, Duration, ForLoopOp, IfElseOp, Instruction
from qiskit.circuit.classical import expr
from qiskit.providers import QubitProperties
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.transpiler import CouplingMap, InstructionProperties, Target

import qiskit_gpn as gpn
from tests.circuits import CZ, qaoa
from tests.devices import calibrated
from tests.oracles import error_of
from tests.transpiler.entries import preset, stock

LINE = CouplingMap.from_line(6)
K5 = qaoa([(u, v) for v in range(5) for u in range(v)], 2).measure_all(inplace=False)


def test_the_four_parts_of_a_small_circuit():
    circuit = QuantumCircuit(6, 1)
    circuit.cz(0, 1)
    circuit.sx(1)
    circuit.cz(0, 1)
    circuit.measure(0, 0)
    error = gpn.expected_error(circuit, calibrated(LINE, spread=0))
    assert error.two_qubit_gates == pytest.approx(-2 * math.log(1 - 1.25 * 4e-3))
    assert error.one_qubit_gates == pytest.approx(-math.log(1 - 1.5 * 3e-4))
    assert error.readout == pytest.approx(-math.log(0.98))
    assert error.idling == pytest.approx(3e-8 * (1 / 8e-4 + 1 / 2e-4))
    assert error.success_probability == pytest.approx(math.exp(-float(error)))


@pytest.mark.parametrize("seed", range(3))
def test_the_total_is_the_oracles(seed):
    target = calibrated(LINE, seed=seed)
    compiled = stock(K5, target=target)
    assert gpn.expected_error(compiled, target).total == pytest.approx(error_of(compiled, target))


@pytest.mark.parametrize("gap", [None, 0.0, math.nan])
def test_a_missing_figure_takes_the_median(gap):
    tidy, untidy = (calibrated(LINE, spread=0) for _ in range(2))
    untidy.update_instruction_properties("cz", (1, 2), InstructionProperties(gap, gap))
    untidy.update_instruction_properties("measure", (2,), None)
    lives = list(untidy.qubit_properties)
    untidy.qubit_properties = [*lives[:2], QubitProperties(gap, gap), *lives[3:]]
    compiled = preset(K5, target=untidy, effort=0)
    expected = gpn.expected_error(compiled, tidy).to_dict()
    assert gpn.expected_error(compiled, untidy).to_dict() == pytest.approx(expected)


def test_t2_above_twice_t1_does_no_harm():
    target = calibrated(LINE)
    target.qubit_properties = [QubitProperties(1e-5, 1e-3)] * 6
    assert 0 < gpn.expected_error(preset(K5, target=target, effort=0), target).idling < math.inf


def test_a_loop_counts_each_trip_and_a_branch_its_worse_arm():
    target = calibrated(LINE, spread=0)
    target.add_instruction(ForLoopOp, name="for_loop")
    target.add_instruction(IfElseOp, name="if_else")
    circuit, flat = QuantumCircuit(6, 1), QuantumCircuit(6)
    with circuit.for_loop(range(3)):
        circuit.cz(0, 1)
    with circuit.if_test((0, 1)) as otherwise:
        circuit.sx(0)
    with otherwise:
        circuit.cz(0, 1)
    for _ in range(4):
        flat.cz(0, 1)
    assert gpn.expected_error(circuit, target).total == pytest.approx(error_of(flat, target))


def test_a_backend_stands_for_its_target():
    backend = GenericBackendV2(5, seed=1)
    compiled = stock(K5, backend=backend)
    assert gpn.expected_error(compiled, backend) == gpn.expected_error(compiled, backend.target)


def test_bad_input_is_named():
    with pytest.raises(ValueError, match="compile the circuit for it first"):
        gpn.expected_error(K5, calibrated(LINE))
    with pytest.raises(ValueError, match="no calibration"):
        gpn.expected_error(QuantumCircuit(6), Target.from_configuration(CZ, coupling_map=LINE))
    with pytest.raises(TypeError, match="a backend or a Target"):
        gpn.expected_error(K5, "fake_fez")


def idling_with(add):
    target, circuit = calibrated(CouplingMap.from_line(2), spread=0), QuantumCircuit(2)
    target.dt = 1e-9
    target.add_instruction(BoxOp, name="box")
    circuit.sx(0)
    add(circuit)
    circuit.sx(0)
    return gpn.expected_error(circuit, target).idling / (0.25 / 2e-4 + 0.5 / 1e-4)


@pytest.mark.parametrize(
    "duration",
    [
        expr.lift(Duration.us(2)),
        expr.lift(Duration.dt(2000)),
        expr.add(Duration.ns(500), expr.mul(Duration.ns(500), 3)),
        expr.div(Duration.ms(0.004), 2.0),
    ],
)
def test_a_delay_typed_as_a_duration_idles(duration):
    assert idling_with(lambda circuit: circuit.delay(duration, 0)) == pytest.approx(2e-6)


@pytest.mark.parametrize(
    ("length", "idle"),
    [
        ({}, 0),
        ({"duration": 1, "unit": "us"}, 1e-6 - 3e-8),
        ({"duration": 1000, "unit": "dt"}, 1e-6 - 3e-8),
        ({"duration": 1, "unit": "ns"}, 0),
    ],
)
def test_a_box_lasts_at_least_its_duration(length, idle):
    def add(circuit):
        with circuit.box(**length):
            circuit.x(0)

    assert idling_with(add) == pytest.approx(idle, abs=1e-15)


def test_another_kind_of_reset_is_no_gate():
    target, circuit = calibrated(CouplingMap.from_line(2)), QuantumCircuit(2)
    target.add_instruction(reset := Instruction("reset_2", 1, 0, []), {(0,): None, (1,): None})
    circuit.append(reset, [0])
    assert gpn.expected_error(circuit, target).total == 0
