"""Pictures of communities: in a layout of their own, and on the hyperbolic disk."""

from collections.abc import Iterable, Mapping
from typing import Any, Literal, TypeAlias

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Circle

from .._runtime.checks import flag
from .._runtime.errors import brief
from .._sparse.rows import Floats
from ..core._cover import CoverLike
from ..core._edgelist import HypergraphLike, as_system
from ..core._system import SetSystem
from ._annotation import Labels, annotation
from ._labels import naming
from ._layout import given_positions, layout
from ._painting import MAX_LEGEND_ROWS, add_legend, node_diameters, paint_links, paint_nodes
from ._scene import make_scene
from ._style import Colours, axes, community_colours

NodeSize: TypeAlias = float | Mapping[Any, float] | Literal["degree"] | None


def draw_communities(
    H: HypergraphLike,
    cover: CoverLike,
    *,
    pos: Mapping[Any, Any] | None = None,
    labels: Labels = None,
    legend: bool = True,
    ax: Axes | None = None,
    only: Iterable[int | str] | None = None,
    colors: Colours = None,
    node_size: NodeSize = None,
    unassigned: bool = True,
    links: bool = True,
    names: Mapping[Any, Any] | None = None,
) -> Axes:
    """Draw the projection, with nodes coloured by community.

    The projection links every two nodes that share a hyperedge.
    A node in several communities is a pie of their colours, and an unassigned one is white.
    A node that ``grow_communities`` added is paler. The links weigh as when the cover was found.
    A link has its community's colour if its ends share one. It is solid grey if they share
    several, and dashed grey if none. In a large picture, links fade, the lightest are left out and
    none is dashed. Nodes of the cover that ``H`` lacks are left out.

    Parameters
    ----------
    H : Hypergraph, EdgeList, Graph, mapping or iterable of iterables
        The hypergraph. A mapping goes from the id of each hyperedge to its nodes. Each link of
        a NetworkX graph is a hyperedge of two. H is not changed.
    cover : Cover, Hypergraph or iterable of iterables
        The communities. A Hypergraph has one hyperedge for each.
    pos : mapping, optional
        ``{node: (x, y)}``, such as ``community_layout`` gives. By default a layout is made.
    labels : bool or mapping, optional
        Whether to label the nodes, or ``{node: text}`` for those to label. By default they
        are labelled if there are at most 100. Otherwise the large communities are named, as
        they also are with a mapping of over 500 nodes. Where labels would collide, those of
        the nodes in fewer hyperedges are left out.
    legend : bool, default True
        Whether to list the communities beside the picture.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, in a new figure.
    only : iterable of int or str, optional
        The communities to draw, each as an index or an id such as ``"c3"``. All other nodes
        are left out. By default all are drawn.
    colors : list or mapping, optional
        A Matplotlib colour for each community, in order or by index or id.
    node_size : float, mapping or "degree", optional
        The area of a node in square points, as in NetworkX, or ``{node: area}``.
        With ``"degree"``, the more hyperedges a node has, the larger it is.
    unassigned : bool, default True
        Whether to draw the nodes that are in no community.
    links : bool, default True
        Whether to draw the links.
    names : mapping or Series, optional
        A name for each community, by index or by an id such as ``"c3"``. The others have
        the cover's own ``name``, or else are named by their top members.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that hold the picture.

    Raises
    ------
    LimitError
        Past 50,000 nodes, 300,000 memberships or 5 million links.

    Warns
    -----
    UserWarning
        If it draws only a sample of the links, which it does past 100,000.

    See Also
    --------
    draw_hyperedges : Draws the hyperedges themselves.
    draw_community_graph : Draws a disc for each community, at any size.
    write_html : Writes a page to browse.

    Examples
    --------
    >>> ax = hp.draw_communities([[1, 2, 3], [3, 4, 5]], [{1, 2, 3}, {3, 4, 5}], only=[1])
    >>> [text.get_text() for text in ax.get_legend().get_texts()]
    ['c1 (3): 3, 4, 5']
    """
    links, legend = flag("links", links), flag("legend", legend)
    scene = make_scene(as_system(H), cover, only, unassigned, links or pos is None)
    colours = community_colours(scene.cover, colors, scene.only)
    texts = annotation(scene, labels, names, legend)
    xy = (
        layout(scene, np.random.default_rng(0))
        if pos is None
        else given_positions(scene.system, pos)
    )
    ax = axes(ax, (12 if legend else 10, 9))
    if links:
        paint_links(ax, scene, xy, colours, has_cover=True)
    diameters = node_diameters(ax, scene, node_size)
    paint_nodes(ax, scene.memberships, xy, colours, diameters, scene.is_added)
    texts.write(ax, xy, colours, diameters)
    return ax


