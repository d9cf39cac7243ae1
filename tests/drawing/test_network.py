import sys

import pytest

import qiskit_gpn as gpn

pytest.importorskip("matplotlib")

TRIANGLE = [("a", "b"), ("b", "c"), ("a", "c")]


def network_of(*gates):
    return gpn.ParityNetwork(gates, lower_bound=0, method="given")


def test_each_gate_shows_its_term_and_new_edges_are_highlighted(tmp_path):
    network = network_of("ab", "bc", "bc", "ab", "ab", "ab")
    figure = gpn.draw_network(network, graph=[("a", "b")])
    texts = figure.axes[0].texts
    assert [t.get_text() for t in texts] == [*"abc", "a⊕b", "a⊕b⊕c", "c", "b", "a⊕b", "b"]
    assert [t for t in texts if t.get_bbox_patch()] == [texts[3]]
    figure.savefig(tmp_path / "network.png")


def test_gates_share_a_column_only_if_their_lines_do_not_cross():
    texts = gpn.draw_network(network_of((0, 1), (2, 3), (0, 2), (1, 3))).axes[0].texts[4:]
    first, second, third, fourth = (text.xy[0] for text in texts)
    assert first == second < third < fourth


def test_given_axes_an_empty_network_and_odd_labels(tmp_path):
    from matplotlib.figure import Figure

    figure = Figure()
    left, right = figure.subplots(1, 2)
    assert gpn.draw_network(network_of(), axes=left) is figure
    assert gpn.draw_network(gpn.synthesize([((0, 1), "$x^$")]), axes=right) is figure
    figure.savefig(tmp_path / "both.png")


def test_bad_input_is_refused():
    with pytest.raises(TypeError, match="expected a ParityNetwork, got list"):
        gpn.draw_network(TRIANGLE)
    with pytest.raises(ValueError, match=r"never makes the edge \('a', 'c'\)"):
        gpn.draw_network(network_of("ab", "ab"), graph=TRIANGLE)
    with pytest.raises(ValueError, match="at most 500 gates"):
        gpn.draw_network(network_of(*["ab"] * 502))


def test_a_missing_matplotlib_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(ImportError, match=r"qiskit-gpn\[plot\]"):
        gpn.draw_network(gpn.synthesize(TRIANGLE))
