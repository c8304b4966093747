"""One file that holds the page, its style, its script and its data."""

import json
from collections.abc import Iterable, Mapping
from html import escape
from importlib.resources import files
from string import Template
from typing import Any

from ..._runtime.checks import describe
from ...analysis._properties import named_properties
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
    title: str | None = None,
    nouns: tuple[str, str] = ("nodes", "hyperedges"),
    properties: Iterable[str] | None = None,
) -> None:
    """Write a page on which to browse the communities. It is one file, and needs no network.

    It has a map with zoom and pan, a search, and a list of the communities. A numeric property can
    colour the nodes, and a button saves the view as a PNG. Whoever gets the file can read the nodes
    and hyperedges in it.

    Parameters
    ----------
    H : Hypergraph, EdgeList, Graph, mapping or iterable of iterables
        The hypergraph. A mapping goes from the id of each hyperedge to its nodes. Each link of
        a NetworkX graph is a hyperedge of two. H is not changed.
    cover : Cover, Hypergraph or iterable of iterables
        The communities. A Hypergraph has one hyperedge for each.
    path : str or Path
        The file, which ends in ``.html``.
    names : mapping or Series, optional
        A name for each community, by index or by an id such as ``"c3"``. The others have
        the cover's own ``name``, or else are named by their top members.
    edge_label : str or bool, optional
        A property that names the hyperedges, such as a title, or True for their ids. The search
        then finds them too. By default they are shown as their members.
    title : str, optional
        The heading of the page, and of the pictures that are saved from it.
    nouns : tuple of str, default ("nodes", "hyperedges")
        What your nodes and hyperedges are, in the plural, such as ``("actors", "films")``.
    properties : list of str, optional
        Properties of the hyperedges or the nodes by which to describe each community. Numbers,
        dates and durations give their median, also where they are written as text. Other text
        gives its most distinctive values, and a cell may hold several, as a list or joined by
        semicolons. Missing values are left out. A name that both have means that of the
        hyperedges.

    Raises
    ------
    LimitError
        Past 50,000 nodes, 300,000 memberships or 5 million links.

    See Also
    --------
    explore : Shows the same page in a notebook.
    community_table : The same descriptions as a table.

    Examples
    --------
    >>> hp.write_html([[1, 2, 3], [3, 4]], [{1, 2, 3}], "page.html", names={0: "The trio"})
    >>> "The trio" in Path("page.html").read_text("utf-8")
    True
    """
    if kind_to_write(as_path(path)) not in PAGE_SUFFIXES:
        raise ValueError(f"path must end in .html, got {path}.")
    write_atomically(
        path, _document(H, cover, names, edge_label, title, nouns, properties).encode()
    )


def explore(
    H: HypergraphLike,
    cover: CoverLike,
    *,
    names: Mapping[Any, Any] | None = None,
    edge_label: str | bool | None = None,
    title: str | None = None,
    nouns: tuple[str, str] = ("nodes", "hyperedges"),
    properties: Iterable[str] | None = None,
) -> "_Page":
    """Show the page of ``write_html`` in a notebook.

    Parameters
    ----------
    H : Hypergraph, EdgeList, Graph, mapping or iterable of iterables
        The hypergraph. A mapping goes from the id of each hyperedge to its nodes. Each link of
        a NetworkX graph is a hyperedge of two. H is not changed.
    cover : Cover, Hypergraph or iterable of iterables
        The communities. A Hypergraph has one hyperedge for each.
    names : mapping or Series, optional
        A name for each community, by index or by an id such as ``"c3"``. The others have
        the cover's own ``name``, or else are named by their top members.
    edge_label : str or bool, optional
        A property that names the hyperedges, such as a title, or True for their ids. The search
        then finds them too. By default they are shown as their members.
    title : str, optional
        The heading of the page, and of the pictures that are saved from it.
    nouns : tuple of str, default ("nodes", "hyperedges")
        What your nodes and hyperedges are, in the plural, such as ``("actors", "films")``.
    properties : list of str, optional
        Properties of the hyperedges or the nodes by which to describe each community. Numbers,
        dates and durations give their median, also where they are written as text. Other text
        gives its most distinctive values, and a cell may hold several, as a list or joined by
        semicolons. Missing values are left out. A name that both have means that of the
        hyperedges.

    Returns
    -------
    object
        The page. It is shown when it is the last value in a cell.

    Raises
    ------
    LimitError
        Past 50,000 nodes, 300,000 memberships or 5 million links.

    See Also
    --------
    write_html : Writes the page as a file.

    Examples
    --------
    >>> hp.explore([[1, 2, 3], [3, 4]], [{1, 2, 3}])
    <A page to browse. Outside a notebook, use write_html.>
    """
    return _Page(_document(H, cover, names, edge_label, title, nouns, properties))


class _Page:
    def __init__(self, document: str) -> None:
        self._document = document

    def _repr_html_(self) -> str:
        """A frame of its own keeps the page from the notebook, and from other pages."""
        style = "width: 100%; height: 640px; border: 1px solid #ddd"
        return (
            '<div><iframe title="Communities" sandbox="allow-scripts allow-downloads" '
            f'style="{style}" '
            f'srcdoc="{escape(self._document)}"></iframe></div>'
        )

    def __repr__(self) -> str:
        return "<A page to browse. Outside a notebook, use write_html.>"


def _document(
    H: HypergraphLike,
    cover: CoverLike,
    names: Any,
    edge_label: Any,
    title: Any,
    nouns: Any,
    properties: Any,
) -> str:
    if not isinstance(title, str | None):
        raise TypeError(f"title must be text, got {describe(title)}.")
    if not (
        isinstance(nouns, tuple | list)
        and [isinstance(x, str) and bool(x) for x in nouns] == [True, True]
    ):
        raise TypeError(
            'nouns must be two words in the plural, such as ("actors", "films"), got '
            f"{describe(nouns)}."
        )
    scene = make_scene(as_system(H), cover)
    described = named_properties(scene.whole, properties)
    data = page_data(scene, checked_names(names, scene.cover), edge_label, described)
    data |= {"title": title, "nouns": nouns}
    text = json.dumps(data, separators=(",", ":"), ensure_ascii=False, allow_nan=False)
    # No label may end the script, open a comment, or be text that UTF-8 cannot hold.
    text = text.encode(errors="backslashreplace").decode().replace("<", "\\u003c")
    page, style, *scripts = (
        (files(__package__) / name).read_text("utf-8")
        for name in (
            "page.html",
            "page.css",
            "map.js",
            "key.js",
            "search.js",
            "names.js",
            "trail.js",
            "page.js",
        )
    )
    heading = escape(title or "Communities").encode(errors="backslashreplace").decode()
    return Template(page).substitute(
        title=heading, style=style, data=text, script="\n".join(scripts)
    )
