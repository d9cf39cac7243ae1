"""Imports run one way, as docs/architecture.md draws them."""

import ast
from collections import Counter
from pathlib import Path

import pytest

import qiskit_gpn as gpn

PACKAGE = Path(gpn.__file__).parent
BELOW_PLANNING = {"core", "synthesis", "routing", "circuit"}
MAY_IMPORT = {
    "core": set(),
    "synthesis/orderings": {"core"},
    "synthesis/graphs": {"core", "synthesis/orderings"},
    "synthesis/terms": {"core", "synthesis/graphs"},
    "synthesis/rotations": {"core", "synthesis/graphs"},
    "routing": {"core", "synthesis"},
    "circuit": {"core", "qiskit"},
    "planning": {*BELOW_PLANNING, "qiskit"},
    "transpiler": {*BELOW_PLANNING, "planning", "qiskit"},
    "equivalence": {"qiskit"},
}


def imported_modules(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def path_of(module):
    """Its path in our package, "qiskit/" for any Qiskit package, or None for other libraries."""
    top, *rest = module.split(".")
    if top == "qiskit_gpn":
        return "/".join(rest) + "/"
    return "qiskit/" if top.startswith("qiskit") else None


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_a_folder_imports_only_what_lies_below_it(folder):
    paths = list((PACKAGE / folder).rglob("*.py"))
    allowed = tuple(f"{name}/" for name in (folder, *MAY_IMPORT[folder]))
    assert len(paths) > 1
    for path in paths:
        for used in filter(None, map(path_of, imported_modules(path))):
            assert used.startswith(allowed), (path, used)


def test_no_folder_is_crowded():
    folders = Counter(path.parent for path in PACKAGE.rglob("*.py") if path.stem != "__init__")
    assert max(folders.values()) <= 16, folders.most_common(1)


def test_a_class_name_is_used_once():
    trees = (ast.parse(path.read_text(encoding="utf-8")) for path in PACKAGE.rglob("*.py"))
    names = Counter(
        n.name.lstrip("_") for t in trees for n in t.body if isinstance(n, ast.ClassDef)
    )
    assert [name for name, count in names.items() if count > 1] == []


def test_nothing_private_is_imported_from_qiskit():
    for path in PACKAGE.rglob("*.py"):
        for module in imported_modules(path):
            assert not (path_of(module) == "qiskit/" and "._" in module), (path, module)


@pytest.mark.parametrize("name", gpn.__all__)
def test_each_public_name_loads_and_has_a_docstring(name):
    assert getattr(gpn, name).__doc__


def test_the_version_is_the_projects():
    assert f'version = "{gpn.__version__}"' in (PACKAGE.parent / "pyproject.toml").read_text()


def test_other_names_are_not_public():
    with pytest.raises(AttributeError, match="attribute route"):
        _ = gpn.route
