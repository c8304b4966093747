"""Pictures of communities: in a layout of their own, and on the hyperbolic disk."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Circle

from .._kernels.rows import Floats, column_counts
from ..core._checks import describe, flag
from ..core._cover import CoverLike
from ..core._edgelist import HypergraphLike, structure_of
from ..core._errors import LimitError, brief
from ..core._system import SetSystem
from ._labels import LABELS_UP_TO, MAX_LABELS, MAX_NAMES, add_labels, name_communities, naming
from ._layout import layout
from ._painting import MAX_LEGEND_ROWS, add_legend, node_diameters, paint_links, paint_nodes
from ._scene import Scene, make_scene
from ._style import axes, community_colours

Labels: TypeAlias = bool | Mapping[Any, Any] | None
Colours: TypeAlias = Mapping[int, Any] | Sequence[Any] | None
NodeSize: TypeAlias = float | Mapping[Any, float] | None


def draw_communities(
    H: HypergraphLike,
    cover: CoverLike,
    *,
    pos: Mapping[Any, Any] | None = None,
    labels: Labels = None,
    legend: bool = True,
    ax: Axes | None = None,
    only: Iterable[int] | None = None,
    colors: Colours = None,
    node_size: NodeSize = None,
    unassigned: bool = True,
    links: bool = True,
    names: Mapping[int, Any] | None = None,
) -> Axes:
    """Draw the projection, with nodes coloured by community.

    A node in several communities is a pie of their colours, and an unassigned one is white.
    A link has its community's colour if its ends share one. It is solid grey if they share
    several, and dashed grey if none. In a large picture, links fade, the lightest are left out and
    none is dashed. Nodes of the cover that ``H`` lacks are left out.

    Parameters
    ----------
    pos
        ``{node: (x, y)}``. By default, ``community_layout(H, cover)``.
    labels
        Whether to name the nodes, or ``{node: name}`` for those to name. By default they are named
        when there are at most 100. Otherwise the large communities are named by their top members,
        as they also are with a dict of over 500 names. Where names would collide, those of the
        nodes in fewer hyperedges are left out.
    only
        The indices of the communities to draw. They keep their ids, and the first nine their
        colours. All other nodes are left out.
    colors
        A colour for each community, as a list or as ``{index: colour}``.
    node_size
        The area of a node in square points, as in NetworkX, or ``{node: area}``.
    unassigned, links
        Whether to draw these.
    names
        ``{community index: text}``. The others are named by their top members.

    Examples
    --------
    >>> ax = hp.draw_communities([[1, 2, 3], [3, 4, 5]], [{1, 2, 3}, {3, 4, 5}], only=[1])
    >>> [text.get_text() for text in ax.get_legend().get_texts()]
    ['c1 (3): 3, 4, 5']
    """
    links, legend = flag("links", links), flag("legend", legend)
    scene = make_scene(structure_of(H), cover, only, unassigned, links or pos is None)
    shown, node_names = np.flatnonzero(scene.communities.sizes), _node_names(scene, labels)
    colours = community_colours(len(scene.cover), shown, colors)
    named = shown[: MAX_NAMES if node_names is None else MAX_LEGEND_ROWS * legend]
    called = naming(
        scene.whole, scene.cover, named, names, labels if isinstance(labels, Mapping) else {}
    )
    if pos is None:
        xy = layout(scene, np.random.default_rng(0))
    else:
        xy = _given_positions(scene.system, pos)
    ax = axes(ax, (12 if legend else 10, 9))
    if links:
        paint_links(ax, scene, xy, colours, has_cover=True)
    diameters = node_diameters(ax, scene, node_size)
    paint_nodes(ax, scene.memberships, xy, colours, diameters)
    if legend:
        add_legend(ax, scene, colours, called)
    if node_names is None:
        name_communities(ax, scene, xy, called)
    elif node_names:
        degrees = column_counts(scene.system.rows, scene.system.n_nodes)
        codes = sorted(node_names, key=lambda code: -degrees[code])
        add_labels(ax, [node_names[code] for code in codes], xy[codes], diameters[codes].max())
    return ax


def draw_hyperbolic(
    H: HypergraphLike,
    cover: CoverLike | None = None,
    *,
    legend: bool = True,
    ax: Axes | None = None,
    only: Iterable[int] | None = None,
    colors: Colours = None,
    node_size: NodeSize = None,
    unassigned: bool = True,
    links: bool = True,
) -> Axes:
    """Draw as ``draw_communities`` does, on the native disk, from ``r`` and ``theta``.

    Examples
    --------
    >>> edges = hp.hyperbolic_edges(300, hp.uniform_sizes(3, 9), seed=1)
    >>> ax = hp.draw_hyperbolic(edges, hp.large_edge_communities(edges, 5))
    >>> ax.get_legend().get_title().get_text()
    'community (nodes)'
    """
    system, links, legend = structure_of(H), flag("links", links), flag("legend", legend)
    r, theta = (_coordinate(system, name) for name in ("r", "theta"))
    scene = make_scene(system, [] if cover is None else cover, only, unassigned, links)
    shown = np.flatnonzero(scene.communities.sizes)
    colours, ax = community_colours(len(scene.cover), shown, colors), axes(ax, (10, 7.5))
    ax.add_patch(Circle((0, 0), r.max(initial=0), fill=False, color="0.85", zorder=0))
    xy = np.column_stack([r * np.cos(theta), r * np.sin(theta)])[scene.is_shown]
    if links:
        paint_links(ax, scene, xy, colours, has_cover=cover is not None)
    paint_nodes(ax, scene.memberships, xy, colours, node_diameters(ax, scene, node_size))
    if legend and cover is not None:
        add_legend(ax, scene, colours, naming(system, scene.cover, shown[:MAX_LEGEND_ROWS], None))
    return ax


def _node_names(scene: Scene, labels: Labels) -> dict[int, Any] | None:
    """The name for each node's code. None if there are too many, and communities get names."""
    nodes = dict(enumerate(scene.system.nodes.tolist()))
    if isinstance(labels, Mapping):
        names = {code: labels[node] for code, node in nodes.items() if node in labels}
        if labels and not any(node in labels for node in scene.whole.nodes.tolist()):
            raise ValueError(f"The keys of labels must be nodes of H, got {brief(list(labels))}.")
        return names if len(names) <= MAX_LABELS else None
    if labels is None:
        return nodes if len(nodes) <= LABELS_UP_TO else None
    if flag("labels", labels) and len(nodes) > MAX_LABELS:
        raise LimitError(
            f"A picture labels at most {MAX_LABELS} nodes, got {len(nodes):,}. Leave labels out "
            "to name the communities, or pass a dict of the nodes to name."
        )
    return nodes if labels else {}


