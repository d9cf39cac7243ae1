"""Build with `sphinx-build -W docs build/manual`."""

from importlib.metadata import version as version_of

project = "qiskit-gpn"
release = version = version_of(project)

extensions = ["myst_nb", "qiskit_sphinx_theme", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
html_theme = "qiskit-ecosystem"
html_title = f"{project} {release}"
html_show_copyright = False

myst_heading_anchors = 3
# The tests run the notebook, so the site shows the outputs that it was saved with.
nb_execution_mode = "off"

default_role = "literal"
autodoc_typehints = "description"
autodoc_typehints_description_target = "documented"
autodoc_member_order = "bysource"
napoleon_use_ivar = True
