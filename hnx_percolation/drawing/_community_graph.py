"""A disc for each community, whatever the number of nodes."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import scipy.sparse as sp
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PatchCollection
from matplotlib.patches import Circle

from .._sparse.incidences import link_weight
from .._sparse.rows import Floats, Mask, take, transpose
from ..core._cover import CoverLike, rows_within, with_ids
from ..core._edgelist import HypergraphLike, as_system
from ._discs import community_ties
from ._labels import naming, write_name
from ._packing import pack
from ._style import axes, palette

MAX_DISCS = 40
_LINKS_EACH = 3  # of those through hyperedges alone
_ROOM_FOR_A_NAME = 0.75  # of the typical radius


def draw_community_graph(
    H: HypergraphLike,
    cover: CoverLike,
    *,
    ax: Axes | None = None,
    names: Mapping[Any, Any] | None = None,
) -> Axes:
    """Draw each community as a disc, with its size as area and its top members as name.

    A solid line joins two that share nodes, the wider the more. A dashed line joins a community to
    the three that its nodes meet most in hyperedges. Past 40 communities, the largest are shown,
    and the title says so. ``names`` gives ``{community index: text}`` in place of top members.

    Examples
    --------
    >>> ax = hp.draw_community_graph([[1, 2, 3], [3, 4]], [{1, 2, 3}, {3, 4}])
    >>> [text.get_text() for text in ax.texts]
    ['c0 (3)\\n1, 2, 3', 'c1 (2)\\n3, 4']
    """
    system = as_system(H)
    cover, ids = with_ids(cover, system)
    shown = np.arange(min(len(cover), MAX_DISCS))
    called, ax = naming(system, cover, ids, shown, names), axes(ax, (11, 10))
    ax.set(aspect="equal")
    ax.set_axis_off()
    if not shown.size:
        return ax
    if len(cover) > MAX_DISCS:
        ax.set_title(f"The {MAX_DISCS} largest of {len(cover):,} communities")

    communities, edges = rows_within(cover, system), system.rows_sized(2)
    members = transpose(take(communities, shown), system.n_nodes).matrix(len(shown))
    meetings = edges.matrix(system.n_nodes) @ members
    ties = community_ties(members, (meetings.T * link_weight(edges.sizes)) @ meetings)
    radii = np.sqrt(cover.sizes[shown] / cover.sizes[shown].mean())
    rooms = np.maximum(radii, _ROOM_FOR_A_NAME) + 0.45
    xy = pack(rooms, ties)

    _add_links(ax, xy, sp.triu(members.T @ members, 1).toarray(), ties.toarray())
    colours = palette(len(shown))
    discs = [Circle((x, y), radius) for (x, y), radius in zip(xy, radii, strict=True)]
    pale = 0.45 * colours + 0.55
    ax.add_collection(
        PatchCollection(discs, facecolors=pale, edgecolors=colours, zorder=2, gid="discs")
    )
    ax.update_datalim([(xy - rooms[:, None]).min(axis=0), (xy + rooms[:, None]).max(axis=0)])
    ax.margins(0)
    ax.autoscale_view()
    for index, point in enumerate(xy):
        write_name(ax, called.lines(index), point, size=np.clip(42 / np.sqrt(len(shown)), 6.5, 10))
    return ax


def _add_links(ax: Axes, xy: Floats, shared: Floats, ties: Floats) -> None:
    def add(name: str, which: Mask, alphas: Iterable[float], **style: Any) -> None:
        colours = [(0.3, 0.3, 0.3, alpha) for alpha in alphas]
        segments = list(xy[np.argwhere(which)])
        links = LineCollection(segments, colors=colours, zorder=1, gid=name, **style)
        ax.add_collection(links, autolim=False)

    is_near = (ties > 0) & ((-ties).argsort(axis=1).argsort(axis=1) < _LINKS_EACH)
    add("links-meeting", np.triu(is_near | is_near.T) & (shared == 0), [0.5], ls="dashed", lw=0.7)
    strength = shared[shared > 0] / shared.max(initial=1)
    add("links-shared", shared > 0, 0.15 + 0.6 * np.sqrt(strength), lw=0.5 + 5 * strength)
