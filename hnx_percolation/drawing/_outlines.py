"""Outlines round hyperedges, and a layout in which they enclose few nodes that are no members."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from scipy.spatial import KDTree

from .._sparse.rows import Floats, Ints, Rows, take
from ..core._projection import projected_pairs
from ..core._system import SetSystem
from ._layout import layout
from ._scene import MAX_PAIRS, Scene

_TURNS = np.linspace(0, 2 * np.pi, 48, endpoint=False)
_DIRECTIONS = np.column_stack([np.cos(_TURNS), np.sin(_TURNS)])
# The least and the greatest, as shares of the distance between neighbouring nodes.
_MARGINS = (0.27, 0.55)
_FEW_OUTLINES = 30  # more than these get thinner and paler
_N_ROUNDS = 150
_MAX_TESTS = 60_000  # of nodes against outlines in each round; larger pictures keep their layout


def outlines(edges: Rows, xy: Floats, margin: float | None = None) -> list[Floats]:
    """A rounded convex hull for each hyperedge. By default larger ones are wider, to nest."""
    ranks = np.argsort(np.argsort(edges.sizes, kind="stable")) / max(edges.n_rows - 1, 1)
    margins = np.interp(ranks, (0, 1), _MARGINS if margin is None else (margin, margin))
    shapes = []
    for edge, width in enumerate(margins * _spacing(xy)):
        points = xy[edges.row(edge)]
        corners = points[(points @ _DIRECTIONS.T).argmax(axis=0)]
        # Each corner takes the arc up to the next direction, or the sides would be askew.
        arcs = corners[:, None] + width * _rotated(np.array([-0.5, 0.5]))
        shapes.append(arcs.reshape(-1, 2))
    return shapes


def outline_layout(scene: Scene, edges: Rows, community: Ints) -> Floats:
    shown = SetSystem(edges, scene.system.nodes)
    pairs = projected_pairs(shown, MAX_PAIRS, "Pass pos, or draw fewer communities with only.")
    xy = layout(scene._replace(pairs=pairs), np.random.default_rng(0))
    hulls = np.flatnonzero((community >= 0) & (edges.sizes > 2))
    if 0 < len(hulls) * len(xy) <= _MAX_TESTS:
        return _with_outsiders_out(
            xy, take(edges, hulls), take(scene.communities, community[hulls])
        )
    return xy


def _with_outsiders_out(xy: Floats, hulls: Rows, communities: Rows) -> Floats:
    """In rounds, push each node out of other communities' hulls, and keep all nodes apart."""
    xy = xy.copy()
    spacing = _spacing(xy)
    is_outsider = (hulls.matrix(len(xy)) + communities.matrix(len(xy))).toarray() == 0
    for strength in np.linspace(0.5, 0.1, _N_ROUNDS):
        along = xy @ _DIRECTIONS.T
        reach = np.maximum.reduceat(along[hulls.indices], hulls.indptr[:-1]) + 0.75 * spacing
        # A few directions rule out most pairs.
        hull, node = np.nonzero(
            is_outsider & (reach[:, None, ::6] > along[None, :, ::6]).all(axis=2)
        )
        depths = reach[hull] - along[node]
        pushes = _DIRECTIONS[depths.argmin(axis=1)] * depths.min(axis=1).clip(0, spacing)[:, None]
        moves = np.zeros_like(xy)
        np.add.at(moves, node, pushes)
        moves /= np.bincount(node, minlength=len(xy)).clip(1)[:, None] ** 0.5
        a, b = KDTree(xy).query_pairs(spacing, output_type="ndarray").T
        apart = xy[a] - xy[b]
        pushes = apart * (spacing / np.linalg.norm(apart, axis=1, keepdims=True).clip(1e-9) - 1)
        np.add.at(moves, a, pushes)
        np.add.at(moves, b, -pushes)
        xy += strength * moves
    return xy


def _rotated(steps: Floats) -> Floats:
    """Each direction, turned by each of these numbers of steps."""
    turns = _TURNS[:, None] + steps * _TURNS[1]
    return np.stack([np.cos(turns), np.sin(turns)], axis=-1)


def _spacing(xy: Floats) -> float:
    """The usual distance from a node to the nearest, but no more than a fifth of the picture."""
    points = np.unique(xy, axis=0)
    if len(points) < 2:
        return 1.0
    return float(
        min(np.median(KDTree(points).query(points, 2)[0][:, 1]), np.ptp(xy, axis=0).max() / 5)
    )


def paint_outlines(
    ax: Axes, shapes: list[Floats], sizes: Ints, community: Ints, colours: Floats
) -> None:
    """Each in the colour of its community, or dashed where that is -1."""
    order = np.argsort(-sizes, kind="stable")  # small ones on top
    dashed, solid = order[community[order] < 0], order[community[order] >= 0]

    def fading(count: int) -> float:
        return float(min(1, np.sqrt(_FEW_OUTLINES / max(count, 1))))

    strength = fading(len(solid))
    lines = colours[community[solid]]
    faces = lines.copy()
    faces[:, 3] = (0.3 / np.bincount(community[solid]).clip(3))[community[solid]]  # they add up
    ax.add_collection(
        PolyCollection(
            [shapes[edge] for edge in dashed],
            facecolors="none",
            edgecolors=[(0.45, 0.45, 0.45, 0.3 + 0.4 * fading(len(dashed)))],
            linewidths=0.4 + 0.3 * fading(len(dashed)),
            linestyles="dashed",
            zorder=0.5,
            gid="hyperedges-none",
        )
    )
    ax.add_collection(
        PolyCollection(
            [shapes[edge] for edge in solid],
            facecolors=faces,
            edgecolors=lines,
            linewidths=0.3 + 1.0 * strength,
            zorder=1,
            gid="hyperedges",
        )
    )
