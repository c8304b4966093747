"""``Timeline``: the covers of consecutive periods, joined into tracks."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from itertools import pairwise
from types import MappingProxyType
from typing import Any

import numpy as np
import pandas as pd

from ..._runtime.checks import integer
from ..._runtime.warning import collected_warnings
from ..._sparse.rows import Ints, Rows, keep_members, recoded
from ...analysis._description import describe_cover
from ...core._cover import Cover
from ...core._covers import ids_of
from ...core._edge_properties import edge_property, property_names
from ...core._edgelist import EdgeList, as_edge_list, as_system
from ...core._labels import Label, find, label_array
from ...core._properties import detached
from ...core._steps import weight_of
from ...core._system import SetSystem, require_format
from ...core._weights import COUNTS, with_weights_of_cover
from ...metrics._overlaps import best_of, overlaps

_PICKLE_FORMAT = 2
_TOP = 5  # the members in the table
_TOP_AT_HAND = 8  # a picture takes more, where the first do not tell two tracks apart


class Timeline:
    """Communities, followed through periods.

    ``track_communities`` makes it, and it pickles. A *track* is one community, followed through
    consecutive periods. Tracks are numbered from 0.

    See Also
    --------
    track_communities : Makes the timeline.
    draw_timeline : Draws it.

    Examples
    --------
    >>> papers = pd.DataFrame({"year": [1, 2], "who": [[1, 2, 3], [2, 3, 4]]})
    >>> hp.track_communities(hp.EdgeList.from_frame(papers, node_col="who"), "year", detector=list)
    <Timeline: 2 periods, 1 tracks, 0 events>
    """

    def __init__(
        self,
        parts: Mapping[Any, EdgeList],
        covers: list[Cover],
        min_jaccard: float,
        partial: Iterable[Any] = (),
    ) -> None:
        self._edges = list(map(_with_only_weights, parts.values(), covers))
        self._partial = list(partial)  # the periods that the data covers only in part
        self._covers = dict(zip(parts, covers, strict=True))
        self._tracks: list[Ints] = [np.arange(len(cover)) for cover in covers[:1]]
        self._events: list[tuple[Any, str, int, int | None]] = []
        for period, pair in zip(list(parts)[1:], self._on_common_nodes(), strict=True):
            self._follow(period, *pair, min_jaccard)

    @property
    def covers(self) -> Mapping[Any, Cover]:
        """Each period's start and its cover, in order. A period without hyperedges is left out.

        >>> H = hp.EdgeList.from_frame(pd.DataFrame({"t": [7], "who": [[1, 2]]}), node_col="who")
        >>> list(hp.track_communities(H, "t", detector=list).covers[7])
        [frozenset({1, 2})]
        """
        return MappingProxyType(self._covers)

    @property
    def table(self) -> pd.DataFrame:
        """A row for each period and community, with its track and its top members.

        >>> H = hp.EdgeList.from_frame(pd.DataFrame({"t": [7], "who": [[1, 2]]}), node_col="who")
        >>> hp.track_communities(H, "t", detector=list).table
           period  community  track  size     top
        0       7          0      0     2  [1, 2]
        """
        return detached(self._table)

    @property
    def events(self) -> pd.DataFrame:
        """A row for each track that ends or begins, in the first period after the change.

        A track that ends is a ``merge`` into the ``other`` track if that has at least half of its
        remaining nodes, and otherwise a ``death``. One that begins is a ``split`` from the
        ``other`` if that had at least half of its earlier nodes, and otherwise a ``birth``.

        >>> papers = pd.DataFrame({"t": [1, 2], "who": [[1, 2], [3, 4]]})
        >>> H = hp.EdgeList.from_frame(papers, node_col="who")
        >>> hp.track_communities(H, "t", detector=list).events["event"].tolist()
        ['death', 'birth']
        """
        events = pd.DataFrame(self._events, columns=["period", "event", "track", "other"])
        kind = pd.Series(list(self._covers)).dtype
        return events.astype({"period": kind, "track": "int64", "other": "Int64"})

    def event_table(self, min_support: int = 0) -> pd.DataFrame:
        """List the events with the evidence for each.

        In sparse data many merges and splits rest on one node, which may just have moved.

        Parameters
        ----------
        min_support : int, default 0
            Leave out the events with less ``support``.

        Returns
        -------
        pandas.DataFrame
            The rows and columns of ``events``, and two more columns:

            - ``size`` counts the nodes of the community that ends or begins.
            - ``support`` counts those that it shares with the ``other``. For a birth or a death it
              is the size.

        See Also
        --------
        Timeline.events : Says what each kind of event is.

        Examples
        --------
        >>> papers = pd.DataFrame({"t": [1, 1, 2], "who": [[1, 2, 3], [4, 5], [1, 2, 3, 4]]})
        >>> H = hp.EdgeList.from_frame(papers, node_col="who")
        >>> hp.track_communities(H, "t", detector=list).event_table()
           period  event  track  other  size  support
        0       2  merge      1      0     2        1
        """
        min_support = integer("min_support", min_support, 0)
        place_of_period = {period: at for at, period in enumerate(self._covers)}
        by_track = [
            dict(zip(tracks.tolist(), cover, strict=True))
            for tracks, cover in zip(self._tracks, self._covers.values(), strict=True)
        ]
        sizes, supports = [], []
        for period, event, track, other in self._events:
            earlier, later = by_track[place_of_period[period] - 1 : place_of_period[period] + 1]
            own, others = (earlier, later) if event in ("merge", "death") else (later, earlier)
            sizes.append(len(own[track]))
            supports.append(len(own[track] if other is None else own[track] & others[other]))
        table = self.events.assign(size=np.array(sizes, int), support=np.array(supports, int))
        return table[table["support"] >= min_support].reset_index(drop=True)

    def to_frame(self) -> pd.DataFrame:
        """Make a table with one row for each period, node and track.

        Returns
        -------
        pandas.DataFrame
            The columns ``period``, ``node`` and ``track``. An unassigned node's track is missing.

        See Also
        --------
        Timeline.table : One row for each period and community.

        Examples
        --------
        >>> H = hp.EdgeList.from_frame(pd.DataFrame({"t": [7], "who": [[1, 2]]}), node_col="who")
        >>> hp.track_communities(H, "t", detector=list).to_frame()
           period  node  track
        0       7     1      0
        1       7     2      0
        """
        frames = []
        for (period, cover), tracks in zip(self._covers.items(), self._tracks, strict=True):
            frame = cover.to_frame()
            track_of = dict(zip(ids_of(cover).keys(), tracks.tolist(), strict=True))
            track = frame["community"].map(track_of).astype("Int64")
            frames.append(pd.DataFrame({"period": period, "node": frame["node"], "track": track}))
        return _stacked(frames, ["period", "node", "track"])

    def __repr__(self) -> str:
        counts = f"{len(self._covers):,} periods, {self._n_tracks:,} tracks"
        return f"<Timeline: {counts}, {len(self._events):,} events>"

    def __getstate__(self) -> dict[str, Any]:
        return {
            "format": _PICKLE_FORMAT,
            "parts": (self._edges, self._covers, self._tracks, self._events),
            "partial": self._partial,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["format"] != 1:  # which lacks only "partial"
            require_format(state["format"], _PICKLE_FORMAT)
        self._partial = state.get("partial", [])
        self._edges, self._covers, self._tracks, self._events = state["parts"]

    @cached_property
    def _table(self) -> pd.DataFrame:
        """Made when it is asked for, since top members take a good part of a detector's time."""
        frames = []
        for (period, cover), tracks, tops in zip(
            self._covers.items(), self._tracks, self._top_members, strict=True
        ):
            top = [members[:_TOP] for members in tops]
            keys = ids_of(cover).table_index().to_numpy()
            columns = {"community": keys, "track": tracks, "size": cover.sizes}
            frames.append(pd.DataFrame({"period": period, **columns, "top": label_array(top)}))
        return _stacked(frames, ["period", "community", "track", "size", "top"])

    @cached_property
    def _top_members(self) -> list[list[list[Label]]]:
        """The top members of each community in each period."""
        found = []
        for cover, edges in zip(self._covers.values(), self._edges, strict=True):
            with collected_warnings():  # pickles of format 1 lack the weights
                system, weights = with_weights_of_cover(as_system(cover), as_system(edges))
                found.append(describe_cover(system, weights, cover).top_members(_TOP_AT_HAND))
        return found

    @property
    def _n_tracks(self) -> int:
        return max((int(tracks.max(initial=-1)) + 1 for tracks in self._tracks), default=0)

    def _follow(self, period: Any, earlier: Rows, later: Rows, min_jaccard: float) -> None:
        """Add a period's tracks and events."""
        shared = overlaps(earlier, later)
        before = self._tracks[-1]
        is_match = best_of(shared.first, shared.jaccard) & best_of(shared.second, shared.jaccard)
        is_match &= shared.jaccard >= min_jaccard
        tracks = np.full(later.n_rows, -1)
        tracks[shared.second[is_match]] = before[shared.first[is_match]]
        begun = np.flatnonzero(tracks < 0)
        ended = np.setdiff1d(np.arange(earlier.n_rows), shared.first[is_match])
        tracks[begun] = np.arange(len(begun)) + self._n_tracks
        self._tracks.append(tracks)

        into = _with_half_of(shared.first, shared.second, shared.common, earlier.sizes)
        out_of = _with_half_of(shared.second, shared.first, shared.common, later.sizes)
        for track, other in sorted(zip(before[ended], into[ended], strict=True)):
            event = ("death", track, None) if other < 0 else ("merge", track, tracks[other])
            self._events.append((period, *event))
        for track, other in zip(tracks[begun], out_of[begun], strict=True):
            event = ("birth", track, None) if other < 0 else ("split", track, before[other])
            self._events.append((period, *event))

    def _on_common_nodes(self) -> Iterator[tuple[Rows, Rows]]:
        """The communities of each two consecutive periods, cut down to the nodes of both."""
        for earlier, later in pairwise(map(as_system, self._covers.values())):
            codes = find(later.nodes, earlier.nodes)
            stays = np.zeros(earlier.n_nodes, bool)
            stays[codes[codes >= 0]] = True
            ranks = (np.cumsum(stays) - 1)[codes[codes >= 0]]
            yield (
                keep_members(earlier.rows, stays),
                recoded(keep_members(later.rows, codes >= 0), ranks),
            )


def _with_only_weights(part: EdgeList, cover: Cover) -> EdgeList:
    """Drop all properties but the one by which the cover was weighted."""
    system = as_system(part)
    weight = weight_of(as_system(cover))
    name = "count" if weight in COUNTS else weight
    table = None
    if name is not None and name in property_names(system):
        table = edge_property(system, name, "weight").to_frame(name)
    return as_edge_list(SetSystem(system.rows, system.nodes, system.is_sorted, edge_table=table))


def _with_half_of(own: Ints, other: Ints, common: Ints, sizes: Ints) -> Ints:
    """For each community, the other that has most of its nodes if that is half of them, or -1."""
    majority = np.full(len(sizes), -1)
    is_it = best_of(own, common) & (2 * common >= sizes[own])
    majority[own[is_it]] = other[is_it]
    return majority


def _stacked(frames: list[pd.DataFrame], columns: list[str]) -> pd.DataFrame:
    frames = [frame for frame in frames if len(frame)]
    return pd.concat(frames, ignore_index=True) if frames else pd.DataFrame(columns=columns)
