"""An alluvial picture: a column for each period, and ribbons for the nodes that move on."""

from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch

from .._runtime.checks import describe
from .._sparse.rows import Floats, Ints, Rows, column_counts, from_pairs
from ..community._time.timeline import Timeline
from ._labels import joined_names, on_top
from ._style import LITERAL, add_side_legend, axes, palette

MAX_TRACKS = 24
_GREY = (0.75, 0.75, 0.75, 1.0)
_HALF_BAR = 0.09
_GAP, _MOST_GREY, _FAINTEST = 0.015, 0.2, 0.003  # as shares of the tallest column
_MAX_TICKS = 12


def draw_timeline(timeline: Timeline, *, ax: Axes | None = None) -> Axes:
    """Draw each period's communities as bars, with ribbons for the nodes that go on to the next.

    A bar's height is its number of nodes. A track keeps its colour, and is named by its top
    members. Past 24 tracks, the smaller ones share a grey bar, which is squeezed if need be.

    Examples
    --------
    >>> papers = pd.DataFrame({"year": [1, 2], "who": [[1, 2, 3], [2, 3, 4]]})
    >>> H = hp.EdgeList.from_frame(papers, node_col="who")
    >>> ax = hp.draw_timeline(hp.track_communities(H, "year", detector=list))
    >>> [text.get_text() for text in ax.get_legend().get_texts()]
    ['t0: 2, 3, 1']
    """
    if not isinstance(timeline, Timeline):
        raise TypeError(f"timeline must be what track_communities gives, got {describe(timeline)}.")
    table, ax = timeline.table, axes(ax, (13, 7.5))
    ax.spines[:].set_visible(False)
    ax.set_yticks([])
    _label_periods(ax, list(timeline.covers))
    if table.empty:
        return ax
    shown = _main_tracks(table)
    grey = len(shown)  # the number of the bar that the other tracks share
    bars = [pd.Index(shown).get_indexer(pd.Index(each)) % (grey + 1) for each in timeline._tracks]
    sizes = np.array(
        [
            np.bincount(bar, cover.sizes, grey + 1)
            for bar, cover in zip(bars, timeline.covers.values(), strict=True)
        ]
    )
    flows = [
        _flows(*covers, *ends, grey + 1)
        for covers, ends in zip(timeline._on_common_nodes(), pairwise(bars), strict=True)
    ]
    tallest, scales = sizes[:, :grey].sum(axis=1).max(), np.ones(grey + 1)
    scales[grey] = min(1, _MOST_GREY * tallest / max(sizes[:, grey].max(), 1))
    heights, colours = sizes * scales, np.vstack([palette(grey), _GREY])
    tops = _stacked(heights, flows, _GAP * tallest)

    _paint_ribbons(ax, tops, flows, scales, colours, _FAINTEST * tallest)
    x, bar = np.nonzero(sizes)
    corners = np.array([(-1, 0), (1, 0), (1, 1), (-1, 1)])
    extents = np.column_stack([np.full(len(x), _HALF_BAR), heights[x, bar]])
    boxes = np.column_stack([x, tops[x, bar]])[:, None] + corners * extents[:, None]
    ax.add_collection(PolyCollection(list(boxes), facecolors=colours[bar], zorder=2, gid="bars"))
    bottom = (tops + heights).max()
    ax.set(xlim=(-0.3, len(sizes) - 0.7), ylim=(1.01 * bottom, -0.01 * bottom))
    for period, at in zip(x.tolist(), bar.tolist(), strict=True):
        is_first = period == 0 or not sizes[period - 1, at]
        if (
            at < grey
            and (is_first or len(sizes) <= _MAX_TICKS)
            and heights[period, at] > bottom / 70
        ):
            middle = tops[period, at] + heights[period, at] / 2
            ax.text(period, middle, f"t{shown[at]}", ha="center", va="center", size=7, **on_top())

    in_order = np.argsort((tops * heights).sum(axis=0)[:grey] / heights.sum(axis=0)[:grey])
    handles = [Patch(color=colours[at], label=_name(table, shown[at])) for at in in_order]
    if n_others := table["track"].nunique() - grey:
        squeezed = f", at {scales[grey]:.0%} of their height" * bool(scales[grey] < 1)
        handles.append(Patch(color=_GREY, label=f"{n_others:,} smaller tracks{squeezed}"))
    add_side_legend(ax, handles, "track: top members")
    return ax


def _main_tracks(table: pd.DataFrame) -> Ints:
    """By their sizes within each period, so that quiet years have their colours too."""
    shares = table["size"] / table.groupby("period")["size"].transform("sum")
    return np.sort(shares.groupby(table["track"]).sum().nlargest(MAX_TRACKS).index.to_numpy())


