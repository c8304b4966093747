"""An alluvial picture: a column for each period, and ribbons for the nodes that move on."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.patches import Patch, Rectangle

from .._runtime.checks import describe, integer
from .._sparse.rows import Floats, Ints
from ..community._time.timeline import Timeline
from ..core._display import short_label
from ._alluvial import N_BARS, Alluvial, alluvial
from ._labels import write_where_free
from ._names import N_CANDIDATES, distinct_members, joined
from ._style import LITERAL, axes, palette

Ribbon: TypeAlias = tuple[int, int, int]  # the period before it, and its bar on either side

_GREY = (0.75, 0.75, 0.75, 1.0)
_N_COLOURS = 30  # more are hard to tell apart, so tracks that lie far apart in time share one
_MIN_SUPPORT = 3  # an event that rests on fewer nodes is not marked
_MARKERS = {"merge": "o", "split": "D"}
_HALF_BAR = 0.07
_THINNEST_RIBBON, _WORTH_A_NAME = 0.002, 0.02  # as shares of the tallest column
_MAX_TICKS = 12
_FEW_TRACKS = 4  # up to so many, each bar lists its own top members


def draw_timeline(
    timeline: Timeline,
    *,
    ax: Axes | None = None,
    only: Iterable[int | str] | None = None,
    names: Mapping[Any, Any] | None = None,
) -> Axes:
    """Draw each period's communities as bars, with ribbons for the nodes that go on to the next.

    The twelve largest communities of each period are in colour, and a track keeps its colour. The
    smaller ones share a grey bar at the foot. Within a period, a coloured bar's height is its
    number of nodes. Small periods are enlarged, so each says how many nodes it has. The main tracks
    are named by their top members. A period that the data covers only in part is hatched. With up
    to four tracks, each bar lists the top members of its period.

    A merge or a split that rests on at least three nodes is marked on its ribbon, unless both its
    communities are in the grey bars.

    Parameters
    ----------
    timeline : Timeline
        What ``track_communities`` returned.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, in a new figure.
    only : iterable of int or str, optional
        Draw only these tracks, by number or as ``"t3"``. All periods then have one scale.
        ``Timeline.to_frame`` says which tracks a node is in.
    names : mapping, optional
        Your own names for tracks, by number or as ``"t3"``.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that hold the picture.

    Raises
    ------
    TypeError
        If ``timeline`` is something else.
    ValueError
        If there is no such track.

    See Also
    --------
    track_communities : Makes the timeline.

    Examples
    --------
    >>> papers = pd.DataFrame({"year": [1, 2], "who": [[1, 2, 3], [2, 3, 4]]})
    >>> H = hp.EdgeList.from_frame(papers, node_col="who")
    >>> ax = hp.draw_timeline(hp.track_communities(H, "year", detector=list))
    >>> [text.get_text() for text in ax.texts if ":" in text.get_text()]
    ['t0: 2, 3, 1']
    """
    if not isinstance(timeline, Timeline):
        raise TypeError(f"timeline must be what track_communities gives, got {describe(timeline)}.")
    chosen = None if only is None else _checked_only(only, timeline)
    given = _checked_names(names, timeline)
    ax = axes(ax, (15, 8.5 if chosen is None else 5))
    ax.spines[:].set_visible(False)
    ax.set_yticks([])
    _label_periods(ax, timeline)
    if not timeline._n_tracks or (chosen is not None and not chosen.size):
        return ax
    shape = alluvial(timeline, chosen)
    colours = _track_colours(shape)
    events = _ribbons_of_events(timeline, shape, chosen)
    lines = _paint_ribbons(ax, shape, colours, set().union(*events.values()))
    _paint_bars(ax, shape, colours)
    _add_notes(ax, timeline, shape, is_whole=chosen is None)
    handles = [_mark(ax, event, [lines[x] for x in events[event]]) for event in events]
    if shape.sizes[:, N_BARS].any():
        handles.append(Patch(color=_GREY, label="smaller communities, not to scale"))
    if handles:
        place: dict[str, Any] = {"loc": "lower center", "bbox_to_anchor": (0.5, 1), "ncols": 3}
        ax.legend(handles=handles, fontsize="small", frameon=False, **place)
    least_height = _WORTH_A_NAME if chosen is None else 0
    track_names = _track_names(timeline, shape, given)
    if len(track_names) <= _FEW_TRACKS:
        _name_bars_and_members(ax, timeline, shape, track_names)
    else:
        _name_bars(ax, shape, track_names, least_height)
    return ax


def _checked_only(only: object, timeline: Timeline) -> Ints:
    if isinstance(only, str) or not isinstance(only, Iterable):
        raise TypeError(f"only must be a list of tracks, got {describe(only)}.")
    return np.array([_track(key, "only", timeline) for key in only], int)


def _checked_names(names: Any, timeline: Timeline) -> dict[int, str]:
    if not isinstance(names, Mapping | pd.Series | None):
        raise TypeError(f"names must be a dict {{track: text}}, got {describe(names)}.")
    pairs = () if names is None else names.items()
    return {_track(key, "names", timeline): str(text) for key, text in pairs}


def _track(key: Any, argument: str, timeline: Timeline) -> int:
    if isinstance(key, str) and re.fullmatch(r"t[0-9]{1,18}", key):
        key = int(key[1:])
    track = integer(f'Each track in {argument}, unless it is like "t3",', key)
    if not 0 <= track < timeline._n_tracks:
        raise ValueError(
            f"There is no track {track}, given in {argument}. The timeline has "
            f"{timeline._n_tracks:,}, from 0."
        )
    return track


def _track_colours(shape: Alluvial) -> dict[int, Any]:
    """A new track takes a colour that no track near it in time has, and that has rested longest."""
    tracks = list(dict.fromkeys(shape.tracks[shape.tracks >= 0].tolist()))
    choices = palette(max(len(tracks), _N_COLOURS))
    # Whether each colour is shown in each period. An empty period stands at either end.
    is_taken = np.zeros((len(shape.tracks) + 2, len(choices)), bool)
    last_use = np.full(len(choices), -1)
    is_reserve = np.arange(len(choices)) >= _N_COLOURS
    colours = {-1: _GREY}
    for track in tracks:
        periods = np.flatnonzero((shape.tracks == track).any(axis=1)) + 1
        is_near = is_taken[np.concatenate([periods - 1, periods, periods + 1])].any(axis=0)
        choice = np.lexsort((last_use * ~is_reserve, is_reserve, is_near))[0]
        colours[track] = tuple(choices[choice])
        is_taken[periods, choice] = True
        last_use[choice] = periods[-1]
    return colours


def _ribbons_of_events(
    timeline: Timeline, shape: Alluvial, only: Ints | None
) -> dict[str, list[Ribbon]]:
    """The ribbons to mark, for each kind of event that has any."""
    place_of_period = {period: at for at, period in enumerate(timeline.covers)}
    bars = [{track: bar for bar, track in enumerate(row)} for row in shape.tracks.tolist()]
    ribbons: dict[str, list[Ribbon]] = {event: [] for event in _MARKERS}
    table = timeline.event_table(_MIN_SUPPORT)
    for period, event, track, other, *_ in table.itertuples(index=False):
        if event not in _MARKERS or (only is not None and not np.isin([track, other], only).all()):
            continue
        before = place_of_period[period] - 1
        source, target = (track, other) if event == "merge" else (other, track)
        left = bars[before].get(source, N_BARS)
        right = bars[before + 1].get(target, N_BARS)
        if min(left, right) < N_BARS:
            ribbons[event].append((before, left, right))
    return {event: found for event, found in ribbons.items() if found}


def _mark(ax: Axes, event: str, centre_lines: list[Floats]) -> Artist:
    """A line along each ribbon, with a sign near its right end, where no names are written."""
    lines = LineCollection(centre_lines, colors="0.25", linewidths=0.6, zorder=1.5)
    ax.add_collection(lines, autolim=False)
    x, y = np.transpose([line[-5] for line in centre_lines])
    return ax.scatter(
        x,
        y,
        s=24,
        marker=_MARKERS[event],
        facecolors="black" if event == "merge" else "white",
        edgecolors="black",
        linewidths=0.8,
        zorder=3,
        gid=f"{event}s",
        label=f"a {event} that rests on {_MIN_SUPPORT} nodes or more",
    )


def _track_names(
    timeline: Timeline, shape: Alluvial, given: dict[int, str]
) -> dict[int, list[str]]:
    """The members that are near the top most often. Named tracks come first, then large ones."""
    points = dict[int, Counter[Any]]()
    room = Counter[int]()
    for period, top_members in enumerate(timeline._top_members):
        for bar in np.flatnonzero(shape.communities[period] >= 0).tolist():
            top = top_members[shape.communities[period, bar]]
            track = int(shape.tracks[period, bar])
            height = shape.heights[period, bar]
            room[track] += height
            points.setdefault(track, Counter()).update(
                {node: height * (2 * N_CANDIDATES - rank) for rank, node in enumerate(top)}
            )
    tracks = [track for track, _ in room.most_common()]
    tops = [[node for node, _ in points[track].most_common(N_CANDIDATES)] for track in tracks]
    named = {track: [short_label(given[track])] for track in tracks if track in given}
    by_members = zip(tracks, distinct_members(tops, 24, 34), strict=True)
    return named | {track: members for track, members in by_members if track not in named}


def _paint_bars(ax: Axes, shape: Alluvial, colours: dict[int, Any]) -> None:
    x, bar = np.nonzero(shape.sizes)
    corners = np.array([(-1, 0), (1, 0), (1, 1), (-1, 1)])
    extents = np.column_stack([np.full(len(x), _HALF_BAR), shape.heights[x, bar]])
    boxes = np.column_stack([x, shape.tops[x, bar]])[:, None] + corners * extents[:, None]
    faces = [colours[track] for track in shape.tracks[x, bar].tolist()]
    ax.add_collection(PolyCollection(list(boxes), facecolors=faces, zorder=2, gid="bars"))
    bottom = (shape.tops + shape.heights).max()
    ax.set(xlim=(-0.35, 1.07 * len(shape.sizes) - 0.7), ylim=(1.01 * bottom, -0.04 * bottom))


def _paint_ribbons(
    ax: Axes, shape: Alluvial, colours: dict[int, Any], marked: set[Ribbon]
) -> dict[Ribbon, Floats]:
    """Paint those that are thick enough or marked, and give the centre line of each."""
    along = np.linspace(0, 1, 24)
    ease = along**2 * (3 - 2 * along)
    outlines = []
    faces = []
    centre_lines = {}
    for period, flow in enumerate(shape.flows):
        x = period + _HALF_BAR + along * (1 - 2 * _HALF_BAR)
        at_left = flow * shape.scales[period, :, None]
        at_right = flow * shape.scales[period + 1]
        thick = np.argwhere(np.maximum(at_left, at_right) > _THINNEST_RIBBON).tolist()
        shown = {*map(tuple, thick), *((a, b) for before, a, b in marked if before == period)}
        # Ribbons are stacked down each bar. These are the heights that have been reached.
        left, right = shape.tops[period : period + 2].copy()
        for a, b in sorted(shown, key=lambda ends: (left[ends[0]], right[ends[1]], ends)):
            upper = left[a] + (right[b] - left[a]) * ease
            left[a] += at_left[a, b]
            right[b] += at_right[a, b]
            lower = left[a] + (right[b] - left[a]) * ease
            outlines.append(np.column_stack([np.append(x, x[::-1]), np.append(upper, lower[::-1])]))
            centre_lines[period, a, b] = np.column_stack([x, (upper + lower) / 2])
            source, target = shape.tracks[period, a], shape.tracks[period + 1, b]
            alpha = 0.1 if min(source, target) < 0 else 0.55 if source == target else 0.25
            faces.append((*colours[source if source >= 0 else target][:3], alpha))
    ax.add_collection(PolyCollection(outlines, facecolors=faces, linewidths=0, gid="ribbons"))
    return centre_lines


def _add_notes(ax: Axes, timeline: Timeline, shape: Alluvial, is_whole: bool) -> None:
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
        n_nodes = len(cover.nodes) if is_whole else int(shape.sizes[period].sum())
        if period % every == 0 and n_nodes:
            ax.text(
                period,
                shape.tops[period, :N_BARS].min() - 0.008,
                f"{n_nodes:,} {'nodes' if is_whole else 'members'}",
                va="bottom",
                **small,
            )
            if shape.n_grey[period]:
                middle = shape.tops[period, N_BARS] + shape.heights[period, N_BARS] / 2
                ax.text(period, middle, f"{shape.n_grey[period]:,} more", va="center", **small)


def _name_bars(ax: Axes, shape: Alluvial, names: dict[int, list[str]], least_height: float) -> None:
    """A track is named beside its tallest bar that has room. Its other bars have its number."""
    middles = shape.tops + shape.heights / 2
    heights = shape.heights
    labels = []
    numbers = []
    for track, members in names.items():
        periods, bars = np.nonzero((shape.tracks == track) & (heights >= least_height))
        order = np.argsort(-heights[periods, bars], kind="stable")
        places: Floats = np.column_stack([periods + 1.4 * _HALF_BAR, middles[periods, bars]])[order]
        one_line = [f"t{track}: {joined(members)}"]
        lines = [f"t{track}: {joined(members[:1])}", *members[1:]]
        labels.append((places, [one_line] if len(joined(members)) <= 18 else [lines, one_line]))
        numbers += [(place[None], [[f"t{track}"]]) for place in places]
    write_where_free(ax, labels + numbers * (len(shape.sizes) <= _MAX_TICKS))


def _name_bars_and_members(
    ax: Axes, timeline: Timeline, shape: Alluvial, names: dict[int, list[str]]
) -> None:
    """A track is named at the top of its first bar. Each bar lists its period's top members."""
    headings = []
    lists = []
    for track, members in names.items():
        periods, bars = np.nonzero(shape.tracks == track)
        beside = periods + 1.4 * _HALF_BAR
        tops = shape.tops[periods, bars]
        heights = shape.heights[periods, bars]
        near_top = np.column_stack([beside, tops + np.minimum(heights / 2, 0.02)])
        headings.append((near_top, [[f"t{track}: {joined(members)}"], [f"t{track}"]]))
        middles = np.column_stack([beside, tops + heights / 2])
        for period, bar, middle in zip(periods, bars, middles, strict=True):
            top = timeline._top_members[period][shape.communities[period, bar]]
            lines = [short_label(node, 24) for node in top]
            lists.append((middle[None], [lines, lines[:3], lines[:1]]))
    write_where_free(ax, headings + lists)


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
        f"{name}\n(partial)" if start in timeline._partial else name
        for name, start in zip(names, starts, strict=True)
    ]
    every = _tick_spacing(len(names))
    first = (len(names) - 1) % every if timeline._partial else 0
    ax.set_xticks(range(first, len(names), every), names[first::every], **tilt, **LITERAL)
    ax.tick_params(length=0)
