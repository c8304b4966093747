"""Pictures of communities: in a layout of their own, and on the hyperbolic disk."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Circle

from .._kernels.rows import Floats
from ..core._checks import describe, flag
from ..core._cover import CoverLike
from ..core._edgelist import HypergraphLike, structure_of
from ..core._errors import LimitError, brief
from ..core._system import SetSystem
from . import _layout
from ._labels import LABELS_UP_TO, MAX_LABELS, add_labels
from ._scene import SMALLER, draw_scene, make_scene
from ._style import axes

MAX_NODES = 50_000


def draw_communities(
    H: HypergraphLike,
    cover: CoverLike,
    *,
    pos: Mapping[Any, Any] | None = None,
    labels: bool | None = None,
    legend: bool = True,
    ax: Axes | None = None,
) -> Axes:
    """Draw the projection, with nodes coloured by community.

    A node in several communities is a pie of their colours, and an unassigned one is white.
    A link has its community's colour if its ends share one. It is solid grey if they share
    several, and dashed grey if none.

    Parameters
    ----------
    pos
        ``{node: (x, y)}``. By default, ``community_layout(H, cover)``.
    labels
        Whether to name the nodes. By default, when there are at most 100.

    Examples
    --------
    >>> ax = hp.draw_communities([[1, 2, 3], [3, 4, 5]], [{1, 2, 3}, {3, 4, 5}])
    >>> [text.get_text() for text in ax.get_legend().get_texts()]
    ['c0 (3)', 'c1 (3)']
    """
    system, legend = structure_of(H), flag("legend", legend)
    labels = system.n_nodes <= LABELS_UP_TO if labels is None else flag("labels", labels)
    if labels and system.n_nodes > MAX_LABELS:
        raise LimitError(
            f"A picture labels at most {MAX_LABELS} nodes, got {system.n_nodes:,}. "
            "Pass labels=False."
        )
    if pos is None:
        scene = make_scene(system, cover, _layout.MAX_NODES, _layout.ADVICE)
        xy = _layout.layout(scene, np.random.default_rng(0))
    else:
        scene, xy = make_scene(system, cover, MAX_NODES, SMALLER), _given_positions(system, pos)
    ax = axes(ax, (11, 9))
    diameter = draw_scene(ax, scene, xy, legend)
    if labels:
        add_labels(ax, system.nodes.tolist(), xy, diameter)
    return ax


def draw_hyperbolic(
    H: HypergraphLike,
    cover: CoverLike | None = None,
    *,
    legend: bool = True,
    ax: Axes | None = None,
) -> Axes:
    """Draw as ``draw_communities`` does, on the native disk, from ``r`` and ``theta``.

    Examples
    --------
    >>> edges = hp.hyperbolic_edges(300, hp.uniform_sizes(3, 9), seed=1)
    >>> ax = hp.draw_hyperbolic(edges, hp.large_edge_communities(edges, 5))
    >>> ax.get_legend().get_title().get_text()
    'community (nodes)'
    """
    system, legend = structure_of(H), flag("legend", legend)
    r, theta = (_coordinate(system, name) for name in ("r", "theta"))
    scene = make_scene(system, [] if cover is None else cover, MAX_NODES, SMALLER)
    ax = axes(ax, (9, 7.5))
    ax.add_patch(Circle((0, 0), r.max(initial=0), fill=False, color="0.85", zorder=0))
    xy = np.column_stack([r * np.cos(theta), r * np.sin(theta)])
    draw_scene(ax, scene, xy, legend, has_cover=cover is not None)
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
