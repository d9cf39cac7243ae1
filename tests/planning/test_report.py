from xml.etree import ElementTree

import qiskit_gpn as gpn
from tests.circuits import CX, clique, qaoa


def test_a_report_is_a_table_in_a_notebook():
    manager = gpn.generate_pass_manager(2, basis_gates=CX)
    manager.run(qaoa(clique(5), 1))
    report = manager.property_set["gpn_report"]
    assert isinstance(report, gpn.Report)
    page = ElementTree.fromstring(report._repr_html_())
    assert [cell.text for cell in page.iter("td")] == ["1", "5", "10", "20", "14", "14", "perfect"]
    assert page.find("p").text == report.note


def test_a_users_names_stay_text():
    failure = "the gate '<script>$x$ & \"y\"</script>' has no definition"
    page = ElementTree.fromstring(gpn.Report(failures=(failure,))._repr_html_())
    assert failure in "".join(page.itertext())
    assert page.find(".//script") is None