def _coordinate(system: SetSystem, name: str) -> Floats:
    table = system.node_table
    rule = f"Every node needs a number as its {name!r} property, as hyperbolic_edges gives"
    if table is None or name not in table:
        raise ValueError(f"{rule}, and H has none. Use draw_communities instead.")
    values: Floats = pd.to_numeric(table[name], errors="coerce").to_numpy(float, na_value=np.nan)
    if lacking := system.nodes[~np.isfinite(values)].tolist():
        raise ValueError(f"{rule}, but {brief(lacking)} have none. Use draw_communities instead.")
    return values


def _given_positions(system: SetSystem, pos: Mapping[Any, Any]) -> Floats:
    if not isinstance(pos, Mapping):
        raise TypeError(f"pos must be a mapping {{node: (x, y)}}, got {describe(pos)}.")
    xy = np.empty((system.n_nodes, 2))
    for code, node in enumerate(system.nodes.tolist()):
        point = np.asarray(pos.get(node))
        if point.shape != (2,) or point.dtype.kind not in "iuf" or not np.isfinite(point).all():
            raise ValueError(
                f"pos must give (x, y) for every node, got {brief(pos.get(node))} for "
                f"{brief(node)}. community_layout(H, cover) gives a full set."
            )
        xy[code] = point
    return xy
