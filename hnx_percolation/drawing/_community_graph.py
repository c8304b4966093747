"""A disc for each community, whatever the number of nodes."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import scipy.sparse as sp
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PatchCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Circle

from .._sparse.incidences import link_weight
from .._sparse.rows import Floats, Ints, take, transpose
from ..core._cover import CoverLike
from ..core._cover_system import rows_within
from ..core._covers import as_cover
from ..core._edgelist import HypergraphLike, as_system
from ..core._weights import with_weights_of_cover
from ._discs import community_ties
from ._labels import naming, write_name
from ._packing import pack
from ._routing import route
from ._style import add_side_legend, axes, colours_by_id, paler

MAX_DISCS = 40
_LINKS_EACH = 3
_WIDEST, _LARGEST_MARK = 7, 130  # in points, and in square points
_LINE: dict[str, Any] = {"color": "0.45", "alpha": 0.6}
_ROOM_FOR_A_NAME = 0.75  # of the typical radius


def draw_community_graph(
    H: HypergraphLike,
    cover: CoverLike,
    *,
    ax: Axes | None = None,
    names: Mapping[Any, Any] | None = None,
) -> Axes:
    """Draw each community as a disc, with its size as area and its top members as name.

    A line joins each community to the three that it is most tied to, for their sizes. The line's
    width shows the weight of the links between the two. A white dot on it shows how many nodes they
    share. Past 40 communities, the largest are drawn, and the title says so.

    Parameters
    ----------
    H : Hypergraph, EdgeList, Graph, mapping or iterable of iterables
        The hypergraph. A mapping goes from the id of each hyperedge to its nodes. Each link of
        a NetworkX graph is a hyperedge of two. H is not changed.
    cover : Cover, Hypergraph or iterable of iterables
        The communities. A Hypergraph has one hyperedge for each.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, in a new figure.
    names : mapping or Series, optional
        A name for each community, by index or by an id such as ``"c3"``. The others have
        the cover's own ``name``, or else are named by their top members.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that hold the picture.

    Raises
    ------
    ValueError
        If ``names`` has an unknown community.

    See Also
    --------
    community_graph : The communities that share nodes, as a NetworkX graph.
    draw_communities : Draws every node.

    Examples
    --------
    >>> ax = hp.draw_community_graph([[1, 2, 3], [3, 4]], [{1, 2, 3}, {3, 4}])
    >>> [text.get_text() for text in ax.texts]
    ['c0 (3)\\n1, 2, 3', 'c1 (2)\\n3, 4']
    """
    system = as_system(H)
    cover = as_cover(cover, system)
    system, given_weights = with_weights_of_cover(as_system(cover), system)
    shown = np.arange(min(len(cover), MAX_DISCS))
    called = naming(system, given_weights, cover, shown, names)
    ax = axes(ax, (12, 10))
    ax.set(aspect="equal")
    ax.set_axis_off()
    if not shown.size:
        return ax
    if len(cover) > MAX_DISCS:
        ax.set_title(f"The {MAX_DISCS} largest of {len(cover):,} communities")

    communities = rows_within(cover, system)
    linking = system.which_sized(2)
    edges = take(system.rows, linking)
    memberships = transpose(take(communities, shown), system.n_nodes)
    weights = link_weight(edges.sizes, 1.0 if given_weights is None else given_weights[linking])
    members = memberships.matrix(len(shown))
    shares = memberships.shares(len(shown))
    incidence = edges.matrix(system.n_nodes)
    by_edge = incidence @ shares
    to_itself = (shares.T * (incidence.T @ weights)) @ shares
    links = ((by_edge.T * weights) @ by_edge - to_itself).toarray().round(9)
    ties = community_ties(shares, sp.csr_array(links))
    radii = np.sqrt(cover.sizes[shown] / cover.sizes[shown].mean())
    rooms = np.maximum(radii, _ROOM_FOR_A_NAME) + 0.45
    xy = pack(rooms, ties)

    _add_links(
        ax, xy, radii, _closest_pairs(ties.toarray()), links, (members.T @ members).toarray()
    )
    colours = colours_by_id(cover)[shown]
    discs = [Circle((x, y), radius) for (x, y), radius in zip(xy, radii, strict=True)]
    pale = paler(colours)
    ax.add_collection(
        PatchCollection(discs, facecolors=pale, edgecolors=colours, zorder=2, gid="discs")
    )
    ax.update_datalim([(xy - rooms[:, None]).min(axis=0), (xy + rooms[:, None]).max(axis=0)])
    ax.margins(0)
    ax.autoscale_view()
    for index, point in enumerate(xy):
        write_name(ax, called.lines(index), point, size=np.clip(42 / np.sqrt(len(shown)), 6.5, 10))
    return ax


def _closest_pairs(ties: Floats) -> Ints:
    is_close = (ties > 0) & ((-ties).argsort(axis=1, kind="stable").argsort(axis=1) < _LINKS_EACH)
    return np.argwhere(np.triu(is_close | is_close.T))


def _add_links(
    ax: Axes, xy: Floats, radii: Floats, pairs: Ints, links: Floats, shared: Floats
) -> None:
    weights = links[tuple(pairs.T)]
    counts = shared[tuple(pairs.T)]
    routes = [route(xy, radii, a, b) for a, b in pairs.tolist()]

    def width(weight: float) -> float:
        return float(0.4 + _WIDEST * weight / (weights.max() or 1))

    def area(count: float) -> float:
        return float(12 + _LARGEST_MARK * count / counts.max())

    for name, which in (("links-meeting", counts == 0), ("links-shared", counts > 0)):
        lines = [routes[at] for at in np.flatnonzero(which)]
        widths = list(map(width, weights[which]))
        ax.add_collection(
            LineCollection(lines, linewidths=widths, gid=name, zorder=1, **_LINE), autolim=False
        )
    handles = [
        Line2D([], [], lw=width(x), label=f"links of weight {x:,g}", **_LINE)
        for x in _samples(weights)
    ]
    if (with_shared := np.flatnonzero(counts)).size:
        places = np.array(
            [_middle(routes[at], xy[pairs[at]], radii[pairs[at]]) for at in with_shared]
        )
        ax.scatter(
            places[:, 0],
            places[:, 1],
            s=list(map(area, counts[with_shared])),
            c="white",
            edgecolors="0.2",
            lw=0.8,
            zorder=3,
            gid="shared",
        )
        mark: dict[str, Any] = {"ls": "", "marker": "o", "mfc": "white", "mec": "0.2"}
        for count in _samples(counts[with_shared]):
            nodes = "nodes" if count > 1 else "node"
            label = f"{count:,.0f} shared {nodes}"
            handles.append(Line2D([], [], ms=area(count) ** 0.5, label=label, **mark))
    if handles:
        add_side_legend(ax, handles, "between two communities")


def _middle(points: Floats, centres: Floats, radii: Floats) -> Floats:
    """The point of a line that is farthest from both its discs."""
    gaps = np.linalg.norm(points[:, None] - centres, axis=2) - radii
    return np.asarray(points[gaps.min(axis=1).argmax()])


def _samples(values: Floats) -> list[float]:
    """Up to three round values for the key."""
    if not (values > 0).any():
        return []
    spread = np.clip(values.max() * np.array([1, 1 / 3, 1 / 10]), values[values > 0].min(), None)
    return list(dict.fromkeys(float(f"{value:.1g}") for value in spread))
