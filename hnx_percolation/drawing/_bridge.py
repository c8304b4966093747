"""Why the projection merges two communities, in two panels."""

import textwrap
from collections.abc import Iterable, Mapping
from itertools import chain
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba, to_rgba_array
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from .._runtime.checks import describe
from .._sparse.rows import (
    Floats,
    Ints,
    Mask,
    Rows,
    first_equal,
    from_matrix,
    from_pairs,
    keep_members,
    row_sums,
    stack,
    take,
    transpose,
)
from ..analysis._typical import edge_labels
from ..core._display import short_list
from ..core._system import SetSystem
from ..experiments._bridge import Bridge
from ..experiments._comparison import ProjectionComparison, bridge_of
from ._annotation import node_names
from ._labels import add_labels
from ._outlines import outline_layout, outlines, paint_outlines
from ._painting import node_diameters, paint_links, paint_nodes
from ._scene import Scene, make_scene
from ._style import LITERAL, palette

_NODES_OF_AN_END = 10  # how many of each community are drawn beside those of the chain
_FIRST, _LAST, _OTHER = range(3)  # whose a hyperedge is
_OTHER_COLOUR, _MERGED_COLOUR = to_rgba("0.35"), to_rgba("tab:green")
_UNHELD: dict[str, Any] = {
    "facecolor": to_rgba("crimson", 0.13),
    "edgecolor": "crimson",
    "linewidth": 2,
    "linestyle": "dotted",
}


def draw_bridge(
    comparison: ProjectionComparison,
    a: int | str,
    b: int | str,
    *,
    labels: bool | Mapping[Any, Any] | None = None,
    axes: Iterable[Axes] | None = None,
    edge_label: str | bool | None = None,
) -> tuple[Axes, Axes]:
    """Draw why the projection merges two hyperedge communities.

    The left panel has the hyperedges of both communities in their colours. Other hyperedges that
    give links to the chain of ``comparison.bridge(a, b)`` are grey. The right panel has the
    projection of the same nodes, which is one community. The cliques that no hyperedge holds are
    marked in both.

    Of a large community, only the hyperedges nearest to the chain are drawn. An outline goes round
    those members of its hyperedge that are in the picture.

    Parameters
    ----------
    comparison : ProjectionComparison
        What ``compare_with_projection`` returned.
    a, b : int or str
        Two hyperedge communities that were merged, each as an index or an id such as ``"c3"``.
    labels : bool or mapping, optional
        Whether to label the nodes, or ``{node: text}`` for those to label. By default they are
        labelled if there are at most 100.
    axes : pair of matplotlib.axes.Axes, optional
        Where to draw. By default, side by side in a new figure.
    edge_label : str or bool, optional
        A property that names the hyperedges in the key, such as a title. By default, and where it
        is missing, they have their ids.

    Returns
    -------
    tuple of matplotlib.axes.Axes
        The left and the right panel.

    Raises
    ------
    ValueError
        If the two communities were not merged, or H has no such property.

    See Also
    --------
    ProjectionComparison.bridge : The same chain as a table.

    Examples
    --------
    >>> comparison = hp.compare_with_projection([[1, 2, 3], [3, 4, 5], [2, 4]], 3)
    >>> left, right = hp.draw_bridge(comparison, 0, 1)
    >>> right.get_title()
    'The projection: one community'
    """
    if not isinstance(comparison, ProjectionComparison):
        raise TypeError(
            f"comparison must be what compare_with_projection gives, got {describe(comparison)}."
        )
    panels = None if axes is None else _checked_axes(axes)
    bridge = bridge_of(comparison, a, b)
    system = bridge.system
    is_shown = _shown_nodes(bridge)
    which, whose = _shown_edges(bridge, is_shown)
    others = _source_names(system, which[whose == _OTHER], edge_label)
    edges = keep_members(take(system.rows, which), is_shown)
    ends = keep_members(_end_nodes(bridge), is_shown)

    unheld = [x for x, sources in zip(bridge.cliques, bridge.sources, strict=True) if sources[1:]]
    marked = keep_members(from_matrix(np.array(unheld)), is_shown)
    shown = system.select_nodes(is_shown)
    merged = make_scene(shown, [shown.nodes.tolist()])
    names = node_names(merged._replace(whole=system), labels) or {}
    xy = _layout(merged, edges, whose, ends, marked)

    left, right = panels or _new_axes()
    colours = np.vstack([palette(2), _OTHER_COLOUR])
    diameters = node_diameters(left, merged, 60)
    paint_outlines(left, outlines(edges, xy), edges.sizes, whose, colours)
    paint_nodes(left, transpose(ends, len(xy)), xy, colours, diameters)
    green = to_rgba_array([_MERGED_COLOUR])
    paint_links(right, merged, xy, (green + 1) / 2, has_cover=True)  # paler than the nodes
    paint_nodes(right, merged.memberships, xy, green, diameters)
    left.set_title("The hyperedges: two communities")
    right.set_title("The projection: one community")

    marks = outlines(marked, xy, margin=0.12)
    is_marked = np.isin(np.arange(len(xy)), marked.indices)
    keys = _left_key(bridge, ends, others, colours), _right_key(bridge, len(xy))
    for ax, key in zip((left, right), keys, strict=True):
        ax.add_collection(PolyCollection(marks, zorder=1.5, gid="unheld", **_UNHELD))
        ring: dict[str, Any] = {
            "s": 2.6 * diameters.max() ** 2,
            "facecolors": "white",
            "edgecolors": "crimson",
        }
        ax.scatter(*xy[is_marked].T, zorder=1.8, linewidths=1.5, gid="rings", **ring)
        ax.set_aspect("equal", adjustable="datalim")  # the panels keep their places
        text = f"a {len(unheld[0])}-clique that no hyperedge holds, with rings on its nodes"
        _add_key(ax, [*key, Patch(label=text, **_UNHELD)])
    right.update_datalim(left.dataLim.get_points())

    # The nodes of the chain get their labels first.
    on_chain = set((np.cumsum(is_shown) - 1)[np.ravel(bridge.cliques)].tolist())
    codes = sorted(names, key=lambda code: code not in on_chain)
    for ax in (left, right):
        add_labels(ax, [names[code] for code in codes], xy[codes], diameters.max())
    return left, right


