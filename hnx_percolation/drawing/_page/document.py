"""One file that holds the page, its style, its script and its data."""

import json
from collections.abc import Mapping
from html import escape
from importlib.resources import files
from string import Template
from typing import Any

from ...core._cover import CoverLike
from ...core._edgelist import HypergraphLike, as_system
from ...io._files import PathLike, as_path, kind_to_write, write_atomically
from .._labels import checked_names
from .._scene import make_scene
from .data import page_data

PAGE_SUFFIXES = (".html", ".htm")


def write_html(
    H: HypergraphLike,
    cover: CoverLike,
    path: PathLike,
    *,
    names: Mapping[Any, Any] | None = None,
    edge_label: str | bool | None = None,
) -> None:
    """Write a page on which to browse the communities. It is one file, and needs no network.

    It has the layout of ``draw_communities`` with zoom and pan, a search for nodes, and a list of
    the communities. Whoever gets the file can read the nodes and hyperedges in it.

    Parameters
    ----------
    names
        ``{community index: text}``. The others are named by their top members.
    edge_label
        A property that names the hyperedges, such as a title, or True for their ids. By default
        they are shown as their members.

    Examples
    --------
    >>> hp.write_html([[1, 2, 3], [3, 4]], [{1, 2, 3}], "page.html", names={0: "The trio"})
    >>> "The trio" in Path("page.html").read_text("utf-8")
    True
    """
    if kind_to_write(as_path(path)) not in PAGE_SUFFIXES:
        raise ValueError(f"path must end in .html, got {path}.")
    write_atomically(path, _document(H, cover, names, edge_label).encode())


def explore(
    H: HypergraphLike,
    cover: CoverLike,
    *,
    names: Mapping[Any, Any] | None = None,
    edge_label: str | bool | None = None,
) -> "_Page":
    """The page of ``write_html``, shown when it is the last value in a notebook's cell.

    Examples
    --------
    >>> hp.explore([[1, 2, 3], [3, 4]], [{1, 2, 3}])
    <A page to browse. Outside a notebook, use write_html.>
    """
    return _Page(_document(H, cover, names, edge_label))


class _Page:
    def __init__(self, document: str) -> None:
        self._document = document

    def _repr_html_(self) -> str:
        """A frame of its own keeps the page from the notebook, and from other pages."""
        style = "width: 100%; height: 640px; border: 1px solid #ddd"
        return (
            f'<div><iframe title="Communities" sandbox="allow-scripts" style="{style}" '
            f'srcdoc="{escape(self._document)}"></iframe></div>'
        )

    def __repr__(self) -> str:
        return "<A page to browse. Outside a notebook, use write_html.>"


def _document(H: HypergraphLike, cover: CoverLike, names: Any, edge_label: Any) -> str:
    scene = make_scene(as_system(H), cover)
    data = page_data(scene, checked_names(names, scene.ids), edge_label)
    text = json.dumps(data, separators=(",", ":"), ensure_ascii=False, allow_nan=False)
    # No label may end the script, open a comment, or be text that UTF-8 cannot hold.
    text = text.encode(errors="backslashreplace").decode().replace("<", "\\u003c")
    page, style, *scripts = (
        (files(__package__) / name).read_text("utf-8")
        for name in ("page.html", "page.css", "map.js", "page.js")
    )
    return Template(page).substitute(style=style, data=text, script="\n".join(scripts))
