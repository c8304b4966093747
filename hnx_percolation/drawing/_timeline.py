"""An alluvial picture: a column for each period, and ribbons for the nodes that move on."""

from collections import Counter
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch, Rectangle

from .._runtime.checks import describe
from .._runtime.docstrings import with_shared_text
from .._sparse.rows import Floats
from ..analysis._table import top_members
from ..community._time.timeline import Timeline
from ._alluvial import N_BARS, Alluvial, alluvial
from ._labels import write_where_free
from ._names import N_CANDIDATES, distinct_members, joined
from ._style import LITERAL, add_side_legend, axes, palette

_GREY = (0.75, 0.75, 0.75, 1.0)
_N_COLOURS = 30  # more are hard to tell apart, so tracks that lie far apart in time share one
_MAX_LEGEND_ROWS = 24
_HALF_BAR = 0.07
_THINNEST_RIBBON, _WORTH_A_NAME = 0.002, 0.02  # as shares of the tallest column
_MAX_TICKS = 12


@with_shared_text
def draw_timeline(timeline: Timeline, *, ax: Axes | None = None) -> Axes:
    """Draw each period's communities as bars, with ribbons for the nodes that go on to the next.

    The twelve largest communities of each period are in colour, and a track keeps its colour. The
    smaller ones share a grey bar at the foot. Within a period, a coloured bar's height is its
    number of nodes. Small periods are enlarged, so each says how many nodes it has. The main tracks
    are named by their top members. A period that the data covers only in part is hatched.

    Parameters
    ----------
    timeline : Timeline
        What ``track_communities`` returned.
    {ax}

    {axes}

    Raises
    ------
    TypeError
        If ``timeline`` is something else.

    See Also
    --------
    track_communities : Makes the timeline.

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
    ax = axes(ax, (15, 8.5))
    ax.spines[:].set_visible(False)
    ax.set_yticks([])
    _label_periods(ax, timeline)
    if not any(map(len, timeline.covers.values())):
        return ax
    shape = alluvial(timeline)
    colours, names = _track_colours(shape), _track_names(timeline, shape)
    _paint_ribbons(ax, shape, colours)
    _paint_bars(ax, shape, colours)
    _add_notes(ax, timeline, shape)
    main = sorted(list(names)[:_MAX_LEGEND_ROWS])
    handles = [Patch(color=colours[x], label=f"t{x}: {joined(names[x])}") for x in main]
    if shape.sizes[:, N_BARS].any():
        handles.append(Patch(color=_GREY, label="smaller communities, not to scale"))
    add_side_legend(ax, handles, "main tracks: top members")
    _name_bars(ax, shape, names)
    return ax


def _track_colours(shape: Alluvial) -> dict[int, Any]:
    """A new track takes a colour that no track near it in time has, and that has rested longest."""
    choices, taken = palette(_N_COLOURS), np.zeros((len(shape.tracks) + 2, _N_COLOURS), bool)
    colours, last_use = {-1: _GREY}, np.full(len(choices), -1)
    for track in dict.fromkeys(shape.tracks[shape.tracks >= 0].tolist()):
        periods = np.flatnonzero((shape.tracks == track).any(axis=1)) + 1
        clashes = 100 * taken[periods].sum(axis=0) + taken[np.append(periods - 1, periods + 1)].sum(
            axis=0
        )
        choice = np.lexsort((last_use, clashes))[0]
        colours[track], taken[periods, choice], last_use[choice] = (
            tuple(choices[choice]),
            True,
            periods[-1],
        )
    return colours


def _track_names(timeline: Timeline, shape: Alluvial) -> dict[int, list[str]]:
    """The members that are near the top most often. The tracks with most room come first."""
    points, room = dict[int, Counter[Any]](), Counter[int]()
    for period, (system, communities, made) in enumerate(timeline._made):
        shown = np.arange(min(communities.n_rows, N_BARS))
        for bar, top in enumerate(
            top_members(system, communities, made, shown, N_CANDIDATES, prefer_busier=True)
        ):
            track, height = int(shape.tracks[period, bar]), shape.heights[period, bar]
            room[track] += height
            points.setdefault(track, Counter()).update(
                {node: height * (2 * N_CANDIDATES - rank) for rank, node in enumerate(top)}
            )
    tracks = [track for track, _ in room.most_common()]
    tops = [[node for node, _ in points[track].most_common(N_CANDIDATES)] for track in tracks]
    return dict(zip(tracks, distinct_members(tops, 24, 34), strict=True))


def _paint_bars(ax: Axes, shape: Alluvial, colours: dict[int, Any]) -> None:
    x, bar = np.nonzero(shape.sizes)
    corners = np.array([(-1, 0), (1, 0), (1, 1), (-1, 1)])
    extents = np.column_stack([np.full(len(x), _HALF_BAR), shape.heights[x, bar]])
    boxes = np.column_stack([x, shape.tops[x, bar]])[:, None] + corners * extents[:, None]
    faces = [colours[track] for track in shape.tracks[x, bar].tolist()]
    ax.add_collection(PolyCollection(list(boxes), facecolors=faces, zorder=2, gid="bars"))
    bottom = (shape.tops + shape.heights).max()
    ax.set(xlim=(-0.35, 1.07 * len(shape.sizes) - 0.7), ylim=(1.01 * bottom, -0.04 * bottom))


def _paint_ribbons(ax: Axes, shape: Alluvial, colours: dict[int, Any]) -> None:
    along = np.linspace(0, 1, 24)
    ease, outlines, faces = along**2 * (3 - 2 * along), [], []
    for period, flow in enumerate(shape.flows):
        x = period + _HALF_BAR + along * (1 - 2 * _HALF_BAR)
        left, right = shape.tops[period : period + 2].copy()
        at_left, at_right = flow * shape.scales[period, :, None], flow * shape.scales[period + 1]
        visible = np.argwhere(np.maximum(at_left, at_right) > _THINNEST_RIBBON).tolist()
        for a, b in sorted(visible, key=lambda ends: (left[ends[0]], right[ends[1]])):
            upper = left[a] + (right[b] - left[a]) * ease
            left[a], right[b] = left[a] + at_left[a, b], right[b] + at_right[a, b]
            lower = left[a] + (right[b] - left[a]) * ease
            outlines.append(np.column_stack([np.append(x, x[::-1]), np.append(upper, lower[::-1])]))
            source, target = shape.tracks[period, a], shape.tracks[period + 1, b]
            alpha = 0.1 if min(source, target) < 0 else 0.55 if source == target else 0.25
            faces.append((*colours[source if source >= 0 else target][:3], alpha))
    ax.add_collection(PolyCollection(outlines, facecolors=faces, linewidths=0, gid="ribbons"))


def _add_notes(ax: Axes, timeline: Timeline, shape: Alluvial) -> None:
    """The nodes of each period, the communities in its grey bar, and whether it is partial."""
    small: dict[str, Any] = {"ha": "center", "size": 7, "color": "0.3", **LITERAL}
    every = _tick_spacing(len(shape.sizes))
    for period, (start, cover) in enumerate(timeline.covers.items()):
        if start in timeline._partial:
            style: dict[str, Any] = {
                "fill": False,
                "hatch": "//",
                "color": "0.87",
                "lw": 0,
                "zorder": 0,
            }
            ax.add_patch(
                Rectangle(
                    (period - 0.3, 0),
                    0.6,
                    1,
                    transform=ax.get_xaxis_transform(),
                    gid="partial",
                    **style,
                )
            )
        if period % every == 0:
            ax.text(
                period,
                shape.tops[period, :N_BARS].min() - 0.008,
                f"{len(cover.nodes):,} nodes",
                va="bottom",
                **small,
            )
            if len(cover) > N_BARS:
                middle = shape.tops[period, N_BARS] + shape.heights[period, N_BARS] / 2
                ax.text(period, middle, f"{len(cover) - N_BARS:,} more", va="center", **small)


def _name_bars(ax: Axes, shape: Alluvial, names: dict[int, list[str]]) -> None:
    """A track is named beside its tallest bar that has room. Its other bars have its number."""
    middles, heights, labels, numbers = shape.tops + shape.heights / 2, shape.heights, [], []
    for track, members in names.items():
        periods, bars = np.nonzero((shape.tracks == track) & (heights >= _WORTH_A_NAME))
        order = np.argsort(-heights[periods, bars], kind="stable")
        places: Floats = np.column_stack([periods + 1.4 * _HALF_BAR, middles[periods, bars]])[order]
        one_line = [f"t{track}: {joined(members)}"]
        lines = [f"t{track}: {joined(members[:1])}", *members[1:]]
        labels.append((places, [one_line] if len(joined(members)) <= 18 else [lines, one_line]))
        numbers += [(place[None], [[f"t{track}"]]) for place in places]
    write_where_free(ax, labels + numbers * (len(shape.sizes) <= _MAX_TICKS))


def _tick_spacing(n_periods: int) -> int:
    return n_periods // (_MAX_TICKS + 1) + 1


def _label_periods(ax: Axes, timeline: Timeline) -> None:
    starts = list(timeline.covers)
    names = [
        f"{x:,.12g}" if abs(x) > 9999 else f"{x:.7g}" if isinstance(x, float) else str(x)
        for x in starts
        if not isinstance(x, pd.Timestamp)
    ]
    if not names:
        names = [f"{start:%Y-%m-%d %H:%M:%S}" for start in starts]
        for ending in (":00", " 00:00", "-01", "-01"):
            if not all(name.endswith(ending) for name in names):
                break
            names = [name.removesuffix(ending) for name in names]
    tilt: Any = {"rotation": 30, "ha": "right"} if max(map(len, names), default=0) > 10 else {}
    names = [
        name + "\n(partial)" * (start in timeline._partial)
        for name, start in zip(names, starts, strict=True)
    ]
    every = _tick_spacing(len(names))
    first = (len(names) - 1) % every if timeline._partial else 0
    ax.set_xticks(range(first, len(names), every), names[first::every], **tilt, **LITERAL)
    ax.tick_params(length=0)
