"""Painting a scene at given positions, coloured by community."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.colors import to_rgba
from matplotlib.lines import Line2D
from matplotlib.path import Path
from matplotlib.transforms import IdentityTransform

from .._runtime.checks import choice, number
from .._runtime.warning import warn
from .._sparse.rows import Floats, Ints, Mask, Rows, column_counts
from ._labels import Naming
from ._scene import Scene, link_sample, shared_communities
from ._style import add_side_legend, paler

MAX_LEGEND_ROWS = 20

_GREY = to_rgba("0.6")
_FEW_LINKS = 1500  # more than these fade
_FAINTEST = 0.15
_LARGEST_AREA = 30**2  # of a node, in square points
_PICTURE_WIDTH = 600  # in points


def node_diameters(ax: Axes, scene: Scene, node_size: Any) -> Floats:
    """In points. ``node_size`` is an area, as in NetworkX, for all nodes or by node."""
    n = scene.system.n_nodes
    side = min(ax.bbox.width, ax.bbox.height) * 72 / ax.figure.dpi
    usual = np.clip(0.25 * side / max(n, 1) ** 0.5 * max(n / 100, 1) ** 0.08, 2, 16) ** 2
    if isinstance(node_size, str):
        choice("node_size, if it is text,", node_size, ["degree"])
        return np.sqrt(_areas_by_degree(scene, usual))
    if isinstance(node_size, Mapping):
        areas = [node_size.get(node, usual) for node in scene.system.nodes.tolist()]
        return np.sqrt([number("Each node_size", area, minimum=0) for area in areas])
    return np.full(
        n, np.sqrt(number("node_size", usual if node_size is None else node_size, above=0))
    )


def _areas_by_degree(scene: Scene, usual: float) -> Floats:
    """Areas follow the degrees, or a power of them if the busiest node would grow too large."""
    degrees = column_counts(scene.whole.rows, scene.whole.n_nodes)[scene.is_shown].clip(0.5)
    if not degrees.size:
        return np.empty(0)
    ratios = degrees / degrees.mean()
    power = min(1.0, np.log(_LARGEST_AREA / usual) / max(np.log(ratios.max()), 1e-9))
    return np.asarray(usual * ratios**power)


def paint_links(ax: Axes, scene: Scene, xy: Floats, colours: Floats, has_cover: bool) -> None:
    low, high, weights = link_sample(scene.pairs)
    if len(low) < len(scene.pairs.low):
        warn(f"The picture shows a random {len(low):,} of the {len(scene.pairs.low):,} links.")
    n_shared, community = shared_communities(scene, low, high)
    segments = np.stack([xy[low], xy[high]], axis=1)
    width = np.clip(15 / np.sqrt(len(low) + 1), 0.2, 1.2)
    is_few = len(low) <= _FEW_LINKS
    for name, count, darkness in (("none", 0, 0.12), ("several", 2, 0.05), ("one", 1, 0.2)):
        which = np.flatnonzero(np.minimum(n_shared, 2) == count)
        alpha = 1.0
        if not is_few:
            lengths = np.linalg.norm(segments[which, 0] - segments[which, 1], axis=1)
            ink = lengths * width / _PICTURE_WIDTH / (np.ptp(xy, axis=0).max() or 1)
            kept, alpha = _faded(ink, weights[which], darkness)
            which = which[kept]
        links = LineCollection(
            list(segments[which]),
            colors=colours[community[which]] if count == 1 else [_GREY],
            linestyles="dashed" if count == 0 and has_cover and is_few else "solid",
            gid=f"links-{name}",
        )
        links.set(linewidth=width, zorder=1, alpha=alpha)
        ax.add_collection(links, autolim=False)


def _faded(ink: Floats, weights: Floats, darkness: float) -> tuple[Ints, float]:
    """The links to draw, and how opaque. ``ink`` is the share of the picture that each covers.

    Together they darken it only so much. If even the faintest would be too dark, the lightest go.
    """
    order = np.random.default_rng(0).permutation(len(ink))  # so that ties favour no node
    order = order[np.argsort(-weights[order], kind="stable")]
    kept = np.sort(order[np.cumsum(ink[order]) * _FAINTEST <= darkness])
    return kept, min(darkness / max(float(ink[kept].sum()), 1e-9), 0.6)


def paint_nodes(
    ax: Axes,
    memberships: Rows,
    xy: Floats,
    colours: Floats,
    sizes: Floats,
    is_added: Mask | None = None,
) -> None:
    counts = memberships.sizes
    of_memberships = colours[memberships.indices]
    if is_added is not None:
        of_memberships[is_added] = paler(of_memberships[is_added])
    faces = np.ones((len(xy), 4))
    faces[counts == 1] = of_memberships[memberships.indptr[:-1][counts == 1]]
    faces[counts > 1] = 0  # only the outline, over the pie
    outline: dict[str, Any] = {"edgecolors": "0.2", "linewidths": np.minimum(sizes / 16, 0.7)}
    ax.scatter(xy[:, 0], xy[:, 1], s=sizes**2, facecolors=faces, zorder=3, gid="nodes", **outline)

    in_pie = np.flatnonzero(counts[memberships.row_of_entry] > 1)
    node = memberships.row_of_entry[in_pie]
    shapes = list(
        zip((in_pie - memberships.indptr[node]).tolist(), counts[node].tolist(), strict=True)
    )
    wedges = {(i, n): Path.wedge(90 + 360 * i / n, 90 + 360 * (i + 1) / n) for i, n in set(shapes)}
    pies = PathCollection(
        [wedges[shape] for shape in shapes],
        sizes=sizes[node] ** 2 / 4,  # a wedge has radius 1, where a marker has diameter 1
        offsets=xy[node],
        offset_transform=ax.transData,
        transform=IdentityTransform(),
        facecolors=of_memberships[in_pie],
        linewidths=0,
        zorder=2,
        gid="pies",
    )
    ax.add_collection(pies, autolim=False)
    ax.update_datalim(xy)
    ax.autoscale_view()
    ax.set_aspect("equal")
    ax.set_axis_off()


def add_legend(ax: Axes, scene: Scene, colours: Floats, names: Naming) -> None:
    def dot(label: str, colour: Any) -> Line2D:
        return Line2D([], [], ls="", marker="o", mfc=colour, mec="0.2", mew=0.5, label=label)

    shown = np.flatnonzero(scene.communities.sizes)
    handles = [dot(names.line(i), colours[i]) for i in shown[:MAX_LEGEND_ROWS]]
    if len(shown) > MAX_LEGEND_ROWS:
        handles.append(Line2D([], [], ls="", label=f"{len(shown) - MAX_LEGEND_ROWS:,} more"))
    if scene.is_added.any():
        handles.append(dot("paler: added to the core", paler(np.array(_GREY))))
    if n_unassigned := np.count_nonzero(scene.memberships.sizes == 0):
        handles.append(dot(f"unassigned ({n_unassigned:,})", "white"))
    if handles:
        add_side_legend(ax, handles, "community (nodes)")
