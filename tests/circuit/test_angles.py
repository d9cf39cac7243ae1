import pytest
from qiskit.circuit import Parameter

from qiskit_gpn.circuit.angles import CONSTANT, add_into, build_angle, numeric_value, read_angle

A, B = Parameter("a"), Parameter("b")


def test_a_linear_angle_is_a_map_of_coefficients():
    assert read_angle(2 * A - B / 4 + 1) == {A: 2, B: -0.25, CONSTANT: 1}


@pytest.mark.parametrize("angle", [A * B, A.sin(), abs(A), (A - 9).sign() + A, 1 / A, A**2])
def test_a_nonlinear_angle_is_carried_whole(angle):
    total = read_angle(angle)
    add_into(total, read_angle(angle), 2)
    for value in (-1.3, 11.0):
        values = dict.fromkeys(angle.parameters, value)
        assert float(build_angle(total).bind(values)) == pytest.approx(
            3 * float(angle.bind(values))
        )


def test_symbols_that_cancel_leave_a_number():
    total = read_angle(A + 0.5)
    add_into(total, read_angle(A), -1)
    assert numeric_value(total) == build_angle(total) == 0.5


@pytest.mark.parametrize("name", ["theta", "design", "sign", "sign(x)"])
def test_a_parameters_name_changes_nothing(name):
    symbol = Parameter(name)
    assert read_angle(2 * symbol + 1) == {symbol: 2.0, None: 1.0}
    assert read_angle(stepped := symbol + symbol.sign()) == {stepped: 1.0}