def draw_hyperbolic(
    H: HypergraphLike,
    cover: CoverLike | None = None,
    *,
    legend: bool = True,
    ax: Axes | None = None,
    only: Iterable[int | str] | None = None,
    colors: Colours = None,
    node_size: NodeSize = None,
    unassigned: bool = True,
    links: bool = True,
) -> Axes:
    """Draw a hyperbolic hypergraph on its disk, in the style of ``draw_communities``.

    Parameters
    ----------
    H : Hypergraph or EdgeList
        A hypergraph whose nodes have the properties ``r`` and ``theta``.
    cover : Cover, Hypergraph or iterable of iterables, optional
        The communities. By default no node is coloured.
    legend : bool, default True
        Whether to list the communities beside the picture.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, in a new figure.
    only : iterable of int or str, optional
        The communities to draw, each as an index or an id such as ``"c3"``. All other nodes
        are left out. By default all are drawn.
    colors : list or mapping, optional
        A Matplotlib colour for each community, in order or by index or id.
    node_size : float, mapping or "degree", optional
        The area of a node in square points, as in NetworkX, or ``{node: area}``.
        With ``"degree"``, the more hyperedges a node has, the larger it is.
    unassigned : bool, default True
        Whether to draw the nodes that are in no community.
    links : bool, default True
        Whether to draw the links.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that hold the picture.

    Raises
    ------
    ValueError
        If a node lacks ``r`` or ``theta``.

    See Also
    --------
    hyperbolic_edges : Generates such a hypergraph.

    Examples
    --------
    >>> edges = hp.hyperbolic_edges(300, hp.uniform_sizes(3, 9), seed=1)
    >>> ax = hp.draw_hyperbolic(edges, hp.large_edge_communities(edges, 5))
    >>> ax.get_legend().get_title().get_text()
    'community (nodes)'
    """
    system = as_system(H)
    links = flag("links", links)
    legend = flag("legend", legend)
    r, theta = (_coordinate(system, name) for name in ("r", "theta"))
    scene = make_scene(system, [] if cover is None else cover, only, unassigned, links)
    shown = np.flatnonzero(scene.communities.sizes)
    colours = community_colours(scene.cover, colors, scene.only)
    ax = axes(ax, (10, 7.5))
    ax.add_patch(Circle((0, 0), r.max(initial=0), fill=False, color="0.85", zorder=0))
    xy = np.column_stack([r * np.cos(theta), r * np.sin(theta)])[scene.is_shown]
    if links:
        paint_links(ax, scene, xy, colours, has_cover=cover is not None)
    diameters = node_diameters(ax, scene, node_size)
    paint_nodes(ax, scene.memberships, xy, colours, diameters, scene.is_added)
    if legend and cover is not None:
        add_legend(
            ax,
            scene,
            colours,
            naming(scene.whole, scene.weights, scene.cover, shown[:MAX_LEGEND_ROWS], None),
        )
    return ax


def _coordinate(system: SetSystem, name: str) -> Floats:
    table = system.node_table
    rule = f"Every node needs a number as its {name!r} property, as hyperbolic_edges gives"
    if table is None or name not in table:
        raise ValueError(f"{rule}, and H has none. Use draw_communities instead.")
    values: Floats = pd.to_numeric(table[name], errors="coerce").to_numpy(float, na_value=np.nan)
    if lacking := system.nodes[~np.isfinite(values)].tolist():
        raise ValueError(f"{rule}, but {brief(lacking)} have none. Use draw_communities instead.")
    return values
