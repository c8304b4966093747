"""A picture of the hyperedges themselves, each as an outline round its nodes."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from .._runtime.errors import LimitError
from .._sparse.rows import (
    Ints,
    Rows,
    distinct,
    from_labels,
    keep_entries,
    keep_members,
    positions_among,
    take,
)
from ..core._cover import CoverLike
from ..core._cover_system import rows_within
from ..core._edge_communities import edge_communities
from ..core._edgelist import HypergraphLike, as_system
from ._annotation import Labels, annotation
from ._layout import given_positions
from ._outlines import outline_layout, outlines, paint_outlines
from ._painting import node_diameters, paint_nodes
from ._scene import Scene, make_scene
from ._style import Colours, axes, community_colours

MAX_HYPEREDGES = 2000


def draw_hyperedges(
    H: HypergraphLike,
    cover: CoverLike,
    *,
    only: Iterable[int | str] | None = None,
    pos: Mapping[Any, Any] | None = None,
    names: Mapping[Any, Any] | None = None,
    colors: Colours = None,
    labels: Labels = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw each hyperedge as an outline, in the colour of the community that it helped to make.

    A hyperedge that made several communities has the colour of the largest. One that made none is
    dashed. Repeated hyperedges are drawn once. A node in several communities is a pie of their
    colours, and an unassigned one is white. ``draw_hyperedges(C, C)`` draws the communities
    themselves as outlines.

    With ``only``, it draws the hyperedges that made those communities, and the dashed ones that
    lie wholly among their nodes.

    Parameters
    ----------
    H : Hypergraph, EdgeList, Graph, mapping or iterable of iterables
        The hypergraph. A mapping goes from the id of each hyperedge to its nodes. Each link of
        a NetworkX graph is a hyperedge of two. H is not changed.
    cover : Cover, Hypergraph or iterable of iterables
        The communities. A Hypergraph has one hyperedge for each.
    only : iterable of int or str, optional
        The communities to draw, each as an index or an id such as ``"c3"``. All other nodes
        are left out. By default all are drawn.
    pos : mapping, optional
        ``{node: (x, y)}``, such as ``community_layout`` gives. By default a layout is made.
    names : mapping or Series, optional
        A name for each community, by index or by an id such as ``"c3"``. The others have
        the cover's own ``name``, or else are named by their top members.
    colors : list or mapping, optional
        A Matplotlib colour for each community, in order or by index or id.
    labels : bool or mapping, optional
        Whether to label the nodes, or ``{node: text}`` for those to label. By default they
        are labelled if there are at most 100. Otherwise the large communities are named, as
        they also are with a mapping of over 500 nodes. Where labels would collide, those of
        the nodes in fewer hyperedges are left out.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, in a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that hold the picture.

    Raises
    ------
    LimitError
        Past 2,000 distinct hyperedges in the picture. Choose fewer with ``only``.

    See Also
    --------
    draw_communities : Draws the projection, and takes far larger data.
    edge_memberships : Says which hyperedges made each community.

    Notes
    -----
    An outline is convex, so it can enclose a node that is no member. The default layout moves the
    nodes of other communities out where it can.

    Examples
    --------
    >>> H = [[1, 2, 3], [2, 3, 4], [4, 5]]
    >>> ax = hp.draw_hyperedges(H, hp.large_edge_communities(H, 3))
    >>> [text.get_text() for text in ax.get_legend().get_texts()]
    ['c0 (4): 2, 3, 1', 'unassigned (1)']
    """
    scene = make_scene(as_system(H), cover, only, has_links=False)
    first, _ = distinct(scene.whole.rows)
    first = first[scene.whole.rows.sizes[first] > 0]
    if only is None:
        _require_few(len(first), "Pass only=[...] to draw some of the communities")
    edges, community = _shown_edges(scene, first)
    _require_few(edges.n_rows, "Pass fewer or smaller communities as only")
    colours = community_colours(scene.cover, colors, scene.only)
    texts = annotation(scene, labels, names, has_legend=True)
    xy = (
        outline_layout(scene, edges, community)
        if pos is None
        else given_positions(scene.system, pos)
    )

    ax = axes(ax, (12, 9))
    diameters = node_diameters(ax, scene, None)
    paint_outlines(ax, outlines(edges, xy), edges.sizes, community, colours)
    paint_nodes(ax, scene.memberships, xy, colours, diameters, scene.is_added)
    texts.write(ax, xy, colours, diameters)
    return ax


def _require_few(count: int, advice: str) -> None:
    if count > MAX_HYPEREDGES:
        raise LimitError(
            f"A picture takes at most {MAX_HYPEREDGES:,} distinct hyperedges, got {count:,}. "
            f"{advice}, or use draw_communities."
        )


def _shown_edges(scene: Scene, first: Ints) -> tuple[Rows, Ints]:
    """The hyperedges, cut down to the nodes that are shown, and the community of each or -1."""
    edges = take(scene.whole.rows, first)
    communities = rows_within(scene.cover, scene.whole)
    equal = positions_among(edges, communities)
    if (equal >= 0).all() and edges.n_rows == communities.n_rows:  # H is the cover
        made = from_labels(equal)
    else:
        made = take(edge_communities(scene.whole, as_system(scene.cover), communities), first)
    cut = keep_members(edges, scene.is_shown)
    community = np.full(edges.n_rows, -1)
    shown = keep_entries(made, scene.communities.sizes[made.indices] > 0)
    community[shown.sizes > 0] = shown.indices[shown.indptr[:-1][shown.sizes > 0]]
    is_dashed = (made.sizes == 0) & (cut.sizes == edges.sizes)
    which = np.flatnonzero(is_dashed | ((community >= 0) & (cut.sizes > 0)))
    return take(cut, which), community[which]
