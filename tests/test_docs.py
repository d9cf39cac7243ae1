"""The manual's examples run, and its links lead somewhere."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import qiskit_gpn as gpn

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
EXTRAS = ("matplotlib", "qiskit_ibm_runtime", "qiskit_algorithms", "dask", "samplomatic", "dimod")


def text_of(page):
    return page.read_text(encoding="utf-8")


def examples(page):
    return re.findall(r"^```python\n(.*?)^```", text_of(page), re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize("page", list(filter(examples, PAGES)), ids=lambda page: page.name)
def test_the_examples_of_a_page_run(page, tmp_path, monkeypatch):
    for extra in EXTRAS:
        if extra in "".join(examples(page)).replace("draw_network", "matplotlib"):
            pytest.importorskip(extra)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    namespace = {"__name__": "__main__"}
    for example in examples(page):
        exec(compile(example, str(page), "exec"), namespace)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    prose = re.sub(r"```.*?```|`[^`]*`", "", text_of(page), flags=re.DOTALL)
    for link in re.findall(r"\]\((?!https?:|#)([^)#]+)", prose):
        assert (page.parent / link).exists(), link


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_tables_are_whole(page):
    for paragraph in re.sub(r"```.*?```", "", text_of(page), flags=re.DOTALL).split("\n\n"):
        lines = paragraph.strip().splitlines()
        if any(line.startswith("|") for line in lines):
            assert all(line.startswith("|") and line.endswith("|") for line in lines), paragraph
            assert re.fullmatch(r"[-| ]+", lines[1]), paragraph
            assert len({len(re.findall(r"(?<!\\)\|", line)) for line in lines}) == 1, paragraph


def test_the_users_pages_do_without_the_contributors_words():
    index = text_of(ROOT / "docs" / "index.md")
    inside = index.split("For contributors")[1].split()
    for page in (page for page in PAGES if page.stem not in inside):
        assert not re.search(r"\b(stretch|contest|worldline)e?s?\b", text_of(page), re.I), page.name


def test_the_readmes_first_command_prints_what_it_quotes(tmp_path):
    pytest.importorskip("qiskit_ibm_runtime")
    readme = text_of(ROOT / "README.md")
    _, source, *options = shlex.split(re.search(r"bin/qiskit-gpn (optimize .*)", readme)[1])
    command = [sys.executable, "-m", "qiskit_gpn", "optimize", ROOT / source, *options]
    run = subprocess.run(command, capture_output=True, text=True, cwd=tmp_path)
    assert run.returncode == 0, run.stderr
    assert "Verified equivalent" in run.stdout
    assert (tmp_path / options[-1]).exists()
    # A new release of Qiskit, or of the chip's snapshot, moves the figures a little.
    quoted, printed = (re.findall(r"(\S+) +(0\.\d+) +\[#", text) for text in (readme, run.stdout))
    assert [name for name, _ in printed] == [name for name, _ in quoted] == ["alone", "qiskit-gpn"]
    for (_, share), (_, found) in zip(quoted, printed, strict=True):
        assert float(found) == pytest.approx(float(share), abs=0.03)


def tables_in(text):
    """Each as its cells, by the first cell of their row and by their heading."""
    for table in re.findall(r"(?:^\|.*\n)+", text, re.MULTILINE):
        head, _, *rows = ([c.strip() for c in line.split("|")[1:-1]] for line in table.splitlines())
        yield {(row[0], name): cell for row in rows for name, cell in zip(head, row, strict=True)}


def test_the_readmes_results_are_the_benchmarks():
    results = text_of(ROOT / "README.md").split("## Results")[1].split("\n## ")[0]
    measured = list(tables_in(text_of(ROOT / "docs" / "benchmarks.md")))
    quoted = list(tables_in(results))
    assert len(quoted) == 2
    for table in quoted:
        assert any(table.items() <= source.items() for source in measured), table


def test_the_citation_has_the_packages_version():
    version = re.search(r'^version = "(.*)"', text_of(ROOT / "pyproject.toml"), re.MULTILINE)[1]
    assert f"\nversion: {version}\n" in text_of(ROOT / "CITATION.cff")


def test_the_api_page_covers_every_public_name():
    page = text_of(ROOT / "docs" / "api.md")
    assert [name for name in gpn.__all__ if f"`{name}" not in page] == []


def test_the_tutorial_runs():
    for extra in ("nbclient", "ipykernel", "matplotlib", "qiskit_ibm_runtime"):
        pytest.importorskip(extra)
    import nbclient
    import nbformat

    notebook = nbformat.read(ROOT / "docs" / "tutorial.ipynb", as_version=4)
    nbclient.NotebookClient(notebook, timeout=600).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert {"text/html", "image/png"} <= {
        kind for output in outputs for kind in output.get("data", ())
    }


def test_no_page_has_the_name_of_one_that_sphinx_writes_over_it():
    pages = {path.stem for path in (ROOT / "docs").iterdir()}
    assert "index" in pages
    assert not pages & {"search", "genindex", "py-modindex"}
