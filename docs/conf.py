"""The site. It builds offline, and shows the notebooks with their stored outputs."""

import shutil
from pathlib import Path
from typing import Any

import hnx_percolation

project, release = "hnx-percolation", hnx_percolation.__version__
extensions = ["myst_nb", "numpydoc", "sphinx.ext.autodoc", "sphinx.ext.autosummary"]
root_doc = "contents"  # so that the Markdown pages need no directives
templates_path = exclude_patterns = ["_templates"]
source_suffix = {".rst": "restructuredtext", ".md": "myst-nb", ".ipynb": "myst-nb"}
autodoc_typehints = "none"
autodoc_member_order = "bysource"
myst_heading_anchors = 3
nb_execution_mode = "off"
numpydoc_show_class_members = False
html_theme = "furo"
html_title = f"{project} {release}"
html_show_copyright = False


def setup(_: Any) -> None:
    """Sphinx reads only its own folder, so copy in what lives beside it."""
    docs = Path(__file__).parent
    for generated in ("notebooks", "reference"):
        shutil.rmtree(docs / generated, ignore_errors=True)
    shutil.copytree(
        docs.parent / "notebooks", docs / "notebooks", ignore=shutil.ignore_patterns(".*")
    )
    shutil.copy(docs.parent / "CHANGELOG.md", docs / "changelog.md")