def _layout(merged: Scene, edges: Rows, whose: Ints, ends: Rows, marked: Rows) -> Floats:
    """The layout of ``draw_hyperedges``, in which each marked clique is a community of its own.

    So other nodes are moved out of those cliques too.
    """
    communities = stack(ends, marked)
    memberships = transpose(communities, merged.system.n_nodes)
    scene = merged._replace(communities=communities, memberships=memberships)
    community = np.append(np.where(whose == _OTHER, -1, whose), 2 + np.arange(marked.n_rows))
    return outline_layout(scene, stack(edges, marked), community)


def _checked_axes(axes: object) -> tuple[Axes, Axes]:
    given = list(axes) if isinstance(axes, Iterable) else []
    if len(given) != 2 or not all(isinstance(ax, Axes) for ax in given):
        raise TypeError(
            f"axes must be two matplotlib Axes, as plt.subplots(1, 2) gives, got {describe(axes)}."
        )
    return given[0], given[1]


def _new_axes() -> tuple[Axes, Axes]:
    import matplotlib.pyplot as plt  # only a picture without axes needs pyplot

    _, (left, right) = plt.subplots(1, 2, figsize=(14, 7.5), layout="constrained")
    return left, right


def _end_nodes(bridge: Bridge) -> Rows:
    """The nodes of each of the two communities."""
    members = [take(bridge.system.rows, edges).indices for edges in bridge.end_edges]
    return from_pairs(np.repeat([0, 1], list(map(len, members))), np.concatenate(members), 2)


def _shown_nodes(bridge: Bridge) -> Mask:
    """The chain, and of each community the hyperedges that share most with what is shown so far."""
    is_shown = np.zeros(bridge.system.n_nodes, bool)
    is_shown[np.ravel(bridge.cliques)] = True
    for end_edges in bridge.end_edges:
        edges = take(bridge.system.rows, end_edges)
        room = _NODES_OF_AN_END
        while room > 0:
            n_shared = row_sums(edges, is_shown.astype(float))
            unfinished = np.flatnonzero(n_shared < edges.sizes)
            if not unfinished.size:
                break
            members = edges.row(unfinished[n_shared[unfinished].argmax()])
            added = members[~is_shown[members]][:room]
            is_shown[added] = True
            room -= len(added)
    return is_shown


def _shown_edges(bridge: Bridge, is_shown: Mask) -> tuple[Ints, Ints]:
    """The sources, and the two communities' hyperedges that have k nodes in the picture."""
    rows = bridge.system.rows
    whose = np.full(rows.n_rows, _OTHER)
    whose[bridge.end_edges[0]] = _FIRST
    whose[bridge.end_edges[1]] = _LAST
    has_a_clique = row_sums(rows, is_shown.astype(float)) >= len(bridge.cliques[0])
    own = np.flatnonzero((whose != _OTHER) & has_a_clique)
    # Of those that look the same, one is enough.
    own = own[np.unique(first_equal(keep_members(take(rows, own), is_shown)))]
    which = np.union1d(own, list(chain.from_iterable(bridge.sources)))
    return which, whose[which]


def _source_names(system: SetSystem, edges: Ints, edge_label: str | bool | None) -> list[Any]:
    ids: list[Any] = system.ids_of(edges).tolist()
    if edge_label is None or edge_label is False:
        return ids
    labels = edge_labels(system, edge_label)
    return [own if labels[x] is None else labels[x] for x, own in zip(edges, ids, strict=True)]


def _left_key(bridge: Bridge, shown_ends: Rows, others: list[Any], colours: Floats) -> list[Artist]:
    counts = map(_nodes_text, shown_ends.sizes.tolist(), _end_nodes(bridge).sizes.tolist())
    texts = [f"c{end} ({count})" for end, count in zip(bridge.ends, counts, strict=True)]
    if others:
        texts.append(f"other sources: {short_list(others)}")
    return [
        Patch(facecolor=to_rgba(tuple(colour), 0.15), edgecolor=tuple(colour), label=text)
        for text, colour in zip(texts, colours, strict=False)
    ]


def _right_key(bridge: Bridge, n_shown: int) -> list[Artist]:
    text = (
        f"clique community {bridge.community} ({_nodes_text(n_shown, len(bridge.community_nodes))})"
    )
    return [Line2D([], [], marker="o", color=_MERGED_COLOUR, mec="0.2", label=text)]


def _nodes_text(n_shown: int, n_nodes: int) -> str:
    return f"{n_nodes:,} nodes" if n_shown == n_nodes else f"{n_shown:,} of {n_nodes:,} nodes"


def _add_key(ax: Axes, handles: list[Artist]) -> None:
    """Below the panel, where a long row must not push the other panel aside."""
    for handle in handles:
        handle.set_label(textwrap.fill(str(handle.get_label()), 80))
    place: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "frameon": False}
    for text in ax.legend(handles=handles, fontsize="small", **place).get_texts():
        text.update(LITERAL)
