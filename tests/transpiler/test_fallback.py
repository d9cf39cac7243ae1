import pytest
from qiskit import QuantumCircuit
from qiskit.transpiler import CouplingMap
from qiskit.transpiler.passes import HLSConfig

import qiskit_gpn as gpn
from tests.circuits import CZ, clique, qaoa, run_pass
from tests.transpiler.entries import init, layout, optimization, preset, routing, stock

LINE = {"basis_gates": CZ, "coupling_map": CouplingMap.from_line(5)}


class Panic(BaseException):
    pass


@pytest.fixture(params=[ZeroDivisionError, Panic])
def failing(request, monkeypatch):
    def fail(*_):
        raise request.param("on purpose")

    monkeypatch.setattr("qiskit_gpn.circuit.blocks.finder.cut_into_pieces", fail)
    monkeypatch.setenv("QISKIT_GPN_STRICT", "0")
    return request.param


@pytest.mark.parametrize("entry", [preset, init, optimization, layout])
def test_a_failure_leaves_qiskits_result_and_a_warning(entry, failing, caplog):
    circuit = qaoa(clique(5))
    assert entry(circuit, **LINE) == stock(circuit, **LINE)
    assert caplog.text.count(f"{failing.__name__}: on purpose") == 1


def test_the_other_entry_points_fall_back_too(failing):
    circuit = qaoa(clique(5), 1, "evolution")
    config = HLSConfig(PauliEvolution=["gpn", "default"])
    assert stock(circuit, basis_gates=CZ, hls_config=config) == stock(circuit, basis_gates=CZ)
    assert routing(circuit, **LINE).count_ops()["cz"] > 24
    result, report = run_pass(circuit)
    assert result == circuit
    assert "on purpose" in str(report)


def test_the_report_has_a_line_for_it(failing):
    manager = gpn.generate_pass_manager(2, **LINE)
    manager.run(qaoa(clique(5)))
    assert str(manager.property_set["gpn_report"]).count("failed and was left out") == 1


def test_strict_mode_raises(failing, monkeypatch):
    monkeypatch.setenv("QISKIT_GPN_STRICT", "1")
    with pytest.raises(failing):
        preset(qaoa(clique(5)), **LINE)


@pytest.mark.parametrize("failing", [KeyboardInterrupt], indirect=True)
def test_ctrl_c_is_no_failure(failing):
    with pytest.raises(KeyboardInterrupt):
        preset(qaoa(clique(5)), **LINE)


def test_having_nothing_to_offer_is_no_failure(caplog):
    circuit = QuantumCircuit(3)
    circuit.cx(0, [1, 2])
    assert preset(circuit, **LINE) == stock(circuit, **LINE)
    assert "failed" not in caplog.text
