"""Drawing the projection at given positions, coloured by community."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.colors import to_rgba
from matplotlib.lines import Line2D
from matplotlib.path import Path
from matplotlib.transforms import IdentityTransform

from .._kernels.rows import Floats, Ints, Rows, chunks, transpose
from ..core._cover import CoverLike, as_cover
from ..core._edgelist import as_system
from ..core._errors import LimitError, warn
from ..core._projection import Pairs, projected_pairs
from ..core._system import SetSystem
from ._style import palette

MAX_LINKS = 100_000  # past this, a sample is drawn
MAX_PAIRS = 5_000_000
MAX_SLICES = 300_000
MAX_LEGEND_ROWS = 20
SMALLER = "Draw a part, from truncate_edges or cover.subhypergraph(H, i), or use filter_edges."

_GREY = to_rgba("0.6")


class Scene(NamedTuple):
    system: SetSystem
    communities: Rows  # in the codes of ``system``
    memberships: Rows
    pairs: Pairs


def make_scene(system: SetSystem, cover: CoverLike, max_nodes: int, advice: str) -> Scene:
    if system.n_nodes > max_nodes:
        raise LimitError(
            f"This picture takes at most {max_nodes:,} nodes, got {system.n_nodes:,}. {advice}"
        )
    communities = as_system(as_cover(cover, system)).rows_over(system.nodes, "H")
    if len(communities.indices) > MAX_SLICES:
        raise LimitError(
            f"A picture takes at most {MAX_SLICES:,} memberships, got "
            f"{len(communities.indices):,}. Draw the largest communities, as in cover[:20]."
        )
    pairs = projected_pairs(system, MAX_PAIRS, SMALLER)
    return Scene(system, communities, transpose(communities, system.n_nodes), pairs)


def draw_scene(ax: Axes, scene: Scene, xy: Floats, legend: bool, has_cover: bool = True) -> float:
    """Draw links and nodes, and return the nodes' diameter in points."""
    colours = palette(scene.communities.n_rows)
    side = min(ax.bbox.width, ax.bbox.height) * 72 / ax.figure.dpi
    diameter = float(np.clip(0.25 * side / np.sqrt(max(len(xy), 1)), 1.5, 16))
    _draw_links(ax, scene, xy, colours, has_cover)
    _draw_nodes(ax, scene.memberships, xy, colours, diameter)
    ax.update_datalim(xy)
    ax.autoscale_view()
    ax.set_aspect("equal")
    ax.set_axis_off()
    if legend and has_cover:
        _add_legend(ax, scene, colours)
    return diameter


def _draw_links(ax: Axes, scene: Scene, xy: Floats, colours: Floats, has_cover: bool) -> None:
    low, high = link_sample(scene.pairs)
    if len(low) < len(scene.pairs.low):
        warn(f"The picture shows a random {len(low):,} of the {len(scene.pairs.low):,} links.")
    n_shared, community = shared_communities(scene, low, high)
    segments = np.stack([xy[low], xy[high]], axis=1)
    kinds: list[tuple[str, Any, Any, Any]] = [
        ("links-none", n_shared == 0, [_GREY], "dashed" if has_cover else "solid"),
        ("links-several", n_shared > 1, [_GREY], "solid"),
        ("links-one", n_shared == 1, colours[community[n_shared == 1]], "solid"),
    ]
    for name, which, colour, style in kinds:
        links = LineCollection(list(segments[which]), colors=colour, linestyles=style, gid=name)
        links.set(linewidth=np.clip(15 / np.sqrt(len(low) + 1), 0.2, 1.2), zorder=1)
        ax.add_collection(links, autolim=False)


def link_sample(pairs: Pairs) -> tuple[Ints, Ints]:
    if len(pairs.low) <= MAX_LINKS:
        return pairs.low, pairs.high
    shown = np.random.default_rng(0).choice(len(pairs.low), MAX_LINKS, replace=False)
    return pairs.low[shown], pairs.high[shown]


def shared_communities(scene: Scene, low: Ints, high: Ints) -> tuple[Ints, Ints]:
    """How many communities the ends of each link share and, where that is one, which."""
    matrix = scene.memberships.matrix(scene.communities.n_rows, np.int64)
    counts, which = np.zeros((2, len(low)), np.int64)
    sizes = scene.memberships.sizes
    for start, stop in chunks(sizes[low] + sizes[high], 5_000_000):
        shared = matrix[low[start:stop]].multiply(matrix[high[start:stop]]).tocsr()
        counts[start:stop] = np.diff(shared.indptr)
        which[start:stop] = shared @ np.arange(matrix.shape[1])
    return counts, which


def _draw_nodes(ax: Axes, memberships: Rows, xy: Floats, colours: Floats, diameter: float) -> None:
    counts = memberships.sizes
    faces = np.ones((len(xy), 4))
    faces[counts == 1] = colours[memberships.indices[memberships.indptr[:-1][counts == 1]]]
    faces[counts > 1] = 0  # only the outline, over the pie
    outline: dict[str, Any] = {"edgecolors": "0.2", "linewidths": min(diameter / 16, 0.7)}
    ax.scatter(
        xy[:, 0], xy[:, 1], s=diameter**2, facecolors=faces, zorder=3, gid="nodes", **outline
    )

    in_pie = np.flatnonzero(counts[memberships.owners] > 1)
    node = memberships.owners[in_pie]
    shapes = list(
        zip((in_pie - memberships.indptr[node]).tolist(), counts[node].tolist(), strict=True)
    )
    wedges = {(i, n): Path.wedge(90 + 360 * i / n, 90 + 360 * (i + 1) / n) for i, n in set(shapes)}
    pies = PathCollection(
        [wedges[shape] for shape in shapes],
        sizes=[diameter**2 / 4],  # a wedge has radius 1, where a marker has diameter 1
        offsets=xy[node],
        offset_transform=ax.transData,
        transform=IdentityTransform(),
        facecolors=colours[memberships.indices[in_pie]],
        linewidths=0,
        zorder=2,
        gid="pies",
    )
    ax.add_collection(pies, autolim=False)


def _add_legend(ax: Axes, scene: Scene, colours: Floats) -> None:
    def dot(label: str, colour: Any) -> Line2D:
        return Line2D([], [], ls="", marker="o", mfc=colour, mec="0.2", mew=0.5, label=label)

    sizes = scene.communities.sizes
    handles = [
        dot(f"c{i} ({size:,})", colours[i]) for i, size in enumerate(sizes[:MAX_LEGEND_ROWS])
    ]
    if len(sizes) > MAX_LEGEND_ROWS:
        handles.append(Line2D([], [], ls="", label=f"{len(sizes) - MAX_LEGEND_ROWS:,} more"))
    if n_unassigned := np.count_nonzero(scene.memberships.sizes == 0):
        handles.append(dot(f"unassigned ({n_unassigned:,})", "white"))
    if handles:
        place: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (1, 1), "frameon": False}
        ax.legend(handles=handles, title="community (nodes)", fontsize="small", **place)