def _name(table: pd.DataFrame, track: int) -> str:
    """The members that are near the top most often."""
    points: dict[Any, float] = {}
    for top in table.loc[table["track"] == track, "top"]:
        for rank, node in enumerate(top):
            points[node] = points.get(node, 0) + len(top) + 1 - rank
    return f"t{track}: {joined_names(sorted(points, key=lambda x: -points[x])[:3], 50)}"


def _flows(earlier: Rows, later: Rows, from_bar: Ints, to_bar: Ints, n_bars: int) -> Floats:
    """A node in several communities divides itself, so that ribbons fit their bars."""
    n = max(earlier.indices.max(initial=0), later.indices.max(initial=0)) + 1
    a, b = (
        from_pairs(bar[rows.row_of_entry], rows.indices, n_bars)
        for rows, bar in ((earlier, from_bar), (later, to_bar))
    )
    parts = 1 / np.maximum(column_counts(a, n), column_counts(b, n)).clip(1)
    return np.asarray(((a.matrix(n) * parts) @ b.matrix(n).T).toarray())


def _stacked(heights: Floats, flows: list[Floats], gap: float) -> Floats:
    """The top of each bar. Back and forth, each moves to where its ribbons' far ends are."""
    rooms = np.where(heights > 0, heights + gap, 0)
    tops = np.cumsum(rooms, axis=1) - rooms
    forth = [(at + 1, at, flow.T) for at, flow in enumerate(flows)]
    back = [(at, at + 1, flow) for at, flow in enumerate(flows)][::-1]
    for own, other, flow in (forth + back) * 4 + forth:
        middles = (tops + heights / 2) / rooms.sum(axis=1, keepdims=True).clip(gap)
        attraction = flow[:-1, :-1] ** 2  # the wide ribbons matter most, and the grey not at all
        wishes = (attraction @ middles[other, :-1] + 1e-9 * middles[own, :-1]) / (
            attraction.sum(axis=1) + 1e-9
        )
        order = np.append(np.argsort(wishes, kind="stable"), len(wishes))
        tops[own, order] = np.cumsum(rooms[own, order]) - rooms[own, order]
    totals = rooms[:, :-1].sum(axis=1)
    tops[:, :-1] += (totals.max() - totals[:, None]) / 2
    tops[:, -1] = totals.max() + gap
    return np.asarray(tops)


def _paint_ribbons(
    ax: Axes, tops: Floats, flows: list[Floats], scales: Floats, colours: Floats, least: float
) -> None:
    along = np.linspace(0, 1, 24)
    ease, shapes, faces = along**2 * (3 - 2 * along), [], []
    for period, flow in enumerate(flows):
        x = period + _HALF_BAR + along * (1 - 2 * _HALF_BAR)
        left, right = tops[period].copy(), tops[period + 1].copy()
        for a, b in sorted(
            np.argwhere(flow > least).tolist(), key=lambda x: (left[x[0]], right[x[1]])
        ):
            upper = left[a] + (right[b] - left[a]) * ease
            left[a], right[b] = left[a] + flow[a, b] * scales[a], right[b] + flow[a, b] * scales[b]
            lower = left[a] + (right[b] - left[a]) * ease
            shapes.append(np.column_stack([np.append(x, x[::-1]), np.append(upper, lower[::-1])]))
            is_grey = len(scales) - 1 in (a, b)
            faces.append(
                (
                    *colours[min(a, b) if is_grey else a][:3],
                    0.15 if is_grey else 0.55 if a == b else 0.3,
                )
            )
    ax.add_collection(PolyCollection(shapes, facecolors=faces, linewidths=0, gid="ribbons"))


def _label_periods(ax: Axes, starts: list[Any]) -> None:
    names = [
        f"{x:,.12g}" if isinstance(x, float) or abs(x) > 9999 else str(x)
        for x in starts
        if not isinstance(x, pd.Timestamp)
    ]
    if not names:
        names = [f"{start:%Y-%m-%d %H:%M:%S}" for start in starts]
        for ending in (":00", " 00:00", "-01", "-01"):
            if not all(name.endswith(ending) for name in names):
                break
            names = [name.removesuffix(ending) for name in names]
    every = len(names) // (_MAX_TICKS + 1) + 1
    tilt: Any = {"rotation": 30, "ha": "right"} if max(map(len, names), default=0) > 10 else {}
    ax.set_xticks(range(0, len(names), every), names[::every], **tilt, **LITERAL)
    ax.tick_params(length=0)
