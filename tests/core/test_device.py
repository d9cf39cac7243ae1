import pytest

from qiskit_gpn.core.device import Device


def test_restriction_renumbers_couplers_and_keeps_their_errors():
    device = Device(4, ((0, 1), (1, 2), (2, 3)), (0.1, 0.2, 0.3), (1.0, 2.0, 3.0, 4.0), True)
    assert device.restricted([3, 0, 2]) == Device(3, ((0, 2),), (0.3,), (4.0, 1.0, 3.0), True)


@pytest.mark.parametrize("coupler", [(1, 0), (1, 1), (0, 2)])
def test_a_bad_coupler_is_refused(coupler):
    with pytest.raises(ValueError, match="a coupler is"):
        Device(2, (coupler,), (0.0,), (0.0, 0.0))


def test_missing_error_rates_are_refused():
    with pytest.raises(ValueError, match="one error rate for each"):
        Device(2, ((0, 1),), (), (0.0, 0.0))
