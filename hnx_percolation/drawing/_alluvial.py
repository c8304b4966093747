"""The geometry of a timeline's picture: which communities get a bar, and where the bars lie."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .._sparse.rows import Floats, Ints, Rows, column_counts, from_pairs
from ..community._time.timeline import Timeline

N_BARS = 12  # in colour for each period; bar number N_BARS is the grey one, of all the others
_SHORTEST = 0.85  # of the tallest column; a shorter one is enlarged to this
_MOST_GREY, _GAP = 0.08, 0.012  # as shares of the tallest column


class Alluvial(NamedTuple):
    """Arrays have a row for each period and a column for each bar, the largest community first."""

    tracks: Ints  # -1 for the grey bar and for none
    communities: Ints  # the index of each in its cover, or -1
    n_grey: list[int]  # the number of communities in each grey bar
    sizes: Floats  # in nodes
    scales: Floats  # the height of one node
    tops: Floats
    flows: list[Floats]  # the nodes that go from each bar to each of the next period

    @property
    def heights(self) -> Floats:
        return self.sizes * self.scales


def alluvial(timeline: Timeline, only: Ints | None = None) -> Alluvial:
    """With ``only``, the other tracks are left out, and all periods have one scale."""
    sizes = np.zeros((len(timeline.covers), N_BARS + 1))
    tracks = np.full(sizes.shape, -1)
    communities = np.full(sizes.shape, -1)
    bars = []  # for each period and community, its bar or -1
    for period, cover in enumerate(timeline.covers.values()):
        own = timeline._tracks[period]
        shown = np.arange(len(own)) if only is None else np.flatnonzero(np.isin(own, only))
        bars.append(np.full(len(own), -1))
        bars[-1][shown] = np.arange(len(shown)).clip(0, N_BARS)
        sizes[period] = np.bincount(bars[-1][shown], cover.sizes[shown], N_BARS + 1)
        coloured = shown[:N_BARS]
        communities[period, : len(coloured)] = coloured
        tracks[period, : len(coloured)] = own[coloured]
    totals = sizes[:, :N_BARS].sum(axis=1).clip(1)
    shortest = _SHORTEST if only is None else 0
    scales = np.maximum(1 / totals.max(), shortest / totals)[:, None].repeat(N_BARS + 1, axis=1)
    scales[:, N_BARS] = np.minimum(scales[:, N_BARS], _MOST_GREY / sizes[:, N_BARS].clip(1))
    pairs = zip(timeline._on_common_nodes(), pairwise(bars), strict=True)
    flows = [_flows(*rows, *ends, N_BARS + 1) for rows, ends in pairs]
    n_grey = [int(np.sum(bar == N_BARS)) for bar in bars]
    tops = _stacked(sizes * scales, flows)
    return Alluvial(tracks, communities, n_grey, sizes, scales, tops, flows)


def _flows(earlier: Rows, later: Rows, from_bar: Ints, to_bar: Ints, n_bars: int) -> Floats:
    """A node in several communities divides itself, so that ribbons fit their bars."""
    n = max(earlier.indices.max(initial=0), later.indices.max(initial=0)) + 1
    a, b = _by_bar(earlier, from_bar, n_bars), _by_bar(later, to_bar, n_bars)
    parts = 1 / np.maximum(column_counts(a, n), column_counts(b, n)).clip(1)
    return np.asarray(((a.matrix(n) * parts) @ b.matrix(n).T).toarray())


def _by_bar(communities: Rows, bar: Ints, n_bars: int) -> Rows:
    of_entries = bar[communities.row_of_entry]
    return from_pairs(of_entries[of_entries >= 0], communities.indices[of_entries >= 0], n_bars)


def _stacked(heights: Floats, flows: list[Floats]) -> Floats:
    """The top of each bar, by the barycentre method: each goes near its ribbons' other ends."""
    rooms = np.where(heights > 0, heights + _GAP, 0)
    tops = np.cumsum(rooms, axis=1) - rooms
    forth = [(at + 1, at, flow.T) for at, flow in enumerate(flows)]
    back = [(at, at + 1, flow) for at, flow in enumerate(flows)][::-1]
    for own, other, flow in (forth + back) * 4 + forth:
        middles = ((tops + heights / 2) / rooms.sum(axis=1, keepdims=True).clip(_GAP))[:, :-1]
        weights = flow[:-1, :-1] ** 2  # the wide ribbons matter most, and the grey not at all
        targets = (weights @ middles[other] + 1e-9 * middles[own]) / (weights.sum(axis=1) + 1e-9)
        order = np.append(np.argsort(targets, kind="stable"), len(targets))
        tops[own, order] = np.cumsum(rooms[own, order]) - rooms[own, order]
    totals = rooms[:, :-1].sum(axis=1)
    tops[:, :-1] += (totals.max() - totals[:, None]) / 2
    tops[:, -1] = totals.max() + _GAP
    return np.asarray(tops)
